#include "steppers/driver/attempt.h"

#include <math.h>
#include <string.h>

#include "core/status.h"
#include "steppers/driver/follow.h"
#include "steppers/engine/engine.h"
#include "steppers/methods/tiled/tiles.h"

/* Long enough to hide the copy for rolling back, and short enough to poll several times a second.
 */
static uint64_t batch_on_frames(const toda_stepper *stepper, bool is_polled)
{
    const toda_lattice *lattice = stepper->lattice;
    const ptrdiff_t count = (ptrdiff_t)lattice->count;
    if (stepper->method.flags & TODA_METHOD_ADAPTIVE)
        return 1;
    if (!stepper->tiling.reach)
        return (uint64_t)todai_clamp((1 << 18) / count, is_polled ? 1 : 64, 1024);
    const ptrdiff_t batch = (ptrdiff_t)todai_tiler_batch(lattice, stepper->tiling);
    const ptrdiff_t polled =
        (todai_law_is_fusable(lattice) ? 1 << 27 : 1 << 22) / count / stepper->tiling.reach;
    return (uint64_t)(is_polled ? todai_clamp(polled, 1, batch) : batch);
}

uint64_t todai_stepper_batch(const toda_stepper *stepper, double dt, bool is_polled)
{
    const uint64_t batch = stepper->engine ? todai_engine_batch(stepper, is_polled)
                                           : batch_on_frames(stepper, is_polled);
    const uint64_t most =
        stepper->engine ? stepper->plain.longest_call : todai_plain_batch(stepper);
    return todai_window_steps_left(stepper, dt, batch < most ? batch : most);
}

static void fill_frame(toda_stepper *stepper, todai_frame *frame)
{
    const toda_lattice *lattice = stepper->lattice;
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    const size_t kept = stepper->storage.history_arrays;
    double **arrays = stepper->frame_arrays;
    for (size_t i = 0; i < 2 * kept + stepper->storage.scratch_arrays; i++)
        arrays[i] = stepper->planes[i] + offset;
    memcpy(stepper->next_values, stepper->values, stepper->storage.history_values * sizeof(double));
    frame->shown = (toda_frame){.size = sizeof(toda_frame),
                                .count = lattice->count,
                                .first = lattice->first,
                                .x = lattice->next_x + offset,
                                .y = lattice->next_y + offset,
                                .history = arrays + kept,
                                .values = stepper->next_values,
                                .scratch = arrays + 2 * kept,
                                .start_x = lattice->x + offset,
                                .start_y = lattice->y + offset,
                                .start_history = (const double *const *)arrays,
                                .time = lattice->time,
                                .step = lattice->steps,
                                .age = stepper->progress.age,
                                .error_power = stepper->error_power};
}

toda_status todai_stepper_attempt(toda_stepper *stepper, double dt, uint64_t steps,
                                  todai_frame *frame, toda_error *error)
{
    fill_frame(stepper, frame);
    const toda_status status = todai_plain_call(stepper, frame, dt, steps, error);
    stepper->plain.forces += frame->segment.forces;
    TODAI_TRY(status);
    return todai_window_check_edges(stepper, error);
}

static void exchange(double **one, double **other)
{
    double *kept = *one;
    *one = *other;
    *other = kept;
}

void todai_stepper_accept(toda_stepper *stepper, const todai_anchor *anchor)
{
    toda_lattice *lattice = stepper->lattice;
    exchange(&lattice->x, &lattice->next_x);
    exchange(&lattice->y, &lattice->next_y);
    for (size_t i = 0; i < stepper->storage.history_arrays; i++)
        exchange(&stepper->history[i], &stepper->next_history[i]);
    exchange(&stepper->values, &stepper->next_values);
    lattice->anchor = *anchor;
}

void todai_stepper_commit(toda_stepper *stepper, const todai_anchor *anchor, double dt,
                          uint64_t steps, double time)
{
    todai_stepper_accept(stepper, anchor);
    todai_stepper_count(stepper, dt, steps, time);
}

toda_lattice todai_stepper_preview(const toda_stepper *stepper, const todai_frame *frame,
                                   double time)
{
    toda_lattice preview = *stepper->lattice;
    preview.x = preview.next_x;
    preview.y = preview.next_y;
    preview.anchor = frame->anchor;
    preview.time = time;
    return preview;
}
