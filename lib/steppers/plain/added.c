#include "steppers/plain/added.h"

#include <math.h>
#include <string.h>

#include "steppers/plain/stencil.h"

static ptrdiff_t first_particle(const todai_segment *segment)
{
    return segment->medium.particles.from;
}

static ptrdiff_t particle_count(const todai_segment *segment)
{
    return (ptrdiff_t)segment->model->chain.particles;
}

/* How far the drives have moved the left and the right wall, or how fast they move them. */
static void find_walls(const todai_segment *segment, const double *x, bool of_rate, double walls[2])
{
    const todai_model *model = segment->model;
    walls[0] = walls[1] = 0;
    for (size_t i = 0; (model->terms & TODAI_TERM_DRIVEN_WALL) && i < model->driver_count; i++)
        if (todai_chain_is_wall(&model->chain, model->drivers[i].site))
            walls[model->drivers[i].site != 0] +=
                todai_driver_at(&model->drivers[i], todai_segment_close_time(segment, x), of_rate);
}

const double *todai_added_strains(const todai_segment *segment, const double *x)
{
    if (!todai_segment_has(segment, TODAI_TERM_DRIVEN_WALL))
        return x;
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *strains = todai_segment_work(segment, TODAI_WORK_STRAINS), walls[2];
    memcpy(strains, x, (size_t)sites * sizeof *x);
    find_walls(segment, x, false, walls);
    strains[0] -= walls[0];
    strains[sites - 1] += walls[1];
    return strains;
}

/* Four strains are added among themselves first, so that only one addition waits for the last. */
static void add_up_strains(double start, const double *restrict r, ptrdiff_t count,
                           double *restrict q)
{
    ptrdiff_t i = 0;
    for (; i + 4 <= count; i += 4) {
        const double two = r[i] + r[i + 1], three = two + r[i + 2];
        q[i] = start;
        q[i + 1] = start + r[i];
        q[i + 2] = start + two;
        q[i + 3] = start + three;
        start += three + r[i + 3];
    }
    for (; i < count; i++) {
        q[i] = start;
        start += r[i];
    }
}

/* Leaves q in its work array, with that of the site after the last. */
static void find_displacements(const todai_segment *segment, const double *x)
{
    const unsigned readers = TODAI_TERM_ONSITE | TODAI_TERM_COUPLING | TODAI_TERM_OUTSIDE_FORCE |
                             TODAI_TERM_DRAG | TODAI_TERM_HOOK;
    if (!todai_segment_has(segment, readers))
        return;
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *q = todai_segment_work(segment, TODAI_WORK_Q), walls[2];
    add_up_strains(x[sites + TODAI_ORIGIN_ENTRY], x, sites, q);
    find_walls(segment, x, false, walls);
    q[sites] = q[sites - 1] + x[sites - 1] + walls[1];
    q[0] += walls[0];
}

/* A formula's values by entry, in their work array. y may be NULL if it does not read that. */
static double *of_particles(const todai_segment *segment, const todai_formula *formula,
                            const double *x, const double *y)
{
    const ptrdiff_t from = first_particle(segment);
    double *values = todai_segment_work(segment, TODAI_WORK_TERM);
    const todai_arguments at = {{[TODAI_Q] = todai_segment_work(segment, TODAI_WORK_Q) + from,
                                 [TODAI_P] = y ? y + from : NULL},
                                .time = todai_segment_close_time(segment, x)};
    todai_formula_run(formula, segment->kernels, &at, &(double *){values + from},
                      particle_count(segment));
    return values;
}

/* out += h values, times `factors` unless those are NULL, for each particle. */
static void add_to_particles(const todai_segment *segment, double h, double *values,
                             const double *factors, double *out)
{
    const ptrdiff_t from = first_particle(segment), count = particle_count(segment);
    if (factors)
        segment->kernels->multiply(values + from, factors + from, count);
    segment->kernels->combine(out + from, out + from, 1, &h, &(const double *){values + from},
                              count);
}

/* With displacements `v`, it adds the change of the force along them. Walls stay as they are. */
static void add_couplings(const todai_segment *segment, double h, const double *x, const double *v,
                          double *out)
{
    const todai_pairs pairs = {
        segment->model, segment->kernels, todai_segment_close_time(segment, x),
        todai_segment_work(segment, TODAI_WORK_Q), todai_segment_work(segment, TODAI_WORK_SPARE)};
    if (v)
        todai_pairs_add_variation(&pairs, h, v, out);
    else
        todai_pairs_add_forces(&pairs, segment->convolution, h, out);
    if (first_particle(segment))
        out[0] = out[todai_segment_sites(segment)] = 0;
}

/* y is NULL if the hook ignores it. */
static void add_hook(todai_segment *segment, double h, const double *x, const double *y,
                     double *out)
{
    const toda_chain *chain = &segment->model->chain;
    const ptrdiff_t from = first_particle(segment), count = particle_count(segment);
    double *force = todai_segment_work(segment, TODAI_WORK_TERM);
    memset(force + from, 0, (size_t)count * sizeof *force);
    if (!y) {
        /* A hook that breaks its promise to ignore the momenta fails the step. */
        double *unknown = todai_segment_work(segment, TODAI_WORK_STRAINS);
        for (ptrdiff_t i = from; i < from + count; i++)
            unknown[i] = NAN;
        y = unknown;
    }
    if (segment->fault.status == TODA_OK) {
        const int code = chain->hook(todai_segment_time(segment, x), (size_t)count,
                                     todai_segment_work(segment, TODAI_WORK_Q) + from, y + from,
                                     force + from, NULL, chain->hook_context);
        if (code)
            todai_segment_fail(segment, (todai_fault){TODA_ERROR_CALLBACK, code, "the force hook"});
    }
    add_to_particles(segment, segment->fault.status == TODA_OK ? h : NAN, force, NULL, out);
}

void todai_added_kick(todai_segment *segment, double h, const double *x, double *out)
{
    const todai_model *model = segment->model;
    find_displacements(segment, x);
    if (model->onsite.of[TODAI_SLOPE])
        add_to_particles(segment, -h, of_particles(segment, model->onsite.of[TODAI_SLOPE], x, NULL),
                         NULL, out);
    if (model->terms & TODAI_TERM_COUPLING)
        add_couplings(segment, h, x, NULL, out);
    if (model->terms & TODAI_TERM_OUTSIDE_FORCE)
        add_to_particles(segment, h, of_particles(segment, model->force.value, x, NULL), NULL, out);
    for (const todai_driver *driver = model->drivers; (model->terms & TODAI_TERM_DRIVEN_PARTICLE) &&
                                                      driver < model->drivers + model->driver_count;
         driver++)
        if (!todai_chain_is_wall(&model->chain, driver->site))
            out[driver->site - segment->first] +=
                h * todai_driver_at(driver, todai_segment_close_time(segment, x), false);
    if (model->chain.hook && !todai_hook_reads_momenta(model))
        add_hook(segment, h, x, NULL, out);
}

/* A formula of the friction, in `out`. */
static void of_bonds(const todai_segment *segment, const todai_formula *formula, const double *x,
                     const double *y, double *out)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *rates = todai_segment_work(segment, TODAI_WORK_SPARE), walls[2];
    todai_segment_differences(segment, 1, y, segment->medium.inverse_masses, NULL, rates);
    find_walls(segment, x, true, walls);
    rates[0] -= walls[0];
    rates[sites - 1] += walls[1];
    const todai_arguments at = {{[TODAI_R] = todai_added_strains(segment, x), [TODAI_V] = rates},
                                .time = todai_segment_close_time(segment, x)};
    out[sites - 1] = 0;
    todai_formula_run(formula, segment->kernels, &at, &out, todai_segment_bonds(segment));
}

void todai_added_drag(todai_segment *segment, const double *x, const double *y, double *out)
{
    const todai_model *model = segment->model;
    if (todai_hook_reads_momenta(model))
        add_hook(segment, 1, x, y, out);
    if (model->terms & TODAI_TERM_DRAG)
        add_to_particles(segment, 1, of_particles(segment, model->force.value, x, y), NULL, out);
    if (model->terms & TODAI_TERM_FRICTION) {
        of_bonds(segment, model->friction.value, x, y, segment->slopes);
        todai_segment_pull(segment, 1, out, out);
    }
}

static void add_friction_variation(const todai_segment *segment, const todai_formula *derivative,
                                   const double *x, const double *y, const double *change,
                                   const double *weights, double *out)
{
    double *differences = todai_segment_work(segment, TODAI_WORK_TERM);
    of_bonds(segment, derivative, x, y, segment->slopes);
    todai_segment_differences(segment, 1, change, weights, NULL, differences);
    segment->kernels->multiply(segment->slopes, differences, todai_segment_sites(segment));
    todai_segment_pull(segment, 1, out, out);
}

void todai_added_drag_variation(const todai_segment *segment, const double *x, const double *y,
                                const double *dq, const double *dp, double *out)
{
    const todai_model *model = segment->model;
    if (model->terms & TODAI_TERM_DRAG) {
        add_to_particles(segment, 1, of_particles(segment, model->force.by_position, x, y), dq,
                         out);
        add_to_particles(segment, 1, of_particles(segment, model->force.by_motion, x, y), dp, out);
    }
    if (model->terms & TODAI_TERM_FRICTION) {
        add_friction_variation(segment, model->friction.by_position, x, y, dq, NULL, out);
        add_friction_variation(segment, model->friction.by_motion, x, y, dp,
                               segment->medium.inverse_masses, out);
    }
}

void todai_added_damping(const todai_segment *segment, const double *y, double *out)
{
    const todai_coefficient rate = segment->model->of[TODA_PARAMETER_DAMPING];
    const ptrdiff_t from = first_particle(segment), count = particle_count(segment);
    for (ptrdiff_t i = 0; i < count; i++)
        out[from + i] -= todai_coefficient_at(rate, i) * y[from + i];
}

void todai_added_damped_times(const todai_segment *segment, double h, double *out)
{
    const todai_coefficient rates = segment->model->of[TODA_PARAMETER_DAMPING];
    const ptrdiff_t from = first_particle(segment), count = particle_count(segment);
    memset(out, 0, (size_t)segment->count * sizeof *out);
    double rate = 0, time = h;
    for (ptrdiff_t i = 0; i < count; i++) {
        if (todai_coefficient_at(rates, i) != rate) {
            rate = todai_coefficient_at(rates, i);
            /* Below 2^-53 the quotient is h to the last bit, and the product may underflow. */
            time = fabs(rate * h) > 0x1p-53 ? -expm1(-rate * h) / rate : h;
        }
        out[from + i] = time;
    }
}

void todai_added_curvatures(const todai_segment *segment, const double *x, double *out)
{
    const todai_model *model = segment->model;
    find_displacements(segment, x);
    memset(out, 0, (size_t)todai_segment_sites(segment) * sizeof *out);
    if (model->terms & TODAI_TERM_ONSITE)
        add_to_particles(segment, 1,
                         of_particles(segment, model->onsite.of[TODAI_CURVATURE], x, NULL), NULL,
                         out);
    if (model->terms & TODAI_TERM_OUTSIDE_FORCE)
        add_to_particles(segment, -1, of_particles(segment, model->force.by_position, x, NULL),
                         NULL, out);
}

void todai_added_variation(const todai_segment *segment, double h, const double *x,
                           const double *curvatures, const double *dq, double *out)
{
    if (todai_segment_has(segment, TODAI_TERM_ONSITE | TODAI_TERM_OUTSIDE_FORCE))
        for (ptrdiff_t i = first_particle(segment); i < todai_segment_sites(segment); i++)
            out[i] -= h * (curvatures[i] * dq[i]);
    if (todai_segment_has(segment, TODAI_TERM_COUPLING))
        add_couplings(segment, h, x, dq, out);
}
