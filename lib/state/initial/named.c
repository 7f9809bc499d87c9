/* The five initial data of Bilman and Trogdon. An eigenvalue's error grows with t into a soliton's
 * position, so the formulas are evaluated in double-double and rounded once. */
#include <string.h>
#include <toda/initial.h>

#include "core/exponential.h"
#include "core/status.h"
#include "state/initial/profile.h"

typedef struct site {
    dd a_minus_half, b;
} site;

typedef struct datum {
    const char *name, *summary;
    site (*formula)(double n); /* NULL for the pure soliton */
    int reach;                 /* past |n| = reach, the formula is below 1e-20 */
} datum;

static dd exp_of(double x)
{
    return todai_dd_exp(dd_of(x));
}

static dd sech(double n)
{
    return dd_divide(dd_of(2), dd_add(exp_of(n), exp_of(-n)));
}

static site no_soliton(double n)
{
    return (site){dd_scale(exp_of(-n * n), -0.25), dd_divide_double(sech(n), 10)};
}

static site two_solitons(double n)
{
    return (site){dd_divide_double(dd_multiply_double(exp_of(-n * n), 4 * n), 5),
                  dd_divide_double(sech(n), 10)};
}

static site four_solitons(double n)
{
    const dd dip = dd_multiply_double(exp_of(n - n * n), n);
    return (site){dip.hi > 0.5 ? dd_add_double(dip, -1) : dd_negate(dip),
                  dd_multiply_double(sech(n), n)};
}

static site spike(double n)
{
    return (site){dd_of(0), dd_of(n == 0 ? 4 : 0)};
}

static const datum DATA[] = {
    {"NoS", "radiation and no soliton", no_soliton, 44},
    {"PureS", "one soliton, with kappa = 0.4, and no radiation", NULL, 0},
    {"double", "two solitons and radiation", two_solitons, 44},
    {"quad", "four solitons and radiation", four_solitons, 50},
    {"dirac", "b = 4 at site 0: one fast soliton and rough radiation", spike, 0},
};

enum { DATA_COUNT = sizeof DATA / sizeof *DATA };

const char *toda_data_name(size_t index)
{
    return index < DATA_COUNT ? DATA[index].name : NULL;
}

const char *toda_data_summary(size_t index)
{
    return index < DATA_COUNT ? DATA[index].summary : NULL;
}

static toda_status fill_datum(const todai_profile *profile, void *context, toda_error *error)
{
    (void)error;
    const datum *data = context;
    for (int n = -data->reach; n <= data->reach; n++) {
        const int64_t i = n - profile->first;
        if (i < 0 || i >= (int64_t)profile->count)
            continue;
        const site value = data->formula(n);
        profile->x[i] = value.a_minus_half.hi + 0.0; /* never -0 */
        profile->y[i] = value.b.hi + 0.0;
    }
    return TODA_OK;
}

static toda_status set_datum(toda_lattice *lattice, datum data, toda_error *error)
{
    if (!data.formula)
        return toda_lattice_set_solitons(lattice, &(toda_soliton){0.4, 0}, 1, 0, error);
    const todai_profile profile = {
        .view = TODA_VIEW_DEVIATION, .first = -data.reach, .count = 2 * (size_t)data.reach + 1};
    return todai_initial_replace(lattice, profile, fill_datum, &data, 0, error);
}

toda_status toda_lattice_set_named(toda_lattice *lattice, const char *name, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(name, error);
    for (size_t i = 0; i < DATA_COUNT; i++)
        if (strcmp(name, DATA[i].name) == 0)
            return set_datum(lattice, DATA[i], error);
    return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME,
                      "unknown data \"%.64s\"; the names are NoS, PureS, double, quad and dirac",
                      name);
}

toda_status toda_lattice_new_named(toda_lattice **lattice, const char *name, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    *lattice = NULL;
    TODAI_REQUIRE(name, error);
    TODAI_TRY(toda_lattice_new(lattice, NULL, error));
    const toda_status status = toda_lattice_set_named(*lattice, name, error);
    if (status != TODA_OK) {
        toda_lattice_free(*lattice);
        *lattice = NULL;
    }
    return status;
}
