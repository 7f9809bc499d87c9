/* The pieces that users build their methods from. */
#include "steppers/plain/frame.h"

#include "kernels/float_mode.h"

/* Below this, changing the floating-point mode costs more than subnormal numbers could. */
enum { FLUSH_FROM = 256 };

/* Runs `statement` on `segment`. A user's potential keeps the caller's floating-point mode. */
#define ON_SEGMENT(frame, statement)                                                               \
    do {                                                                                           \
        todai_segment *segment = &((todai_frame *)(frame))->segment;                               \
        const bool flush = segment->count >= FLUSH_FROM && !segment->user;                         \
        const todai_float_mode mode = flush ? todai_float_mode_enter() : 0;                        \
        statement;                                                                                 \
        if (flush)                                                                                 \
            todai_float_mode_restore(mode);                                                        \
    } while (0)

void toda_frame_rhs(toda_frame *frame, const double *x, const double *y, double *dx, double *dy)
{
    ON_SEGMENT(frame, todai_segment_rhs(segment, x, y, dx, dy));
}

void toda_frame_force(toda_frame *frame, const double *x, double *force)
{
    ON_SEGMENT(frame, todai_segment_kick(segment, 1, x, NULL, force));
}

void toda_frame_kick(toda_frame *frame, double h, const double *x, double *y)
{
    ON_SEGMENT(frame, todai_segment_kick(segment, h, x, y, y));
}

void toda_frame_drift(toda_frame *frame, double h, double *x, const double *y)
{
    ON_SEGMENT(frame, todai_segment_drift(segment, h, x, y));
}

void toda_frame_combine(toda_frame *frame, double *sum, const double *base, size_t terms,
                        const double *weights, const double *const *arrays)
{
    ON_SEGMENT(frame, segment->kernels->combine(sum, base, terms, weights, arrays, segment->count));
}
