/* The public object: making it, and reading the scattering data. */
#include <inttypes.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "scattering/forward/data.h"
#include "scattering/solve.h"

#define DEFAULT_TOLERANCE 1e-11
#define LEAST_LISTED_KAPPA 1e-12

static toda_status read_options(toda_scattering_options *ours,
                                const toda_scattering_options *theirs, toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_scattering_options", error));
    if (!(ours->tolerance >= 0 && isfinite(ours->tolerance)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tolerance %g is negative or not finite",
                          ours->tolerance);
    if (ours->tolerance == 0)
        ours->tolerance = DEFAULT_TOLERANCE;
    return todai_thread_count(ours->threads, TODA_ALL_THREADS, &ours->threads, error);
}

static toda_status check_site(int64_t site, double a_minus_half, double b, toda_error *error)
{
    const double a = 0.5 + a_minus_half, most = TODA_SCATTERING_MAX_AMPLITUDE;
    /* The slack is the rounding of a - 1/2. */
    if (a >= TODA_SCATTERING_MIN_A - 1e-15 && a <= most * (1 + 1e-15) && fabs(b) <= most)
        return todai_check_point(site, 0, error);
    return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                      "a = %g, b = %g at site %" PRId64 " is past the limits of inverse "
                      "scattering: %g <= a <= %g and |b| <= %g",
                      a, b, site, TODA_SCATTERING_MIN_A, most, most);
}

typedef struct support {
    int64_t first;
    int width; /* 0 until a site is found. */
} support;

static toda_status extend(support *found, int64_t site, double a_minus_half, double b,
                          toda_error *error)
{
    if (fabs(a_minus_half) <= NEGLIGIBLE && fabs(b) <= NEGLIGIBLE)
        return TODA_OK;
    TODAI_TRY(check_site(site, a_minus_half, b, error));
    if (!found->width)
        found->first = site;
    if (site - found->first >= TODA_SCATTERING_MAX_WIDTH)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the data spans sites %" PRId64 " to %" PRId64
                          " or more, past the limit of %d sites for inverse scattering",
                          found->first, site, TODA_SCATTERING_MAX_WIDTH);
    found->width = (int)(site - found->first) + 1 + (fabs(a_minus_half) > NEGLIGIBLE);
    return TODA_OK;
}

/* Both arrays hold TODA_SCATTERING_MAX_WIDTH + 1 sites. */
static toda_status transform(toda_scattering *data, const toda_lattice *lattice,
                             double *a_minus_half, double *b, toda_error *error)
{
    int64_t first;
    size_t left;
    support found = {0, 0};
    toda_lattice_range(lattice, &first, &left);
    while (left) {
        const size_t count = left < TODA_SCATTERING_MAX_WIDTH ? left : TODA_SCATTERING_MAX_WIDTH;
        TODAI_TRY(
            toda_lattice_get(lattice, TODA_VIEW_DEVIATION, first, count, a_minus_half, b, error));
        for (size_t k = 0; k < count; k++)
            TODAI_TRY(extend(&found, first++, a_minus_half[k], b[k], error));
        left -= count;
    }
    const int width = found.width ? found.width : 1;
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, found.first, (size_t)width,
                               a_minus_half, b, error));
    return todai_forward(data, found.first, width, a_minus_half, b, error);
}

toda_status toda_scattering_new(toda_scattering **scattering, const toda_lattice *lattice,
                                const toda_scattering_options *options, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_REQUIRE(lattice, error);
    toda_scattering_options settings;
    TODAI_TRY(read_options(&settings, options, error));
    const toda_chain *chain = toda_lattice_chain(lattice);
    if (chain->potential != TODA_POTENTIAL_TODA || chain->ends != TODA_ENDS_INFINITE ||
        chain->stiffness != 1 || chain->decay != 1)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "inverse scattering needs the standard Toda potential on the infinite "
                          "lattice");
    const size_t room = TODA_SCATTERING_MAX_WIDTH + 1;
    toda_scattering *made = todai_allocate(1, sizeof *made);
    double *sites = todai_allocate(2 * room, sizeof *sites);
    const toda_status status = made && sites ? transform(made, lattice, sites, sites + room, error)
                                             : TODAI_OUT_OF_MEMORY(error, "the scattering data");
    todai_free(sites);
    if (status != TODA_OK) {
        toda_scattering_free(made);
        return status;
    }
    made->options = settings;
    *scattering = made;
    return TODA_OK;
}

void toda_scattering_free(toda_scattering *scattering)
{
    if (!scattering)
        return;
    todai_profile_free(&scattering->sides[0]);
    todai_profile_free(&scattering->sides[1]);
    todai_free(scattering->solitons);
    todai_free(scattering->interaction);
    todai_free(scattering);
}

static bool is_listed(const soliton *s)
{
    return s->kappa.hi >= LEAST_LISTED_KAPPA;
}

static double velocity(const soliton *s)
{
    return is_listed(s) ? dd_divide(s->rate, s->kappa).hi / 2 : 1;
}

size_t toda_scattering_count(const toda_scattering *scattering)
{
    size_t count = 0;
    for (int j = 0; scattering && j < scattering->count; j++)
        count += is_listed(&scattering->solitons[j]);
    return count;
}

double toda_scattering_speed(const toda_scattering *scattering)
{
    double speed = 1;
    for (int j = 0; scattering && j < scattering->count; j++)
        speed = fmax(speed, fabs(velocity(&scattering->solitons[j])));
    return speed;
}

toda_status toda_scattering_bound_state(const toda_scattering *scattering, size_t index,
                                        toda_bound_state *state, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_REQUIRE(state, error);
    size_t seen = 0;
    for (int j = 0; j < scattering->count; j++) {
        const soliton *s = &scattering->solitons[j];
        if (!is_listed(s) || seen++ != index)
            continue;
        const dd log_norming =
            dd_add(s->log_norming[1], dd_multiply_double(s->kappa, 2 * (double)scattering->centre));
        const double norming = exp(log_norming.hi);
        const toda_bound_state ours = {
            .size = sizeof ours,
            .eigenvalue = dd_subtract(s->zeta, dd_scale(s->rate, 0.5)).hi,
            .zeta = s->zeta.hi,
            .kappa = s->kappa.hi,
            .velocity = velocity(s),
            .norming = isnormal(norming) ? norming * (1 + log_norming.lo) : norming,
            .log_norming = log_norming.hi};
        return todai_sized_write(state, &ours, sizeof ours, "toda_bound_state", error);
    }
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no eigenvalue %zu: the data has %zu",
                      index, seen);
}

static cplx coefficient_at(const toda_scattering *data, toda_coefficient which, cplx z)
{
    const bool right = which == TODA_REFLECTION_RIGHT;
    jost_value value;
    todai_jost(&data->sides[right], 0, 1, &z, &value);
    if (which == TODA_TRANSMISSION)
        return cplx_of(ldexp(creal(value.transmission), value.exponent),
                       ldexp(cimag(value.transmission), value.exponent));
    if (value.reflection == 0)
        return 0;
    const double edge = (double)(right ? data->centre : -data->centre) + data->sides[right].reach;
    /* z and -z have the same even powers; the smaller angle keeps more digits. */
    return cexp(clog(value.reflection) - 2 * edge * clog(creal(z) < 0 ? -z : z));
}

static bool is_finite(cplx z)
{
    return isfinite(creal(z)) && isfinite(cimag(z));
}

toda_status toda_scattering_evaluate(const toda_scattering *scattering, toda_coefficient which,
                                     size_t count, const double *z, double *values,
                                     toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    if ((unsigned)which > TODA_TRANSMISSION)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no coefficient %d", (int)which);
    if (!count)
        return TODA_OK;
    TODAI_REQUIRE(z, error);
    TODAI_REQUIRE(values, error);
    for (size_t k = 0; k < count; k++) {
        const double size = hypot(z[2 * k], z[2 * k + 1]);
        if (!(size > 0 && size <= 1 + 1e-14))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "point %zu has |z| = %g, outside (0, 1]",
                              k, size);
    }
    for (size_t k = 0; k < count; k++) {
        const cplx point = cplx_of(z[2 * k], z[2 * k + 1]);
        cplx value = coefficient_at(scattering, which, point);
        /* On the threshold, z = 1 or -1 gives 0/0. The real part is even along the circle. */
        if (!is_finite(value) && fabs(creal(point)) == 1)
            value = creal(coefficient_at(scattering, which, cplx_of(creal(point), 1e-30)));
        if (!is_finite(value))
            return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the coefficient overflows at z = %g%+gi",
                              creal(point), cimag(point));
        values[2 * k] = creal(value);
        values[2 * k + 1] = cimag(value);
    }
    return TODA_OK;
}

toda_status toda_scattering_range(const toda_scattering *scattering, double time, double threshold,
                                  int64_t *first, size_t *count, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_REQUIRE(first, error);
    TODAI_REQUIRE(count, error);
    TODAI_TRY(todai_check_point(0, time, error));
    if (!(threshold >= 0))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the threshold %g is not 0 or more",
                          threshold);
    const orientation right = orientation_of(scattering, time, false),
                      left = orientation_of(scattering, time, true);
    const double ahead = todai_background_site(&right, fmax(threshold, 1e-20));
    const double behind = todai_background_site(&left, fmax(threshold, 1e-20));
    *first = scattering->centre - (int64_t)behind;
    *count = (size_t)(ahead + behind);
    return TODA_OK;
}
