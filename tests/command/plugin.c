/* Methods for --plugin: Heun's, the same with a false claim, and one with a hostile name. */
#include <toda/toda.h>

static toda_status heun(void *self, toda_frame *frame, double dt, uint64_t steps, toda_error *error)
{
    (void)self, (void)error;
    double *const *s = frame->scratch;
    const double halves[] = {dt / 2, dt / 2};
    const double *x_slopes[] = {s[0], s[2]}, *y_slopes[] = {s[1], s[3]};
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_rhs(frame, frame->x, frame->y, s[0], s[1]);
        toda_frame_combine(frame, s[4], frame->x, 1, &dt, x_slopes);
        toda_frame_combine(frame, s[5], frame->y, 1, &dt, y_slopes);
        toda_frame_rhs(frame, s[4], s[5], s[2], s[3]);
        toda_frame_combine(frame, frame->x, frame->x, 2, halves, x_slopes);
        toda_frame_combine(frame, frame->y, frame->y, 2, halves, y_slopes);
    }
    return TODA_OK;
}

#define HEUN(its_name, its_order)                                                                  \
    {                                                                                              \
        .size = sizeof(toda_method), .name = (its_name), .order = (its_order),                     \
        .storage = {.scratch_arrays = 6}, .advance = heun                                          \
    }

const toda_method *toda_plugin_method(size_t index)
{
    static const toda_method methods[] = {HEUN("heun", 2), HEUN("boastful", 3),
                                          HEUN("=\"a,b\"_`>hit`<&", 2)};
    return index < sizeof methods / sizeof methods[0] ? &methods[index] : NULL;
}
