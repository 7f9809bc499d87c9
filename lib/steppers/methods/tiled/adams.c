/* The four-step Adams-Bashforth method.
 *
 * Its history is the rates of the last three steps, newest first, and holds for one dt only. After
 * a change of dt, three rk4 steps refill it, which keeps the order whatever the steps are. */
#include <string.h>

#include "steppers/methods/families.h"

enum { PAST = 3, CARRIES = 2 + 2 * PAST, SCRATCH = 10 };

/* The history values. */
enum { LAST_DT, STEPS_KNOWN, RESTARTED, VALUE_COUNT };

/* By how many past rates there are. */
static const double formulas[PAST + 1][PAST + 1] = {{1},
                                                    {3.0 / 2, -1.0 / 2},
                                                    {23.0 / 12, -16.0 / 12, 5.0 / 12},
                                                    {55.0 / 24, -59.0 / 24, 37.0 / 24, -9.0 / 24}};

typedef struct adams {
    todai_tiler tiler;
    bool euler_start, compensated, fused;
} adams;

static int steps_known(const double *values, double dt)
{
    const double known = values[STEPS_KNOWN];
    return values[LAST_DT] == dt && known >= 0 && known <= PAST ? (int)known : 0;
}

static bool is_restarted(const double *values, double dt)
{
    return values[RESTARTED] != 0 || (values[LAST_DT] != 0 && values[LAST_DT] != dt);
}

/* Leaves this step's rates in the first two scratch arrays. */
static void step_by_parts(todai_tile *tile, const todai_adams *past, double *const *carries,
                          int known, double dt)
{
    todai_segment_rhs(&tile->segment, tile->work[0], tile->work[1], tile->scratch[0],
                      tile->scratch[1]);
    double weights[PAST + 1];
    for (int j = 0; j <= known; j++)
        weights[j] = dt * formulas[known][j];
    for (int v = 0; v < 2; v++) {
        double *const *older = v ? past->past_y : past->past_x;
        const double *const rates[] = {tile->scratch[v], older[0], older[1], older[2]};
        todai_segment_accumulate(&tile->segment, tile->work[v], carries ? carries[v] : NULL,
                                 tile->scratch[2], (size_t)known + 1, weights, rates);
    }
}

static void rotate(double *arrays[PAST])
{
    double *newest = arrays[2];
    arrays[2] = arrays[1];
    arrays[1] = arrays[0];
    arrays[0] = newest;
}

/* Moves the contents of the rotated arrays back to where `work` names them. */
static void put_in_order(todai_tile *tile, double *const rotated[PAST], int variable)
{
    const size_t bytes = (size_t)tile->segment.count * sizeof(double);
    if (rotated[0] == tile->work[2 + variable])
        return;
    for (int j = 0; j < PAST; j++)
        memcpy(tile->scratch[j], rotated[j], bytes);
    for (int j = 0; j < PAST; j++)
        memcpy(tile->work[2 + 2 * j + variable], tile->scratch[j], bytes);
}

static todai_adams steady_weights(double dt)
{
    todai_adams past = {.weights = {0}};
    for (int j = 0; j <= PAST; j++)
        past.weights[j] = dt * formulas[PAST][j];
    return past;
}

/* A single step is not worth copying the history into a tile for. */
static bool run_directly(const void *self, todai_tile *tile, double dt, int steps)
{
    if (steps > 1 || !((const adams *)self)->fused || steps_known(tile->values, dt) < PAST)
        return false;
    todai_adams past = steady_weights(dt);
    for (int j = 0; j < PAST; j++) {
        past.past_x[j] = (double *)tile->in[2 + 2 * j];
        past.past_y[j] = (double *)tile->in[3 + 2 * j];
        past.next_x[j] = tile->out[2 + 2 * j];
        past.next_y[j] = tile->out[3 + 2 * j];
    }
    const todai_sweep sweep = todai_tile_sweep(tile, true, true, 0);
    tile->segment.kernels->adams_sweep(&sweep, &past);
    return true;
}

static void run(const void *self, todai_tile *tile, double dt, int steps)
{
    const adams *method = self;
    double *const *carries = method->compensated ? tile->work + CARRIES : NULL;
    const bool by_euler = method->euler_start && !is_restarted(tile->values, dt);
    const size_t bytes = (size_t)tile->segment.count * sizeof(double);
    todai_adams past = steady_weights(dt);
    for (int j = 0; j < PAST; j++) {
        past.past_x[j] = tile->work[2 + 2 * j];
        past.past_y[j] = tile->work[3 + 2 * j];
    }
    for (int known = steps_known(tile->values, dt); steps--; known += known < PAST) {
        if (known == PAST && method->fused) {
            const todai_sweep sweep = todai_tile_sweep(tile, false, false, steps);
            tile->segment.kernels->adams_sweep(&sweep, &past);
        } else {
            if (known == PAST || by_euler)
                step_by_parts(tile, &past, carries, known, dt);
            else
                todai_runge_kutta_step(&todai_rk4, tile, carries, dt);
            memcpy(past.past_x[PAST - 1], tile->scratch[0], bytes);
            memcpy(past.past_y[PAST - 1], tile->scratch[1], bytes);
        }
        rotate(past.past_x);
        rotate(past.past_y);
    }
    if (tile->segment.model) {
        put_in_order(tile, past.past_x, 0);
        put_in_order(tile, past.past_y, 1);
        return;
    }
    /* A tile's arrays are copied out from wherever `work` points. */
    for (int j = 0; j < PAST; j++) {
        tile->work[2 + 2 * j] = past.past_x[j];
        tile->work[3 + 2 * j] = past.past_y[j];
    }
}

toda_status todai_adams_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                toda_error *error)
{
    const toda_status status = todai_tiler_advance(self, frame, dt, steps, error);
    const uint64_t before = (uint64_t)steps_known(frame->values, dt), known = before + steps;
    /* An rk4 step takes three more forces than the one that is counted for every step. */
    if (!((const adams *)self)->euler_start || is_restarted(frame->values, dt))
        ((todai_frame *)frame)->segment.forces += 3 * ((known < PAST ? known : PAST) - before);
    frame->values[RESTARTED] = is_restarted(frame->values, dt);
    frame->values[STEPS_KNOWN] = known < PAST ? (double)known : PAST;
    frame->values[LAST_DT] = dt;
    return status;
}

/* The context says whether to start as the paper does. */
toda_status todai_adams_create(toda_setup *setup, toda_error *error)
{
    const bool compensated = setup->options->compensated;
    /* An rk4 step reaches two sites. */
    const adams method = {.tiler = {.run = run,
                                    .shortcut = run_directly,
                                    .reach = 2,
                                    .forces = 1,
                                    .history = 2 * PAST + (compensated ? 2 : 0),
                                    .scratch = SCRATCH,
                                    .hot_arrays = CARRIES},
                          .euler_start = *(const bool *)setup->self,
                          .compensated = compensated,
                          .fused = !compensated && todai_law_is_fusable(setup->lattice)};
    setup->storage.history_values = VALUE_COUNT;
    return todai_tiler_create(setup, &method.tiler, sizeof method, error);
}
