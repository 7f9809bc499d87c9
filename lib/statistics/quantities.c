#include "statistics/quantities.h"

#include <inttypes.h>

#include "core/memory.h"
#include "core/status.h"

enum { DEFAULT_INTEGRALS = 4 };

typedef struct range {
    int64_t first;
    size_t count;
} range;

typedef toda_status read_fn(todai_gauge *gauge, const toda_lattice *lattice, range at,
                            double *values, toda_error *error);

static bool is_infinite(const toda_lattice *lattice)
{
    return toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE;
}

/* On the infinite lattice, the bonds at the edge of the stored sites reach one site further. */
static range all_of(const toda_lattice *lattice, todai_indexing indexing)
{
    range all;
    (indexing == TODAI_BY_BOND ? toda_lattice_bonds : toda_lattice_range)(lattice, &all.first,
                                                                          &all.count);
    return is_infinite(lattice) ? (range){all.first - 1, all.count + 2} : all;
}

static toda_status temperature(todai_gauge *gauge, const toda_lattice *lattice, range at,
                               double *values, toda_error *error)
{
    (void)gauge;
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, at.first, at.count, NULL, values, error));
    const double *masses = toda_lattice_chain(lattice)->masses;
    if (masses)
        masses += at.first - all_of(lattice, TODAI_BY_PARTICLE).first;
    for (size_t i = 0; i < at.count; i++)
        values[i] *= masses ? values[i] / masses[i] : values[i];
    return TODA_OK;
}

static toda_status coordinates(todai_gauge *gauge, const toda_lattice *lattice, range at,
                               double *values, toda_error *error)
{
    const toda_view view = gauge->quantity == TODA_QUANTITY_Q ? TODA_VIEW_QP : TODA_VIEW_STRAIN;
    const bool is_p = gauge->quantity == TODA_QUANTITY_P;
    return toda_lattice_get(lattice, view, at.first, at.count, is_p ? NULL : values,
                            is_p ? values : NULL, error);
}

static toda_status currents(todai_gauge *gauge, const toda_lattice *lattice, range at,
                            double *values, toda_error *error)
{
    (void)gauge;
    return toda_lattice_heat_currents(lattice, at.first, at.count, values, error);
}

static toda_status site_energies(todai_gauge *gauge, const toda_lattice *lattice, range at,
                                 double *values, toda_error *error)
{
    (void)gauge;
    return toda_lattice_site_energies(lattice, at.first, at.count, values, error);
}

static toda_status modes(todai_gauge *gauge, const toda_lattice *lattice, range at, double *values,
                         toda_error *error)
{
    if (!gauge->modes)
        TODAI_TRY(toda_modes_new(&gauge->modes, lattice, error));
    return toda_modes_energies(gauge->modes, lattice, at.count, values, error);
}

static toda_status integrals(todai_gauge *gauge, const toda_lattice *lattice, range at,
                             double *values, toda_error *error)
{
    (void)gauge;
    return toda_lattice_integrals(lattice, at.count, values, error);
}

static toda_status conserved(todai_gauge *gauge, const toda_lattice *lattice, range at,
                             double *values, toda_error *error)
{
    (void)at;
    return gauge->quantity == TODA_QUANTITY_ENERGY ? toda_lattice_energy(lattice, values, error)
                                                   : toda_lattice_momentum(lattice, values, error);
}

static toda_status custom(todai_gauge *gauge, const toda_lattice *lattice, range at, double *values,
                          toda_error *error)
{
    const int result =
        gauge->plan->measure(lattice, at.first, at.count, values, gauge->plan->context);
    return result == 0 ? TODA_OK
                       : TODAI_FAIL(error, TODA_ERROR_CALLBACK,
                                    "the measuring function returned %d at t = %.15g", result,
                                    toda_lattice_time(lattice));
}

static toda_status add_up(size_t count, const double *values, double *sum, toda_error *error)
{
    (void)error;
    *sum = 0;
    for (size_t i = 0; i < count; i++)
        *sum += values[i];
    return TODA_OK;
}

/* A quantity is read, or is `reduce` of all the values of its `parts`. */
static const struct {
    const char *name;
    todai_indexing indexing;
    toda_quantity parts;
    read_fn *read;
    toda_status (*reduce)(size_t count, const double *parts, double *value, toda_error *error);
} quantities[] = {
    [TODA_QUANTITY_NONE] = {"none", .indexing = TODAI_TOTAL},
    [TODA_QUANTITY_TEMPERATURE] = {"temperature", TODAI_BY_PARTICLE, .read = temperature},
    [TODA_QUANTITY_CURRENTS] = {"currents", TODAI_BY_BOND, .read = currents},
    [TODA_QUANTITY_SITE_ENERGIES] = {"site-energies", TODAI_BY_PARTICLE, .read = site_energies},
    [TODA_QUANTITY_MODES] = {"modes", TODAI_BY_MODE, .read = modes},
    [TODA_QUANTITY_HEAT] = {"heat", .indexing = TODAI_BY_BATH},
    [TODA_QUANTITY_P] = {"p", TODAI_BY_PARTICLE, .read = coordinates},
    [TODA_QUANTITY_R] = {"r", TODAI_BY_BOND, .read = coordinates},
    [TODA_QUANTITY_Q] = {"q", TODAI_BY_PARTICLE, .read = coordinates},
    [TODA_QUANTITY_ENERGY] = {"energy", TODAI_TOTAL, .read = conserved},
    [TODA_QUANTITY_MOMENTUM] = {"momentum", TODAI_TOTAL, .read = conserved},
    [TODA_QUANTITY_CURRENT] = {"current", TODAI_TOTAL, TODA_QUANTITY_CURRENTS, .reduce = add_up},
    [TODA_QUANTITY_ENTROPY] = {"entropy", TODAI_TOTAL, TODA_QUANTITY_MODES,
                               .reduce = toda_spectral_entropy},
    [TODA_QUANTITY_PARTICIPATION] = {"participation", TODAI_TOTAL, TODA_QUANTITY_SITE_ENERGIES,
                                     .reduce = toda_participation_number},
    [TODA_QUANTITY_INTEGRALS] = {"integrals", TODAI_BY_INTEGRAL, .read = integrals},
    [TODA_QUANTITY_CUSTOM] = {"custom", TODAI_BY_USER, .read = custom},
    [TODA_QUANTITY_EXCHANGED] = {"exchanged", .indexing = TODAI_BY_BOND},
};

const char *toda_quantity_name(toda_quantity quantity)
{
    return (size_t)quantity < sizeof quantities / sizeof *quantities ? quantities[quantity].name
                                                                     : NULL;
}

todai_indexing todai_quantity_indexing(toda_quantity quantity)
{
    return quantities[quantity].indexing;
}

bool todai_quantity_is_tallied(toda_quantity quantity)
{
    return quantity == TODA_QUANTITY_HEAT || quantity == TODA_QUANTITY_EXCHANGED;
}

toda_status todai_gauge_read(todai_gauge *gauge, const toda_lattice *lattice, double *values,
                             toda_error *error)
{
    const toda_quantity parts = quantities[gauge->quantity].parts;
    if (parts == TODA_QUANTITY_NONE)
        return quantities[gauge->quantity].read(
            gauge, lattice, (range){gauge->plan->first, gauge->plan->count}, values, error);
    const range all = all_of(lattice, quantities[parts].indexing);
    if (all.count > gauge->part_count || !gauge->parts) {
        todai_free(gauge->parts);
        gauge->part_count = all.count;
        if (!(gauge->parts = todai_allocate(all.count, sizeof *gauge->parts)))
            return TODAI_OUT_OF_MEMORY(error, "a measurement");
    }
    TODAI_TRY(quantities[parts].read(gauge, lattice, all, gauge->parts, error));
    return quantities[gauge->quantity].reduce(all.count, gauge->parts, values, error);
}

void todai_gauge_free(todai_gauge *gauge)
{
    toda_modes_free(gauge->modes);
    todai_free(gauge->parts);
}

static toda_status choose_sites(toda_measurement *plan, const toda_lattice *lattice,
                                toda_error *error)
{
    const char *name = toda_quantity_name(plan->quantity);
    const range all = all_of(lattice, quantities[plan->quantity].indexing);
    if (is_infinite(lattice))
        return plan->count ? TODA_OK
                           : TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                        "on the infinite lattice, %s needs a range of sites", name);
    if (plan->count == 0) {
        plan->first = all.first;
        plan->count = all.count;
    }
    if (plan->count == 0 || plan->count > all.count || plan->first < all.first ||
        plan->first > all.first + (int64_t)(all.count - plan->count))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s exists at %zu sites from %" PRId64 " on, not at %zu from %" PRId64,
                          name, all.count, all.first, plan->count, plan->first);
    return TODA_OK;
}

/* For indices that start at `first` whatever the plan says. */
static toda_status choose_count(toda_measurement *plan, int64_t first, size_t by_default,
                                bool may_differ, toda_error *error)
{
    if ((plan->first && plan->first != first) ||
        (plan->count && plan->count != by_default && !may_differ))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s cannot be measured on a range of sites",
                          toda_quantity_name(plan->quantity));
    plan->first = first;
    plan->count = plan->count ? plan->count : by_default;
    return TODA_OK;
}

toda_status todai_quantity_choose_indices(toda_measurement *plan, const toda_stepper *stepper,
                                          const toda_lattice *lattice, toda_error *error)
{
    const toda_stepper_options *options = toda_stepper_get_options(stepper);
    const size_t baths = options->bath_count;
    switch (quantities[plan->quantity].indexing) {
    case TODAI_TOTAL:
        return choose_count(plan, 0, 1, false, error);
    case TODAI_BY_PARTICLE:
    case TODAI_BY_BOND:
        if (plan->quantity == TODA_QUANTITY_EXCHANGED && options->exchange_rate == 0)
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "this stepper has no momentum exchange");
        return choose_sites(plan, lattice, error);
    case TODAI_BY_MODE:
        return choose_count(plan, 1, all_of(lattice, TODAI_BY_PARTICLE).count, true, error);
    case TODAI_BY_INTEGRAL:
        return choose_count(plan, 1, DEFAULT_INTEGRALS, true, error);
    case TODAI_BY_BATH:
        return baths ? choose_count(plan, 0, baths, false, error)
                     : TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "there is no heat without a bath");
    case TODAI_BY_USER:
        break;
    }
    if (!plan->measure || plan->count == 0 || plan->first > INT64_MAX - TODA_MAX_MEASURED)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a custom quantity needs a measuring function and a range of indices");
    return TODA_OK;
}
