/* The public object: making it, and reading the scattering data. */
#include <float.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "model/model.h"
#include "reference/scattering/forward/bounds.h"
#include "reference/scattering/forward/jost.h"
#include "reference/scattering/forward/solitons.h"
#include "reference/scattering/solve.h"
#include "state/lattice/state.h"

#define DEFAULT_TOLERANCE 1e-11

/* Rounding the data can make or unmake a weaker soliton. */
#define LEAST_LISTED_KAPPA 1e-12

/* A norming constant with a larger relative error is unsure. */
#define SURE 1e-12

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

static toda_status check_chain(const toda_lattice *lattice, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    if (chain->potential != TODA_POTENTIAL_TODA || chain->ends != TODA_ENDS_INFINITE ||
        chain->stiffness != 1 || chain->decay != 1)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "inverse scattering needs the standard Toda potential on the infinite "
                          "lattice");
    return todai_model_require(lattice->model, 0, "inverse scattering", NULL, error);
}

static toda_status solve_forward(toda_scattering *data, const toda_lattice *lattice,
                                 monitor *progress, toda_error *error)
{
    TODAI_TRY(todai_initial_read(&data->initial, lattice, progress, error));
    TODAI_TRY(todai_solitons_find(data, progress, error));
    todai_bounds_fill(data);
    todai_gauss_fill(&data->gauss);
    return TODA_OK;
}

toda_status toda_scattering_new(toda_scattering **scattering, const toda_lattice *lattice,
                                const toda_scattering_options *options, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    *scattering = NULL;
    TODAI_REQUIRE(lattice, error);
    toda_scattering_options settings;
    TODAI_TRY(read_options(&settings, options, error));
    TODAI_TRY(check_chain(lattice, error));
    toda_scattering *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the scattering data");
    made->options = settings;
    monitor progress;
    todai_monitor_open(&progress, &made->options, true);
    const toda_status status = solve_forward(made, lattice, &progress, error);
    todai_monitor_close(&progress);
    if (status == TODA_OK)
        *scattering = made;
    else
        toda_scattering_free(made);
    if (status == TODA_STOPPED)
        return TODAI_FAIL(error, TODA_STOPPED, "the progress callback stopped the forward problem");
    return status;
}

void toda_scattering_free(toda_scattering *scattering)
{
    if (!scattering)
        return;
    todai_initial_free(&scattering->initial);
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
    const fenv_t callers = enter_default_mode();
    volatile double speed = 1; /* So that it is rounded before the mode changes back. */
    for (int j = 0; scattering && j < scattering->count; j++)
        speed = fmax(speed, fabs(velocity(&scattering->solitons[j])));
    fesetenv(&callers);
    return speed;
}

static void describe(const toda_scattering *data, const soliton *s, toda_bound_state *state)
{
    const dd log_norming =
        dd_add(s->log_norming[1], dd_multiply_double(s->kappa, 2 * (double)data->initial.centre));
    const double norming = exp(log_norming.hi);
    *state = (toda_bound_state){
        .size = sizeof *state,
        .eigenvalue = dd_subtract(dd_of_triple(s->zeta), dd_scale(s->rate, 0.5)).hi,
        .zeta = dd_of_triple(s->zeta).hi,
        .kappa = s->kappa.hi,
        .velocity = velocity(s),
        .norming = isnormal(norming) ? norming * (1 + log_norming.lo) : norming,
        .log_norming = log_norming.hi,
        .norming_error = s->norming_error + DBL_EPSILON * fabs(log_norming.hi)};
    if (!(s->norming_error <= SURE)) {
        state->norming = state->log_norming = NAN;
        state->norming_error = INFINITY;
    }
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
        toda_bound_state ours;
        const fenv_t callers = enter_default_mode();
        describe(scattering, s, &ours);
        fesetenv(&callers);
        return todai_sized_write(state, &ours, sizeof ours, "toda_bound_state", error);
    }
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no eigenvalue %zu: the data has %zu",
                      index, seen);
}

static cplx coefficient_at(const toda_scattering *data, toda_coefficient which, cplx z)
{
    const bool right = which == TODA_REFLECTION_RIGHT;
    jost_value value;
    todai_jost(&data->initial.sides[right], 0, 1, &z, &value);
    if (which == TODA_TRANSMISSION)
        return cplx_of(ldexp(creal(value.transmission), value.exponent),
                       ldexp(cimag(value.transmission), value.exponent));
    if (value.reflection == 0)
        return 0;
    const double edge = (double)(right ? data->initial.centre : -data->initial.centre) +
                        data->initial.sides[right].reach;
    /* z and -z have the same even powers; the smaller angle keeps more digits. */
    return cexp(clog(value.reflection) - 2 * edge * clog(creal(z) < 0 ? -z : z));
}

static bool is_finite(cplx z)
{
    return isfinite(creal(z)) && isfinite(cimag(z));
}

static toda_status evaluate(const toda_scattering *scattering, toda_coefficient which, size_t count,
                            const double *z, double *values, monitor *progress, toda_error *error)
{
    enum { BATCH = 64 };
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
        if (k % BATCH == BATCH - 1 && !todai_monitor_advance(progress, BATCH / (double)count))
            return TODAI_FAIL(error, TODA_STOPPED, "the progress callback stopped the evaluation");
    }
    return TODA_OK;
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
    monitor progress;
    todai_monitor_open(&progress, &scattering->options, true);
    const toda_status status = evaluate(scattering, which, count, z, values, &progress, error);
    todai_monitor_close(&progress);
    return status;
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
    const fenv_t callers = enter_default_mode();
    const orientation right = orientation_of(scattering, time, false),
                      left = orientation_of(scattering, time, true);
    const double ahead = todai_background_site(&right, fmax(threshold, 1e-20));
    const double behind = todai_background_site(&left, fmax(threshold, 1e-20));
    *first = scattering->initial.centre - (int64_t)behind;
    *count = (size_t)(ahead + behind);
    fesetenv(&callers);
    return TODA_OK;
}
