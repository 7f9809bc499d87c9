#include "steppers/driver/follow.h"

#include <math.h>

#include "core/status.h"
#include "model/chain.h"
#include "steppers/engine/engine.h"
#include "steppers/methods/families.h"

/* Between refits sound crosses at most SOUND_SITES, and a soliton under two sites in a stable
 * step, so neither crosses the margin. */
enum { MARGIN = 64, STEPS_PER_FIT = 32, SOUND_SITES = 8 };

/* Relative to the amplitude: what is dropped outside the margin, and what an edge may feel. */
#define NEGLIGIBLE 0x1p-100
#define EDGE_LIMIT 0x1p-46

static bool is_infinite(const toda_stepper *stepper)
{
    return stepper->lattice->model->chain.ends == TODA_ENDS_INFINITE;
}

static bool is_due(const toda_stepper *stepper, uint64_t steps, double time)
{
    return steps >= STEPS_PER_FIT || time * stepper->sound_speed >= SOUND_SITES;
}

static todai_span disturbed(const toda_lattice *lattice, double threshold)
{
    const double *x = lattice->x + todai_lattice_offset(lattice);
    const double *y = lattice->y + todai_lattice_offset(lattice);
    todai_span span = {0, (ptrdiff_t)lattice->count};
    while (span.from < span.to && fabs(x[span.from]) + fabs(y[span.from]) <= threshold)
        span.from++;
    while (span.from < span.to && fabs(x[span.to - 1]) + fabs(y[span.to - 1]) <= threshold)
        span.to--;
    /* A lattice at rest keeps its window in place. */
    const ptrdiff_t middle = (ptrdiff_t)lattice->count / 2;
    return span.from < span.to ? span : (todai_span){middle, middle};
}

/* A splitting's kept force is wrong at an edge that has moved. */
static void forget_force(toda_stepper *stepper)
{
    if (todai_method_splitting(&stepper->method) && stepper->storage.history_values)
        stepper->values[TODAI_FORCE_IS_KEPT] = 0;
}

static toda_status follow(toda_stepper *stepper, toda_error *error)
{
    todai_progress *progress = &stepper->progress;
    toda_lattice *lattice = stepper->lattice;
    if (!is_infinite(stepper))
        return TODA_OK;
    TODAI_TRY(todai_stepper_match_layout(stepper, error));
    if (!is_due(stepper, progress->window_steps, progress->window_time))
        return TODA_OK;
    todai_lattice_refresh(lattice);
    if (progress->amplitude == 0)
        progress->amplitude = todai_stepper_amplitude(stepper);

    const todai_span span = disturbed(lattice, NEGLIGIBLE * progress->amplitude);
    const int64_t first = todai_align_down(lattice->first + span.from - MARGIN);
    const size_t count = (size_t)(todai_align_up(lattice->first + span.to + MARGIN) - first);
    if (first != lattice->first || count != lattice->count) {
        TODAI_TRY(todai_check_sites(first, count, error));
        const toda_lattice before = *lattice;
        TODAI_TRY(todai_lattice_set_window(lattice, first, count, error));
        for (size_t i = 0; i < 2 * stepper->storage.history_arrays && stepper->planes[i]; i++)
            todai_plane_trim(stepper->planes[i], &before, first, count);
        forget_force(stepper);
        TODAI_TRY(todai_engine_follow(stepper, before.first, before.count, error));
    }
    progress->window_steps = 0;
    progress->window_time = 0;
    return todai_stepper_match_layout(stepper, error);
}

toda_status todai_stepper_prepare(toda_stepper *stepper, toda_error *error)
{
    if (!todai_stepper_is_current(stepper))
        TODAI_TRY(todai_stepper_start_afresh(stepper, error));
    /* A step on frames is written over q. An engine may start from q, and so keeps small tails. */
    if (!stepper->engine)
        stepper->lattice->q_cached = false;
    return follow(stepper, error);
}

uint64_t todai_window_steps_left(const toda_stepper *stepper, double dt, uint64_t wanted)
{
    if (!is_infinite(stepper))
        return wanted;
    const todai_progress *progress = &stepper->progress;
    uint64_t steps = 1;
    double time = progress->window_time + fabs(dt);
    for (; steps < wanted && !is_due(stepper, progress->window_steps + steps, time); steps++)
        time += fabs(dt);
    return steps;
}

void todai_window_count_steps(toda_stepper *stepper, double dt, uint64_t steps)
{
    /* One by one, so that the rounding does not depend on the batch. */
    for (uint64_t i = 0; is_infinite(stepper) && i < steps; i++) {
        stepper->progress.window_steps++;
        stepper->progress.window_time += fabs(dt);
    }
}

double todai_window_longest_step(const toda_stepper *stepper)
{
    return is_infinite(stepper) && stepper->sound_speed > 0 ? SOUND_SITES / stepper->sound_speed
                                                            : INFINITY;
}

bool todai_window_edges_are_quiet(const toda_stepper *stepper, double size)
{
    return size <= EDGE_LIMIT * stepper->progress.amplitude;
}

toda_status todai_window_fail(const toda_stepper *stepper, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                      "%s moved a wave over %d sites in one step from t = %.15g, too far for the "
                      "infinite lattice; use a smaller step or a finite chain",
                      stepper->method.name, MARGIN, stepper->lattice->time);
}

toda_status todai_window_check_edges(const toda_stepper *stepper, toda_error *error)
{
    if (!is_infinite(stepper))
        return TODA_OK;
    const toda_lattice *lattice = stepper->lattice;
    const ptrdiff_t left = todai_lattice_offset(lattice),
                    right = left + (ptrdiff_t)lattice->count - 1;
    const double *x = lattice->next_x, *y = lattice->next_y;
    const double size = fabs(x[left]) + fabs(y[left]) + fabs(x[right]) + fabs(y[right]);
    return todai_window_edges_are_quiet(stepper, size) ? TODA_OK
                                                       : todai_window_fail(stepper, error);
}

bool todai_window_refit_early(toda_stepper *stepper)
{
    if (!is_infinite(stepper) || stepper->progress.window_steps == 0)
        return false;
    stepper->progress.window_steps = STEPS_PER_FIT;
    return true;
}

toda_status toda_stepper_crop(toda_stepper *stepper, int64_t first, size_t count, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    toda_lattice *lattice = stepper->lattice;
    if (!is_infinite(stepper))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "only the infinite lattice can be cropped");
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    TODAI_TRY(todai_check_sites(first, count, error));
    TODAI_TRY(todai_stepper_prepare(stepper, error));
    toda_lattice_get(lattice, TODA_VIEW_QP, first, 1, &lattice->anchor.left, NULL, NULL);
    todai_plane_trim(lattice->x, lattice, first, count);
    todai_plane_trim(lattice->y, lattice, first, count);
    for (size_t i = 0; i < stepper->storage.history_arrays; i++)
        todai_plane_trim(stepper->history[i], lattice, first, count);
    forget_force(stepper);
    lattice->q_cached = false;
    stepper->health.has_baseline = false;
    todai_engine_unload(stepper);
    stepper->revision = ++lattice->revision;
    return TODA_OK;
}
