#include "steppers/plain/added.h"

#include <math.h>
#include <string.h>

#include "model/onsite.h"

static ptrdiff_t first_particle(const todai_segment *segment)
{
    return segment->medium.particles.from;
}

static ptrdiff_t particle_count(const todai_segment *segment)
{
    return (ptrdiff_t)segment->model->chain.particles;
}

/* Whole turns up to the epoch are taken out first, so that the stages of a late step still see a
 * smooth function. */
static double drive_at(const todai_segment *segment, toda_drive drive, const double *x)
{
    if (segment->epoch != 0)
        drive.phase = remainder(drive.frequency * segment->epoch + drive.phase, TODAI_TWO_PI);
    return todai_drive_at(&drive, todai_segment_since_epoch(segment, x));
}

const double *todai_added_strains(const todai_segment *segment, const double *x)
{
    if (!todai_segment_has(segment, TODAI_TERM_DRIVEN_WALL))
        return x;
    const ptrdiff_t sites = todai_segment_sites(segment);
    const toda_chain *chain = &segment->model->chain;
    double *strains = todai_segment_work(segment, TODAI_WORK_STRAINS);
    memcpy(strains, x, (size_t)sites * sizeof *x);
    for (size_t i = 0; i < chain->drive_count; i++)
        if (chain->drives[i].site == 0)
            strains[0] -= drive_at(segment, chain->drives[i], x);
        else if (chain->drives[i].site == sites)
            strains[sites - 1] += drive_at(segment, chain->drives[i], x);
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

/* Returns q from the first particle on, and of the site after the last, which hooks may read. */
static const double *find_displacements(const todai_segment *segment, const double *x)
{
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *q = todai_segment_work(segment, TODAI_WORK_Q);
    add_up_strains(x[sites + TODAI_ORIGIN_ENTRY], x, sites, q);
    q[sites] = q[sites - 1] + x[sites - 1];
    return q + first_particle(segment);
}

static void drive_particles(const todai_segment *segment, double h, const double *x, double *out)
{
    const toda_chain *chain = &segment->model->chain;
    for (size_t i = 0; i < chain->drive_count; i++)
        if (!todai_chain_is_wall(chain, chain->drives[i].site))
            out[chain->drives[i].site - segment->first] +=
                h * drive_at(segment, chain->drives[i], x);
}

void todai_added_kick(const todai_segment *segment, double h, const double *x, double *out)
{
    const double *q = todai_segment_has(segment, TODAI_TERMS_ONSITE | TODAI_TERM_HOOK)
                          ? find_displacements(segment, x)
                          : NULL;
    todai_onsite_kick(segment->model, segment->kernels, h, q, out + first_particle(segment));
    if (todai_segment_has(segment, TODAI_TERM_DRIVEN_PARTICLE))
        drive_particles(segment, h, x, out);
}

void todai_added_hook(todai_segment *segment, double h, const double *x, const double *y,
                      double *out)
{
    const toda_chain *chain = &segment->model->chain;
    const ptrdiff_t from = first_particle(segment), count = particle_count(segment);
    double *force = todai_segment_work(segment, TODAI_WORK_HOOK);
    memset(force, 0, (size_t)count * sizeof *force);
    if (!y) {
        /* A hook that breaks its promise to ignore the momenta fails the step. */
        double *unknown = todai_segment_work(segment, TODAI_WORK_STAGE);
        for (ptrdiff_t i = from; i < from + count; i++)
            unknown[i] = NAN;
        y = unknown;
    }
    if (segment->fault.status == TODA_OK) {
        const int code = chain->hook(todai_segment_time(segment, x), (size_t)count,
                                     todai_segment_work(segment, TODAI_WORK_Q) + from, y + from,
                                     force, NULL, chain->hook_context);
        if (code)
            todai_segment_fail(segment, (todai_fault){TODA_ERROR_CALLBACK, code, "the force hook"});
    }
    const double factor = segment->fault.status == TODA_OK ? h : NAN;
    for (ptrdiff_t i = 0; i < count; i++)
        out[from + i] += factor * force[i];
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
    out[0] = 0;
    todai_onsite_curvatures(segment->model, segment->kernels, find_displacements(segment, x),
                            out + first_particle(segment));
}
