#include "steppers/plain/moves.h"

#include <string.h>

#include "steppers/plain/added.h"
#include "steppers/plain/impulse.h"

static void add(const todai_moves *moves, double *sum, double *carry, double weight,
                const double *terms)
{
    todai_segment_accumulate(moves->segment, sum, carry, moves->spare, 1, &weight, &terms);
}

/* The exact flow of dq/dt = p / m and dp/dt = -g p. */
static void drift_with_damping(const todai_moves *moves, double h)
{
    const todai_segment *segment = moves->segment;
    double *path = todai_segment_work(segment, TODAI_WORK_STAGE);
    double *change = todai_segment_work(segment, TODAI_WORK_RATE);
    todai_added_damped_times(segment, h, path);
    segment->kernels->multiply(path, moves->y, segment->count);
    todai_segment_stretch(segment, 1, path, NULL, change);
    change[todai_segment_sites(segment) + TODAI_CLOCK_ENTRY] *= h;
    add(moves, moves->x, moves->carry_x, 1, change);
    memset(change, 0, (size_t)segment->count * sizeof *change);
    todai_added_damping(segment, path, change);
    add(moves, moves->y, moves->carry_y, 1, change);
}

void todai_moves_drift(todai_moves *moves, double h)
{
    const todai_segment *segment = moves->segment;
    if (h == 0)
        return;
    if (todai_segment_has(segment, TODAI_TERM_DAMPING)) {
        drift_with_damping(moves, h);
    } else if (moves->carry_x) {
        todai_segment_stretch(segment, h, moves->y, NULL, moves->spare);
        segment->kernels->add_compensated(moves->x, moves->carry_x, moves->spare, segment->count);
    } else {
        todai_segment_stretch(segment, h, moves->y, moves->x, moves->x);
    }
    moves->force_is_current = moves->correction_is_current = false;
}

static void find_force(todai_moves *moves)
{
    if (!moves->force_is_current)
        todai_segment_kick(moves->segment, 1, moves->x, NULL, moves->force);
    moves->force_is_current = true;
}

void todai_moves_kick(todai_moves *moves, double h)
{
    if (h == 0)
        return;
    if (todai_forces_read_momenta(moves->segment->model)) {
        double *impulse = todai_segment_work(moves->segment, TODAI_WORK_IMPULSE);
        todai_segment_impulse(moves->segment, h, moves->x, moves->y, false, impulse);
        add(moves, moves->y, moves->carry_y, 1, impulse);
        return;
    }
    find_force(moves);
    add(moves, moves->y, moves->carry_y, h, moves->force);
}

void todai_moves_correct(todai_moves *moves, double h)
{
    if (h == 0)
        return;
    find_force(moves);
    if (!moves->correction_is_current)
        todai_segment_corrector(moves->segment, moves->x, moves->force, moves->correction);
    moves->correction_is_current = true;
    add(moves, moves->y, moves->carry_y, h, moves->correction);
}

void todai_moves_step(todai_moves *moves, const toda_splitting *table, double dt)
{
    const double correction = table->corrector * dt * dt * dt;
    todai_moves_correct(moves, correction);
    for (int i = 0; i < table->stages; i++) {
        todai_moves_drift(moves, dt * table->drift[i]);
        todai_moves_kick(moves, dt * table->kick[i]);
    }
    todai_moves_correct(moves, correction);
}
