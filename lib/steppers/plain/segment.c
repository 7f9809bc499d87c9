#include "steppers/plain/segment.h"

#include <math.h>
#include <string.h>

#include "lattice/state.h"
#include "model/arrays.h"
#include "steppers/plain/added.h"

todai_law todai_law_of(const toda_chain *chain, toda_variables variables)
{
    const todai_potential *potential = todai_potential_of(chain->potential);
    const todai_bond bond = {chain->stiffness, chain->alpha,    chain->beta,   chain->decay,
                             chain->spacing,   chain->exponent, chain->overlap};
    if (variables == TODA_VARIABLES_AB)
        return (todai_law){TODAI_LAW_FLASCHKA, {0}};
    return potential->law ? potential->law(&bond) : (todai_law){TODAI_LAW_POLYNOMIAL, {0}};
}

bool todai_model_needs_whole_chain(const todai_model *model)
{
    return model->terms & ~(unsigned)TODAI_TERMS_WEIGHTS;
}

bool todai_law_is_fusable(const toda_lattice *lattice)
{
    const todai_law_kind kind = todai_law_of(&lattice->chain, TODA_VARIABLES_QP).kind;
    return !lattice->model->terms && (kind == TODAI_LAW_TODA || kind == TODAI_LAW_POLYNOMIAL);
}

static ptrdiff_t live_bonds(const todai_segment *segment)
{
    return todai_clamp(segment->medium.bonds.to, 0, todai_segment_sites(segment));
}

static bool is_flaschka(const todai_segment *segment)
{
    return segment->medium.law.kind == TODAI_LAW_FLASCHKA;
}

static void fill(double *out, ptrdiff_t count, double value)
{
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] = value;
}

static void ask_model(todai_segment *segment, const double *x, bool second, double *out)
{
    const ptrdiff_t count = live_bonds(segment);
    const int code = segment->fault.status != TODA_OK
                         ? 0
                         : todai_bond_derivatives(segment->model, segment->kernels, segment->first,
                                                  (todai_span){0, count}, 1 + second,
                                                  todai_added_strains(segment, x), out);
    if (code)
        todai_segment_fail(segment,
                           (todai_fault){TODA_ERROR_CALLBACK, code, "the potential's callback"});
    if (segment->fault.status != TODA_OK)
        fill(out, count, NAN);
}

/* Fills `out` with s V', or s V'' if `second`. */
static void differentiate(todai_segment *segment, const double *x, bool second, double *out)
{
    const todai_kernels *kernels = segment->kernels;
    const ptrdiff_t bonds = live_bonds(segment);
    if (segment->model)
        ask_model(segment, x, second, out);
    else
        (second ? kernels->curvatures : kernels->slopes)(&segment->medium.law,
                                                         segment->medium.springs, x, out, bonds);
    if (bonds < todai_segment_sites(segment))
        out[bonds] = 0;
}

void todai_segment_pull(const todai_segment *segment, double h, const double *base, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *slopes = segment->slopes;
    /* On the infinite lattice the bond outside is at rest, whatever force that means to a user. */
    const bool level = todai_segment_has(segment, TODAI_TERM_CALLBACK) &&
                       segment->model->chain.ends == TODA_ENDS_INFINITE;
    slopes[-1] = segment->ring ? slopes[sites - 1] : level ? slopes[0] : 0;
    const ptrdiff_t walls = segment->medium.particles.from > 0;
    if (walls)
        out[0] = 0;
    segment->kernels->add_differences(out + walls, base ? base + walls : NULL, h,
                                      slopes + walls - 1, NULL, sites - walls);
    fill(out + sites, segment->extra, 0);
}

/* All of todai_segment_kick() but the hook. */
static void kick_without_hook(todai_segment *segment, double h, const double *x, const double *base,
                              double *out)
{
    differentiate(segment, x, false, segment->slopes);
    todai_segment_pull(segment, is_flaschka(segment) ? 2 * h : h, base, out);
    if (todai_segment_has(segment, TODAI_TERMS_ADDED))
        todai_added_kick(segment, h, x, out);
}

void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out)
{
    if (todai_hook_reads_momenta(segment->model))
        todai_segment_fail(segment, (todai_fault){TODA_ERROR_UNSUPPORTED, 0,
                                                  "takes the force to depend on q alone, but the "
                                                  "chain's hook may read the momenta"});
    kick_without_hook(segment, h, x, base, out);
    if (todai_segment_has(segment, TODAI_TERM_HOOK))
        todai_added_hook(segment, h, x, NULL, out);
}

/* One step of the classical Runge-Kutta method for the momenta alone. */
static void integrate_momenta(todai_segment *segment, double h, const double *x, const double *y,
                              bool damps, double *out)
{
    static const double nodes[] = {0, 0.5, 0.5, 1};
    static const double weights[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    double *force = todai_segment_work(segment, TODAI_WORK_FORCE);
    double *stage = todai_segment_work(segment, TODAI_WORK_STAGE);
    double *rate = todai_segment_work(segment, TODAI_WORK_RATE);
    const double *const rates[] = {rate};
    kick_without_hook(segment, 1, x, NULL, force);
    for (int s = 0; s < 4; s++) {
        segment->kernels->combine(stage, y, s > 0, &(double){h * nodes[s]}, rates, segment->count);
        memcpy(rate, force, (size_t)segment->count * sizeof *rate);
        todai_added_hook(segment, 1, x, stage, rate);
        if (damps)
            todai_added_damping(segment, stage, rate);
        segment->kernels->combine(out, s ? out : NULL, 1, &(double){h * weights[s]}, rates,
                                  segment->count);
    }
}

void todai_segment_impulse(todai_segment *segment, double h, const double *x, const double *y,
                           bool damps, double *out)
{
    if (todai_hook_reads_momenta(segment->model)) {
        integrate_momenta(segment, h, x, y, damps, out);
        return;
    }
    double *times = todai_segment_work(segment, TODAI_WORK_RATE);
    todai_segment_kick(segment, damps ? 1 : h, x, NULL, out);
    if (damps) {
        todai_added_damping(segment, y, out);
        todai_added_damped_times(segment, h, times);
        segment->kernels->multiply(out, times, segment->count);
    }
}

/* The last site's entry of `values` and its right neighbour. */
static void last_pair(const todai_segment *segment, const double *values, double pair[2])
{
    pair[0] = values[todai_segment_sites(segment) - 1];
    pair[1] = segment->ring ? values[0] : 0;
}

void todai_segment_differences(const todai_segment *segment, double h, const double *v,
                               const double *w, const double *base, double *out)
{
    const ptrdiff_t last = todai_segment_sites(segment) - 1;
    segment->kernels->add_differences(out, base, h, v, w, last);
    double ends[2], end_weights[2] = {1, 1};
    last_pair(segment, v, ends);
    if (w)
        last_pair(segment, w, end_weights);
    if (last < live_bonds(segment))
        segment->kernels->add_differences(out + last, base ? base + last : NULL, h, ends,
                                          end_weights, 1);
    else
        out[last] = 0;
}

/* out = base + h dx/dt for the extra entries. */
static void move_extra_entries(const todai_segment *segment, double h, const double *y,
                               const double *base, double *out)
{
    if (!segment->extra)
        return;
    const double *weights = segment->medium.inverse_masses;
    const double velocity = segment->medium.particles.from ? 0
                            : is_flaschka(segment)         ? -2 * y[0]
                            : weights                      ? weights[0] * y[0]
                                                           : y[0];
    const double rates[] = {
        [TODAI_ORIGIN_ENTRY] = velocity, [TODAI_CLOCK_ENTRY] = TODAI_CLOCK_SCALE};
    for (ptrdiff_t sites = todai_segment_sites(segment), i = sites; i < segment->count; i++)
        out[i] = (base ? base[i] : 0) + h * rates[i - sites];
}

void todai_segment_stretch(const todai_segment *segment, double h, const double *y,
                           const double *base, double *out)
{
    todai_segment_differences(segment, h, y, segment->medium.inverse_masses, base, out);
    move_extra_entries(segment, h, y, base, out);
}

/* The flow of a for time h, or its rate if h is 0. */
static void flaschka_flow(const todai_segment *segment, double h, const double *x, const double *y,
                          double *out)
{
    const ptrdiff_t last = todai_segment_sites(segment) - 1;
    segment->kernels->flaschka_flow(out, x, h, y, last);
    double ends[2];
    last_pair(segment, y, ends);
    if (last < live_bonds(segment))
        segment->kernels->flaschka_flow(out + last, x + last, h, ends, 1);
    else
        out[last] = 0;
    move_extra_entries(segment, h != 0 ? h : 1, y, h != 0 ? x : NULL, out);
}

void todai_segment_drift(const todai_segment *segment, double h, double *x, const double *y)
{
    if (!is_flaschka(segment))
        todai_segment_stretch(segment, h, y, x, x);
    else if (h != 0)
        flaschka_flow(segment, h, x, y, x);
}

void todai_segment_rhs(todai_segment *segment, const double *x, const double *y, double *dx,
                       double *dy)
{
    if (is_flaschka(segment))
        flaschka_flow(segment, 0, x, y, dx);
    else
        todai_segment_stretch(segment, 1, y, NULL, dx);
    kick_without_hook(segment, 1, x, NULL, dy);
    if (todai_segment_has(segment, TODAI_TERM_HOOK))
        todai_added_hook(segment, 1, x, y, dy);
    if (todai_segment_has(segment, TODAI_TERM_DAMPING))
        todai_added_damping(segment, y, dy);
}

void todai_segment_curvatures(todai_segment *segment, const double *x, double *of_bonds,
                              double *of_particles)
{
    if (todai_segment_has(segment, TODAI_TERM_HOOK))
        todai_segment_fail(segment, (todai_fault){TODA_ERROR_UNSUPPORTED, 0,
                                                  "needs the force's Jacobian, which the chain's "
                                                  "hook does not give"});
    differentiate(segment, x, true, of_bonds);
    if (todai_segment_has(segment, TODAI_TERMS_ONSITE))
        todai_added_curvatures(segment, x, of_particles);
}

/* out = F'(q) w v; w may be NULL. */
static void multiply_by_jacobian(todai_segment *segment, const double *x, const double *v,
                                 const double *w, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    const bool onsite = todai_segment_has(segment, TODAI_TERMS_ONSITE);
    double *of_particles = onsite ? todai_segment_work(segment, TODAI_WORK_FORCE) : NULL;
    todai_segment_differences(segment, 1, v, w, NULL, out);
    todai_segment_curvatures(segment, x, segment->slopes, of_particles);
    segment->kernels->multiply(segment->slopes, out, sites);
    todai_segment_pull(segment, 1, NULL, out);
    for (ptrdiff_t i = 0; onsite && i < sites; i++)
        out[i] -= of_particles[i] * (w ? w[i] * v[i] : v[i]);
}

void todai_segment_jacobian(todai_segment *segment, const double *x, const double *v, double *out)
{
    multiply_by_jacobian(segment, x, v, NULL, out);
}

void todai_segment_corrector(todai_segment *segment, const double *x, const double *force,
                             double *out)
{
    multiply_by_jacobian(segment, x, force, segment->medium.inverse_masses, out);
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
