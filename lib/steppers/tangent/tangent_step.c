/* A splitting's steps with their exact derivative, on the plain operations. The derivative of a
 * drift and a kick is a drift and a kick of a harmonic chain, whose springs are the curvatures. */
#include <math.h>

#include "core/status.h"
#include "kernels/float_mode.h"
#include "steppers/plain/added.h"
#include "steppers/plain/frame.h"
#include "steppers/plain/impulse.h"
#include "steppers/plain/moves.h"
#include "steppers/tangent/tangent.h"
#include "steppers/tangent/vectors.h"

typedef struct motion {
    const todai_tangent *tangent;
    toda_frame *frame;
    todai_segment *segment;
    todai_moves moves;
    double *bond_curvatures, *onsite_curvatures;
} motion;

/* out += factor a b, entry by entry; a may be NULL for ones. */
static void add_products(double *restrict out, double factor, const double *a, const double *b,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] += factor * (a ? a[i] * b[i] : b[i]);
}

static void move_vector(const motion *m, double h, double *dx, const double *dp)
{
    const double *inverse_masses = m->segment->medium.inverse_masses;
    if (m->tangent->in_strains)
        todai_segment_differences(m->segment, h, dp, inverse_masses, dx, dx);
    else
        add_products(dx, h, inverse_masses, dp, m->tangent->entries);
}

static void drift_damped_vectors(const motion *m, double h)
{
    double *times = todai_segment_work(m->segment, TODAI_WORK_RATE);
    double *path = todai_segment_work(m->segment, TODAI_WORK_STAGE);
    todai_added_damped_times(m->segment, h, times);
    for (size_t k = 0; k < m->tangent->count; k++) {
        double *dp = m->frame->history[2 * k + 1];
        for (size_t i = 0; i < m->tangent->entries; i++)
            path[i] = times[i] * dp[i];
        move_vector(m, 1, m->frame->history[2 * k], path);
        todai_added_damping(m->segment, path, dp);
    }
}

static void drift(motion *m, double h)
{
    if (h == 0)
        return;
    todai_moves_drift(&m->moves, h);
    if (todai_segment_has(m->segment, TODAI_TERM_DAMPING))
        drift_damped_vectors(m, h);
    else
        for (size_t k = 0; k < m->tangent->count; k++)
            move_vector(m, h, m->frame->history[2 * k], m->frame->history[2 * k + 1]);
}

static void kick_vector(const motion *m, double h, const double *dx, double *dp)
{
    todai_segment *segment = m->segment;
    const size_t entries = m->tangent->entries;
    double *slopes = segment->slopes;
    if (!m->tangent->in_strains)
        todai_segment_differences(segment, 1, dx, NULL, NULL, slopes);
    else
        segment->kernels->combine(slopes, dx, 0, NULL, NULL, (ptrdiff_t)entries);
    segment->kernels->multiply(slopes, m->bond_curvatures, (ptrdiff_t)entries);
    const bool reads_momenta = todai_forces_read_momenta(segment->model);
    /* Where the forces read the momenta, the moves keep none of their own. */
    double *out = reads_momenta ? m->moves.force : dp;
    todai_segment_pull(segment, reads_momenta ? 1 : h, reads_momenta ? NULL : dp, out);
    if (todai_segment_has(segment, TODAI_TERMS_ADDED))
        todai_added_variation(segment, reads_momenta ? 1 : h, m->moves.x, m->onsite_curvatures, dx,
                              out);
    if (reads_momenta)
        todai_segment_kick_variation(segment, h, m->moves.x, m->moves.y,
                                     &(todai_variation){dx, out, dp});
}

static void kick(motion *m, double h)
{
    if (h == 0)
        return;
    if (!m->moves.force_is_current)
        todai_segment_curvatures(m->segment, m->moves.x, m->bond_curvatures, m->onsite_curvatures);
    for (size_t k = 0; k < m->tangent->count; k++)
        kick_vector(m, h, m->frame->history[2 * k], m->frame->history[2 * k + 1]);
    todai_moves_kick(&m->moves, h);
}

void todai_tangent_start(const todai_tangent *tangent, double *const *history, double *values,
                         double time)
{
    todai_vectors_copy(history, tangent->start, tangent->count, tangent->entries);
    values[TODAI_TANGENT_START_LOG] = tangent->start_log;
    values[TODAI_TANGENT_START_TIME] = time;
    const size_t count = tangent->count;
    for (size_t k = 0; tangent->kind == TODAI_TANGENT_ALIGNING && k < count; k++)
        values[TODAI_TANGENT_GROWTHS + 2 * count + k * count + k] = 1;
}

static toda_status check_finite(const todai_tangent *tangent, double *const *history,
                                toda_error *error)
{
    for (size_t k = 0; k < tangent->count; k++)
        if (!isfinite(todai_vector_size(history + 2 * k, tangent->entries)))
            return TODAI_FAIL(error, TODA_ERROR_BLOWUP, "the state or its tangent vector blew up");
    return TODA_OK;
}

/* By a power of two, which rounds nothing, and only when the vector nears either end of a range
 * that leaves room for a growth of 2^900 before the next time. */
static void rescale(double *const *vector, size_t entries, double *log2_scale)
{
    const double size = todai_vector_size(vector, entries);
    if (size > 0x1p-64 && size < 0x1p64)
        return;
    int power;
    frexp(size, &power);
    todai_vector_scale(vector, entries, -power);
    *log2_scale += power;
}

static bool orthonormalise(const todai_tangent *tangent, double *const *history, double *growths)
{
    const size_t count = tangent->count;
    double *log_lengths = growths + count;
    double *triangle = tangent->kind == TODAI_TANGENT_ALIGNING ? log_lengths + count : NULL;
    if (!todai_vectors_factorise(tangent->kernel, history, count, tangent->entries, growths,
                                 triangle))
        return false;
    for (size_t k = 0; triangle && k < count; k++) {
        double squares = 0;
        for (size_t j = 0; j <= k; j++)
            squares += triangle[j * count + k] * triangle[j * count + k];
        const double length = sqrt(squares);
        for (size_t j = 0; j <= k; j++)
            triangle[j * count + k] /= length;
        log_lengths[k] += log(length);
    }
    return true;
}

toda_status todai_tangent_renormalise(const todai_tangent *tangent, double *const *history,
                                      double *values, toda_error *error)
{
    TODAI_TRY(check_finite(tangent, history, error));
    if (tangent->kind == TODAI_TANGENT_SINGLE)
        rescale(history, tangent->entries, &values[TODAI_TANGENT_LOG2_SCALE]);
    if (todai_tangent_is_orthonormal(tangent) &&
        !orthonormalise(tangent, history, values + TODAI_TANGENT_GROWTHS))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "the tangent vectors grew too unequally in %d steps to tell them apart; "
                          "use a smaller step",
                          (int)tangent->period);
    return TODA_OK;
}

static toda_status run(motion *m, double dt, uint64_t steps, toda_error *error)
{
    const toda_splitting *table = m->tangent->table;
    toda_frame *frame = m->frame;
    for (uint64_t age = frame->age + 1; age <= frame->age + steps; age++) {
        for (int i = 0; i < table->stages; i++) {
            drift(m, dt * table->drift[i]);
            kick(m, dt * table->kick[i]);
        }
        if (age % m->tangent->period == 0)
            TODAI_TRY(todai_tangent_renormalise(m->tangent, frame->history, frame->values, error));
    }
    return check_finite(m->tangent, frame->history, error);
}

toda_status todai_tangent_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error)
{
    const todai_tangent *tangent = self;
    if (frame->age == 0)
        todai_tangent_start(tangent, frame->history, frame->values, frame->time);
    todai_segment *segment = &((todai_frame *)frame)->segment;
    motion m = {tangent,
                frame,
                segment,
                {.segment = segment,
                 .x = frame->x,
                 .y = frame->y,
                 .force = frame->scratch[TODAI_TANGENT_FORCE]},
                frame->scratch[TODAI_TANGENT_BOND_CURVATURES],
                frame->scratch[TODAI_TANGENT_ONSITE_CURVATURES]};
    const bool flush = !todai_segment_has(segment, TODAI_TERM_CALLBACK);
    const todai_float_mode mode = flush ? todai_float_mode_enter() : 0;
    toda_error cause;
    const toda_status status = run(&m, dt, steps, &cause);
    if (flush)
        todai_float_mode_restore(mode);
    if (status != TODA_OK)
        return TODAI_FAIL(error, status, "in the step from t = %.15g, %.400s", frame->time,
                          cause.message);
    return TODA_OK;
}
