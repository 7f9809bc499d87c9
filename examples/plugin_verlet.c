/* A plugin for the toda command, with the position Verlet method. */
#include <toda/toda.h>

static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)self;
    (void)error;
    for (uint64_t i = 0; i < steps; i++) {
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
        toda_frame_kick(frame, dt, frame->x, frame->y);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

const toda_method *toda_plugin_method(size_t index)
{
    static const toda_method method = {.size = sizeof method,
                                       .name = "mine",
                                       .order = 2,
                                       .advance = advance,
                                       .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE};
    return index == 0 ? &method : NULL;
}
