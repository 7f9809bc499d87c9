/* The public calls of the exact ring: what they refuse, and how they copy the data. */
#include <float.h>
#include <math.h>

#include "core/double_double.h"
#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "model/model.h"
#include "reference/ring/data.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"
#include "state/modes/linear.h"

static toda_status read_options(toda_ring_options *ours, const toda_ring_options *theirs,
                                toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_ring_options", error));
    if (ours->reserved)
        return TODAI_FAIL(error, TODA_ERROR_VERSION, "toda_ring_options.reserved must be 0");
    if (ours->tolerance == 0)
        ours->tolerance = 1e-17;
    if (!(ours->tolerance >= 1e-30 && ours->tolerance <= 0.1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tolerance %g is not from 1e-30 to 0.1",
                          ours->tolerance);
    return todai_thread_count(ours->threads, TODA_ALL_THREADS, &ours->threads, error);
}

/* NULL if the chain is integrable. */
static const char *obstacle_of(const toda_chain *chain)
{
    if (chain->potential != TODA_POTENTIAL_TODA)
        return "another potential";
    if (chain->ends == TODA_ENDS_FREE)
        return "free ends, which carry a load";
    if (chain->ends == TODA_ENDS_WINDOW)
        return "the ends of a window";
    if (!todai_all_equal(chain->masses, chain->particles))
        return "unequal masses";
    if (!todai_all_equal(chain->springs, chain->particles + (chain->ends == TODA_ENDS_FIXED)))
        return "unequal springs";
    return chain->springs && chain->springs[0] == 0 ? "springs of constant 0" : NULL;
}

static toda_status check_chain(const todai_model *model, toda_error *error)
{
    const toda_chain *chain = &model->chain;
    const char *obstacle = obstacle_of(chain);
    if (obstacle)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "inverse scattering serves the uniform Toda chain with infinite, "
                          "periodic or fixed ends, and this chain has %s; try the extended "
                          "reference",
                          obstacle);
    TODAI_TRY(todai_model_require(
        model, TODAI_TERMS_WEIGHTS, "inverse scattering",
        "it is not integrable, so try the extended reference or a stepper", error));
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "the exact ring serves periodic and fixed ends; for the infinite "
                          "lattice, use toda_scattering_new()");
    if (chain->particles > TODA_RING_MAX_PARTICLES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu particles are past the exact ring's limit of %d; the extended "
                          "reference serves any number at short times",
                          chain->particles, TODA_RING_MAX_PARTICLES);
    return todai_ring_check_build(error);
}

/* The entries that hold the chain itself, and not its mirror image. */
static size_t own_sites(const toda_ring *ring)
{
    return ring->is_fixed ? ring->sites / 2 : ring->sites;
}

static toda_status read_sites(const toda_ring *ring, const toda_lattice *lattice, toda_view view,
                              toda_error *error)
{
    const size_t own = own_sites(ring), sites = ring->sites;
    TODAI_TRY(toda_lattice_get(lattice, view, !ring->is_fixed, own, ring->x, ring->y, error));
    for (size_t i = own; i < sites; i++) {
        ring->x[i] = ring->x[sites - 1 - i];
        ring->y[i] = i == own ? 0 : -ring->y[sites - i];
    }
    return TODA_OK;
}

/* Where q was written, the lattice's strain is a rounded difference, which we can have exactly. */
static toda_status read_rests(const toda_ring *ring, const toda_lattice *lattice, toda_error *error)
{
    if (!lattice->q_cached || lattice->form != TODA_VIEW_STRAIN)
        return TODA_OK;
    for (size_t i = 0; i < own_sites(ring); i++) {
        double q[2];
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, (int64_t)i + !ring->is_fixed, 2, q, NULL,
                                   error));
        const dd exact = dd_two_sum(q[1], -q[0]);
        ring->x_rest[i] = exact.hi == ring->x[i] ? exact.lo : 0;
        if (ring->is_fixed)
            ring->x_rest[ring->sites - 1 - i] = ring->x_rest[i];
    }
    return TODA_OK;
}

typedef struct summary {
    double mean, spread, largest;
} summary;

static summary summary_of(const double *values, size_t count, double unit)
{
    double low = values[0], high = values[0], mean = 0;
    for (size_t i = 0; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
        mean += values[i] * unit / (double)count;
    }
    return (summary){mean, (high - low) * fabs(unit), fmax(-low, high) * fabs(unit)};
}

/* Sizes up the strains and momenta that x and y hold. */
static toda_status measure(toda_ring *ring, toda_error *error)
{
    const double root_k = sqrt(ring->stiffness) * sqrt(ring->spring), root_m = sqrt(ring->mass);
    const summary r = summary_of(ring->x, ring->sites, ring->decay);
    const summary p = summary_of(ring->y, ring->sites, ring->decay / root_k / root_m);
    if (!(r.largest <= TODA_RING_MAX_STRAIN && p.largest <= TODA_RING_MAX_MOMENTUM))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "|B r| reaches %g and |B p| / sqrt(k m) reaches %g, where the exact "
                          "ring's limits are %g and %g; try the extended reference",
                          r.largest, p.largest, TODA_RING_MAX_STRAIN, TODA_RING_MAX_MOMENTUM);
    const double sound = exp(-r.mean / 2);
    const double rests = summary_of(ring->x_rest, ring->sites, ring->decay).spread;
    ring->amplitude = fmax(fmin(fmax(r.spread + rests, p.spread / sound), 1), DBL_MIN);
    ring->magnitude = fmax(fmax(1, fabs(ring->decay)), fmax(r.largest, p.largest / sound));
    double force = 0;
    for (size_t i = 0; i < ring->sites; i++)
        force = fmax(force, exp(-ring->decay * ring->x[i]));
    /* Gershgorin's bound on the spectrum, which the flow keeps. */
    ring->log2_rate = log2(p.spread + 2 * sqrt(force)) + log2(root_k) - log2(root_m);
    return TODA_OK;
}

static toda_status copy_data(toda_ring *ring, const toda_lattice *lattice, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    ring->is_fixed = chain->ends == TODA_ENDS_FIXED;
    ring->sites = ring->is_fixed ? 2 * chain->particles + 2 : chain->particles;
    ring->stiffness = lattice->model->of[TODA_PARAMETER_STIFFNESS].value;
    ring->decay = lattice->model->of[TODA_PARAMETER_DECAY].value;
    ring->spring = chain->springs ? chain->springs[0] : 1;
    ring->mass = chain->masses ? chain->masses[0] : 1;
    ring->x = todai_allocate(3 * ring->sites, sizeof *ring->x);
    if (!ring->x)
        return TODAI_OUT_OF_MEMORY(error, "the ring's data");
    ring->y = ring->x + ring->sites;
    ring->x_rest = ring->y + ring->sites;
    TODAI_TRY(read_sites(ring, lattice, TODA_VIEW_STRAIN, error));
    TODAI_TRY(read_rests(ring, lattice, error));
    TODAI_TRY(measure(ring, error));

    /* Only the view that the lattice is stored in reads without rounding. */
    ring->view = lattice->form;
    TODAI_TRY(read_sites(ring, lattice, ring->view, error));
    ring->is_uniform = todai_all_equal(ring->x_rest, ring->sites) &&
                       todai_all_equal(ring->x, ring->sites) &&
                       todai_all_equal(ring->y, ring->sites);
    return toda_lattice_get(lattice, TODA_VIEW_QP, !ring->is_fixed, 1, &ring->first_q, NULL, error);
}

toda_status toda_ring_new(toda_ring **ring, const toda_lattice *lattice,
                          const toda_ring_options *options, toda_error *error)
{
    TODAI_REQUIRE(ring, error);
    *ring = NULL;
    TODAI_REQUIRE(lattice, error);
    toda_ring_options settings;
    TODAI_TRY(read_options(&settings, options, error));
    TODAI_TRY(check_chain(lattice->model, error));
    toda_ring *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the ring");
    made->options = settings;
    const toda_status status = copy_data(made, lattice, error);
    if (status == TODA_OK)
        *ring = made;
    else
        toda_ring_free(made);
    return status;
}

void toda_ring_free(toda_ring *ring)
{
    if (ring)
        todai_free(ring->x);
    todai_free(ring);
}

/* Measured on thermal rings of 8 to 128 sites: a doubling takes about as long for each pair of
 * sites as the series take for one site and a time of 1 over the largest eigenvalue. */
bool todai_ring_beats_stepping(const toda_ring *ring, double time)
{
    const double scaled_time = fabs(time) * exp2(ring->log2_rate), sites = (double)ring->sites;
    const double doublings = ring->is_uniform ? 0 : log2(1 + scaled_time) + 6;
    return sites * sites * doublings < (double)own_sites(ring) * scaled_time;
}

static toda_status check_time(double time, toda_error *error)
{
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    if (fabs(time) > TODA_RING_MAX_TIME)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "t = %g is past the exact ring's limit of %g; solve to an earlier time "
                          "and start again from there",
                          time, TODA_RING_MAX_TIME);
    return TODA_OK;
}

static void fill(double *values, size_t count, double value)
{
    for (size_t i = 0; values && i < count; i++)
        values[i] = value;
}

toda_status toda_ring_solve_times(const toda_ring *ring, size_t time_count, const double *times,
                                  toda_view view, int64_t first, size_t count, double *x, double *y,
                                  double *estimate, toda_error *error)
{
    TODAI_REQUIRE(ring, error);
    TODAI_TRY(todai_check_access(view, first, count, error));
    if (time_count == 0)
        return TODA_OK;
    TODAI_REQUIRE(times, error);
    if (count > SIZE_MAX / sizeof *x / time_count)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu rows of %zu sites do not fit in memory",
                          time_count, count);
    for (size_t i = 0; i < time_count; i++)
        TODAI_TRY(check_time(times[i], error));
    fill(x, time_count * count, NAN);
    fill(y, time_count * count, NAN);
    fill(estimate, time_count * count, INFINITY);
    const todai_ring_request request = {time_count, times, view, first, count, x, y, estimate};
    return todai_ring_solve(ring, &request, error);
}

toda_status toda_ring_solve(const toda_ring *ring, double time, toda_view view, int64_t first,
                            size_t count, double *x, double *y, double *estimate, toda_error *error)
{
    TODAI_REQUIRE(ring, error);
    return toda_ring_solve_times(ring, 1, &time, view, first, count, x, y, estimate, error);
}
