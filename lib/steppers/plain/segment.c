#include "steppers/plain/segment.h"

#include <math.h>
#include <string.h>

#include "model/arrays.h"
#include "state/lattice/state.h"
#include "steppers/plain/added.h"

bool todai_model_needs_whole_chain(const todai_model *model)
{
    return model->terms & ~(unsigned)TODAI_TERMS_WEIGHTS;
}

bool todai_law_is_fusable(const toda_lattice *lattice)
{
    return lattice->model->has_law && !lattice->model->terms;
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

static void ask_model(todai_segment *segment, const double *x, todai_order order, double *out)
{
    const ptrdiff_t count = todai_segment_bonds(segment);
    const int code = segment->fault.status != TODA_OK
                         ? 0
                         : todai_bond_derivatives(segment->model, segment->kernels,
                                                  todai_segment_close_time(segment, x),
                                                  segment->first, (todai_span){0, count}, order,
                                                  todai_added_strains(segment, x), out);
    if (code)
        todai_segment_fail(segment,
                           (todai_fault){TODA_ERROR_CALLBACK, code, "the potential's callback"});
    if (segment->fault.status != TODA_OK)
        fill(out, count, NAN);
}

void todai_segment_of_bonds(todai_segment *segment, const double *x, todai_order order, double *out)
{
    const todai_kernels *kernels = segment->kernels;
    const ptrdiff_t bonds = todai_segment_bonds(segment);
    if (segment->model) {
        ask_model(segment, x, order, out);
    } else if (order == TODAI_SLOPE && segment->has_law) {
        kernels->slopes(&segment->medium.law, segment->medium.springs, x, out, bonds);
    } else {
        todai_formula_run(segment->bond->of[order], kernels, &(todai_arguments){.arrays = {x}},
                          &out, bonds);
        if (segment->medium.springs)
            kernels->multiply(out, segment->medium.springs, bonds);
    }
    if (bonds < todai_segment_sites(segment))
        out[bonds] = 0;
}

void todai_segment_steady_kick(todai_segment *segment, double h, const double *x,
                               const double *base, double *out)
{
    segment->forces++;
    todai_segment_of_bonds(segment, x, TODAI_SLOPE, segment->slopes);
    todai_segment_pull(segment, is_flaschka(segment) ? 2 * h : h, base, out);
    if (todai_segment_has(segment, TODAI_TERMS_ADDED))
        todai_added_kick(segment, h, x, out);
}

void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out)
{
    if (todai_forces_read_momenta(segment->model))
        todai_segment_fail(segment,
                           (todai_fault){TODA_ERROR_UNSUPPORTED, 0,
                                         "takes the force to depend on q alone, but the "
                                         "chain's hook, force or friction may read the momenta"});
    todai_segment_steady_kick(segment, h, x, base, out);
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
    todai_segment_last_pair(segment, y, ends);
    if (last < todai_segment_bonds(segment))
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
    todai_segment_steady_kick(segment, 1, x, NULL, dy);
    if (todai_forces_read_momenta(segment->model))
        todai_added_drag(segment, x, y, dy);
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
    todai_segment_of_bonds(segment, x, TODAI_CURVATURE, of_bonds);
    if (todai_segment_has(segment, TODAI_TERMS_ADDED))
        todai_added_curvatures(segment, x, of_particles);
}

/* out = F'(q) w v; w may be NULL. */
static void multiply_by_jacobian(todai_segment *segment, const double *x, const double *v,
                                 const double *w, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    const bool has_added = todai_segment_has(segment, TODAI_TERMS_ADDED);
    double *of_particles = has_added ? todai_segment_work(segment, TODAI_WORK_FORCE) : NULL;
    if (todai_segment_has(segment, TODAI_TERM_DRAG | TODAI_TERM_FRICTION))
        todai_segment_fail(
            segment,
            (todai_fault){
                TODA_ERROR_UNSUPPORTED, 0,
                "needs the force's Jacobian, but the chain's force or friction reads the momenta"});
    segment->forces++;
    todai_segment_differences(segment, 1, v, w, NULL, out);
    todai_segment_curvatures(segment, x, segment->slopes, of_particles);
    segment->kernels->multiply(segment->slopes, out, sites);
    todai_segment_pull(segment, 1, NULL, out);
    if (!has_added)
        return;
    double *displacements =
        memcpy(todai_segment_work(segment, TODAI_WORK_RATE), v, (size_t)sites * sizeof *v);
    displacements[sites] = 0;
    if (w)
        segment->kernels->multiply(displacements, w, sites);
    todai_added_variation(segment, 1, x, of_particles, displacements, out);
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
