#include "steppers/plain/segment.h"

#include <math.h>

#include "lattice/state.h"
#include "model/potential.h"

todai_law todai_law_of(const toda_chain *chain, toda_variables variables)
{
    const todai_potential *potential = todai_potential_of(chain->potential);
    const todai_bond bond = {chain->stiffness, chain->alpha,    chain->beta,   chain->decay,
                             chain->spacing,   chain->exponent, chain->overlap};
    if (variables == TODA_VARIABLES_AB)
        return (todai_law){TODAI_LAW_FLASCHKA, {0}};
    return potential->law ? potential->law(&bond) : (todai_law){TODAI_LAW_POLYNOMIAL, {NAN}};
}

bool todai_law_is_fusable(const toda_lattice *lattice)
{
    const todai_law_kind kind = todai_law_of(&lattice->chain, TODA_VARIABLES_QP).kind;
    return !lattice->chain.callback && !lattice->springs &&
           (kind == TODAI_LAW_TODA || kind == TODAI_LAW_POLYNOMIAL);
}

static ptrdiff_t live_bonds(const todai_segment *segment)
{
    return todai_clamp(segment->medium.bonds.to, 0, segment->count);
}

static void ask_user(todai_segment *segment, const double *x, bool second)
{
    const ptrdiff_t count = live_bonds(segment);
    double *out = segment->slopes;
    if (count && !segment->failure)
        segment->failure =
            segment->user->callback(segment->first, (size_t)count, x, NULL, second ? NULL : out,
                                    second ? out : NULL, segment->user->context);
    for (ptrdiff_t i = 0; segment->failure && i < count; i++)
        out[i] = NAN;
    if (segment->medium.springs)
        segment->kernels->multiply(out, segment->medium.springs, count);
}

/* Fills `slopes` with V', or V'' if `second`. */
static void differentiate(todai_segment *segment, const double *x, bool second)
{
    const todai_kernels *kernels = segment->kernels;
    if (segment->user)
        ask_user(segment, x, second);
    else
        (second ? kernels->curvatures : kernels->slopes)(
            &segment->medium.law, segment->medium.springs, x, segment->slopes, live_bonds(segment));
    if (live_bonds(segment) < segment->count)
        segment->slopes[segment->count - 1] = 0;
}

/* Turns `slopes` into forces. */
static void pull(const todai_segment *segment, double h, const double *base, double *out)
{
    double *slopes = segment->slopes;
    /* On the infinite lattice the bond outside is at rest, whatever force that means to a user. */
    const bool level = segment->user && segment->user->ends == TODA_ENDS_INFINITE;
    slopes[-1] = segment->ring ? slopes[segment->count - 1] : level ? slopes[0] : 0;
    const ptrdiff_t walls = segment->medium.particles.from > 0;
    if (walls)
        out[0] = 0;
    segment->kernels->add_differences(out + walls, base ? base + walls : NULL, h,
                                      slopes + walls - 1, NULL, segment->count - walls);
}

void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out)
{
    differentiate(segment, x, false);
    pull(segment, segment->medium.law.kind == TODAI_LAW_FLASCHKA ? 2 * h : h, base, out);
}

/* The last entry of `values` and its right neighbour. */
static void last_pair(const todai_segment *segment, const double *values, double pair[2])
{
    pair[0] = values[segment->count - 1];
    pair[1] = segment->ring ? values[0] : 0;
}

void todai_segment_stretch(const todai_segment *segment, double h, const double *y,
                           const double *base, double *out)
{
    const ptrdiff_t last = segment->count - 1;
    const double *weights = segment->medium.inverse_masses;
    segment->kernels->add_differences(out, base, h, y, weights, last);
    double momenta[2], end_weights[2] = {1, 1};
    last_pair(segment, y, momenta);
    if (weights)
        last_pair(segment, weights, end_weights);
    if (last < live_bonds(segment))
        segment->kernels->add_differences(out + last, base ? base + last : NULL, h, momenta,
                                          end_weights, 1);
    else
        out[last] = 0;
}

/* The flow of a for time h, or its rate if h is 0. */
static void flaschka_flow(const todai_segment *segment, double h, const double *x, const double *y,
                          double *out)
{
    const ptrdiff_t last = segment->count - 1;
    segment->kernels->flaschka_flow(out, x, h, y, last);
    double ends[2];
    last_pair(segment, y, ends);
    if (last < live_bonds(segment))
        segment->kernels->flaschka_flow(out + last, x + last, h, ends, 1);
    else
        out[last] = 0;
}

void todai_segment_drift(const todai_segment *segment, double h, double *x, const double *y)
{
    if (segment->medium.law.kind != TODAI_LAW_FLASCHKA)
        todai_segment_stretch(segment, h, y, x, x);
    else if (h != 0)
        flaschka_flow(segment, h, x, y, x);
}

void todai_segment_rhs(todai_segment *segment, const double *x, const double *y, double *dx,
                       double *dy)
{
    if (segment->medium.law.kind == TODAI_LAW_FLASCHKA)
        flaschka_flow(segment, 0, x, y, dx);
    else
        todai_segment_stretch(segment, 1, y, NULL, dx);
    todai_segment_kick(segment, 1, x, NULL, dy);
}

void todai_segment_corrector(todai_segment *segment, const double *x, const double *force,
                             double *out)
{
    todai_segment_stretch(segment, 1, force, NULL, out);
    differentiate(segment, x, true);
    segment->kernels->multiply(segment->slopes, out, segment->count);
    pull(segment, 1, NULL, out);
}

void todai_segment_accumulate(const todai_segment *segment, double *sum, double *carry,
                              double *spare, size_t terms, const double *weights,
                              const double *const *arrays)
{
    const todai_kernels *kernels = segment->kernels;
    kernels->combine(carry ? spare : sum, carry ? NULL : sum, terms, weights, arrays,
                     segment->count);
    if (carry)
        kernels->add_compensated(sum, carry, spare, segment->count);
}
