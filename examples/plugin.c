/* A plugin for the toda command, with Ralston's Runge-Kutta method of order 3 in (a, b):
 *
 *     toda check --plugin ./plugin.so
 *     toda bench --plugin ./plugin.so --method ralston3,rk4
 */
#include <toda/toda.h>

enum { STAGES = 3 };

static toda_status ralston3(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)self;
    (void)error;
    const double weights[STAGES][STAGES] = {
        {dt / 2}, {0, 3 * dt / 4}, {2 * dt / 9, dt / 3, 4 * dt / 9}};
    double *const *dx = frame->scratch, *const *dy = dx + STAGES, *const *trial = dy + STAGES;

    for (uint64_t step = 0; step < steps; step++) {
        double *x = frame->x, *y = frame->y;
        for (size_t i = 0; i < STAGES; i++) {
            toda_frame_rhs(frame, x, y, dx[i], dy[i]);
            x = i + 1 < STAGES ? trial[0] : frame->x;
            y = i + 1 < STAGES ? trial[1] : frame->y;
            toda_frame_combine(frame, x, frame->x, i + 1, weights[i], (const double *const *)dx);
            toda_frame_combine(frame, y, frame->y, i + 1, weights[i], (const double *const *)dy);
        }
    }
    return TODA_OK;
}

const toda_method *toda_plugin_method(size_t index)
{
    static const toda_method method = {.size = sizeof method,
                                       .name = "ralston3",
                                       .summary = "Ralston's third-order Runge-Kutta method",
                                       .order = 3,
                                       .variables = TODA_VARIABLES_AB,
                                       .storage = {.scratch_arrays = 2 * STAGES + 2},
                                       .advance = ralston3};
    return index == 0 ? &method : NULL;
}
