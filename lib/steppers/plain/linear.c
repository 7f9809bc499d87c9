/* A short flow is summed as the Taylor series of the matrix exponential, to rounding. That serves
 * every chain, stable or not, and takes about 12 linear forces for each radian of the fastest
 * oscillation. A long flow goes through the normal modes, where they are at hand and cheaper. */
#include "steppers/plain/linear.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"
#include "state/modes/links.h"
#include "steppers/plain/waves.h"

/* In radians of the fastest oscillation: of one series, so that its terms hardly cancel; and of a
 * whole flow by series, which cannot be interrupted. */
#define WIDEST_PIECE 2.0
#define WIDEST_FLOW 1e5

struct todai_linear {
    double stiffness;    /* of every bond, if there are no `stiffnesses` */
    double *stiffnesses; /* by bond */
    double *pinning;     /* by particle; NULL without an on-site potential */
    todai_links links;
    double frequency;   /* no mode is faster, and none grows faster */
    todai_waves *waves; /* or NULL */
};

/* The most that the couplings add to a row of |K|. */
static double coupling_bound(const todai_links *links, size_t bonds)
{
    const size_t pairs = links->is_uniform ? 1 : bonds;
    double sum = 0;
    for (size_t d = 0; d < links->range; d++) {
        double largest = 0;
        for (size_t i = 0; i < pairs; i++)
            largest = fmax(largest, fabs(links->stiffnesses[d * pairs + i]));
        sum += 4 * largest;
    }
    return sum;
}

/* By Gershgorin's theorem. It is not finite if any stiffness is not. */
static double frequency_bound(const todai_linear *linear, const toda_chain *chain)
{
    const size_t bonds = todai_chain_bond_count(chain), walls = chain->ends == TODA_ENDS_FIXED;
    const double coupled = coupling_bound(&linear->links, bonds);
    double largest = 0;
    for (size_t i = 0; i < chain->particles && !isnan(largest); i++) {
        const size_t right = i + walls, left = right ? right - 1 : chain->particles - 1;
        double row = coupled + (linear->pinning ? fabs(linear->pinning[i]) : 0);
        row += left < bonds ? 2 * fabs(linear->stiffnesses[left]) : 0;
        row += right < bonds ? 2 * fabs(linear->stiffnesses[right]) : 0;
        row /= todai_mass(chain, i);
        largest = row <= largest ? largest : row;
    }
    return sqrt(largest);
}

static toda_status expand_finite_chain(todai_linear *linear, const toda_lattice *lattice,
                                       toda_error *error)
{
    const todai_model *model = lattice->model;
    const size_t particles = model->chain.particles, bonds = todai_chain_bond_count(&model->chain);
    const bool is_pinned = model->terms & TODAI_TERM_ONSITE;
    linear->stiffnesses = todai_allocate(particles + 1, sizeof(double));
    linear->pinning = is_pinned ? todai_allocate(particles, sizeof(double)) : NULL;
    if (!linear->stiffnesses || (is_pinned && !linear->pinning))
        return TODAI_OUT_OF_MEMORY(error, "the linear part of the force");
    TODAI_TRY(todai_linear_stiffnesses(lattice, linear->stiffnesses, error));
    for (size_t i = 0; is_pinned && i < particles; i++)
        linear->pinning[i] = todai_model_onsite(model, (ptrdiff_t)i, 0).curvature;
    TODAI_TRY(todai_links_new(&linear->links, model, error));
    linear->frequency = frequency_bound(linear, &model->chain);
    if (todai_all_equal(linear->stiffnesses, bonds)) {
        linear->stiffness = linear->stiffnesses[0];
        todai_free(linear->stiffnesses);
        linear->stiffnesses = NULL;
    }
    return TODA_OK;
}

static bool is_uniform(const todai_linear *linear, const toda_chain *chain)
{
    const todai_links *links = &linear->links;
    return !linear->stiffnesses && todai_all_equal(linear->pinning, chain->particles) &&
           todai_all_equal(chain->masses, chain->particles) &&
           (!links->range || (links->is_uniform && chain->ends == TODA_ENDS_PERIODIC));
}

toda_status todai_linear_new(todai_linear **linear, const toda_lattice *lattice, toda_kernel kernel,
                             const char *who, toda_error *error)
{
    const toda_chain *chain = &lattice->model->chain;
    todai_linear *made = *linear = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the linear part of the force");
    if (chain->ends == TODA_ENDS_INFINITE) {
        TODAI_TRY(toda_lattice_potential(lattice, 0, 1, &(double){0}, NULL, NULL, &made->stiffness,
                                         error));
        made->frequency = 2 * sqrt(fabs(made->stiffness));
    } else {
        TODAI_TRY(expand_finite_chain(made, lattice, error));
    }
    if (!isfinite(made->frequency))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s needs the linear part of the force, but V''(0) or U''(0) is not "
                          "finite",
                          who);
    return chain->ends == TODA_ENDS_INFINITE
               ? TODA_OK
               : todai_waves_new(&made->waves, lattice, is_uniform(made, chain), kernel, error);
}

void todai_linear_free(todai_linear *linear)
{
    if (!linear)
        return;
    todai_waves_free(linear->waves);
    todai_links_free(&linear->links);
    todai_free(linear->stiffnesses);
    todai_free(linear->pinning);
    todai_free(linear);
}

void todai_linear_kick(const todai_linear *linear, const todai_segment *segment, double h,
                       const double *x, const double *base, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment), bonds = todai_segment_bonds(segment);
    const ptrdiff_t walls = segment->medium.particles.from > 0;
    const double scale = linear->stiffnesses ? 1 : linear->stiffness;
    segment->kernels->combine(segment->slopes, NULL, 1, &scale, &x, bonds);
    if (linear->stiffnesses)
        segment->kernels->multiply(segment->slopes, linear->stiffnesses, bonds);
    if (bonds < sites)
        segment->slopes[bonds] = 0;
    todai_segment_pull(segment, h, base, out);
    if (linear->pinning) {
        double q = x[sites + TODAI_ORIGIN_ENTRY] + (walls ? x[0] : 0);
        for (ptrdiff_t i = walls; i < sites; q += x[i++])
            out[i] -= h * (linear->pinning[i - walls] * q);
    }
    if (linear->links.range)
        segment->kernels->combine(out + walls, out + walls, 1, &h,
                                  &(const double *){todai_links_forces(&linear->links, x)},
                                  sites - walls);
}

/* Enough that the first one left out is below a tenth of the last digit. Two are always needed,
 * since a force moves q at second order. */
static int terms_for(double angle)
{
    int terms = 2;
    for (double next = angle * angle / 6; next > 0x1p-56;)
        next *= angle / (++terms + 1);
    return terms;
}

/* By Horner's rule. */
static void sum_series(const todai_linear *linear, const todai_segment *segment, double h,
                       int terms, double *x, double *y, double *const *work)
{
    const double *inner_x = x, *inner_y = y;
    for (int k = terms; k > 0; k--) {
        double *outer_x = k == 1 ? x : work[k % 2], *outer_y = k == 1 ? y : work[2 + k % 2];
        todai_segment_stretch(segment, h / k, inner_y, x, outer_x);
        todai_linear_kick(linear, segment, h / k, inner_x, y, outer_y);
        inner_x = outer_x;
        inner_y = outer_y;
    }
}

/* A drift by the mean momenta gives the strains, q and the time. */
static void follow_waves(todai_linear *linear, const todai_segment *segment, double h, double *x,
                         double *y, double *const *work)
{
    const ptrdiff_t walls = segment->medium.particles.from > 0;
    double *force = work[0], *mean = work[1];
    todai_linear_kick(linear, segment, 1, x, NULL, force);
    mean[0] = 0;
    todai_waves_flow(linear->waves, h, force + walls, y + walls, mean + walls);
    todai_segment_stretch(segment, h, mean, x, x);
}

bool todai_linear_flow(todai_linear *linear, const todai_segment *segment, double h, double *x,
                       double *y, double *const *work)
{
    const double angle = fabs(h) * linear->frequency;
    const double pieces = fmax(1, ceil(angle / WIDEST_PIECE));
    const int terms = angle <= WIDEST_FLOW ? terms_for(angle / pieces) : 0;
    const double cost = terms ? pieces * terms * (double)(1 + linear->links.range) : INFINITY;
    if (linear->waves && todai_waves_cost(linear->waves) < cost) {
        follow_waves(linear, segment, h, x, y, work);
        return true;
    }
    for (int i = 0; terms && i < (int)pieces; i++)
        sum_series(linear, segment, h / pieces, terms, x, y, work);
    return terms > 0;
}
