/* The pieces that users build their methods from. */
#include "steppers/plain/frame.h"

#include <math.h>

#include "kernels/float_mode.h"
#include "lattice/anchor.h"
#include "lattice/variables.h"
#include "steppers/driver/state.h"
#include "steppers/plain/added.h"
#include "steppers/plain/impulse.h"

/* Below this, changing the floating-point mode costs more than subnormal numbers could. */
enum { FLUSH_FROM = 256 };

/* Runs `statement` on `segment`. A user's functions keep the caller's floating-point mode. */
#define ON_SEGMENT(frame, statement)                                                               \
    do {                                                                                           \
        todai_segment *segment = &private_side(frame)->segment;                                    \
        const bool flush = segment->count >= FLUSH_FROM &&                                         \
                           !todai_segment_has(segment, TODAI_TERM_CALLBACK | TODAI_TERM_HOOK);     \
        const todai_float_mode mode = flush ? todai_float_mode_enter() : 0;                        \
        statement;                                                                                 \
        if (flush)                                                                                 \
            todai_float_mode_restore(mode);                                                        \
    } while (0)

static todai_frame *private_side(toda_frame *frame)
{
    return (todai_frame *)frame;
}

/* Fails the step; `what` follows the method's name in the message. */
static void refuse(toda_frame *frame, const char *what, double *out)
{
    todai_segment_fail(&private_side(frame)->segment,
                       (todai_fault){TODA_ERROR_UNSUPPORTED, 0, what});
    for (size_t i = 0; out && i < frame->count; i++)
        out[i] = NAN;
}

void toda_frame_rhs(toda_frame *frame, const double *x, const double *y, double *dx, double *dy)
{
    private_side(frame)->gave_force = true;
    if (private_side(frame)->centre)
        todai_centre_rhs(private_side(frame)->centre, y, dx);
    ON_SEGMENT(frame, todai_segment_rhs(segment, x, y, dx, dy));
}

void toda_frame_force(toda_frame *frame, const double *x, double *force)
{
    private_side(frame)->gave_force = true;
    if (todai_segment_has(&private_side(frame)->segment, TODAI_TERM_DAMPING))
        refuse(frame, "takes the force to depend on q alone, but the chain has damping", force);
    else
        ON_SEGMENT(frame, todai_segment_kick(segment, 1, x, NULL, force));
}

static void kick(todai_segment *segment, double h, const double *x, double *y)
{
    const bool damps = todai_segment_has(segment, TODAI_TERM_DAMPING);
    if (!damps && !todai_forces_read_momenta(segment->model)) {
        todai_segment_kick(segment, h, x, y, y);
        return;
    }
    double *impulse = todai_segment_work(segment, TODAI_WORK_IMPULSE);
    todai_segment_impulse(segment, h, x, y, damps, impulse);
    segment->kernels->combine(y, y, 1, &(double){1}, &(const double *){impulse}, segment->count);
}

void toda_frame_kick(toda_frame *frame, double h, const double *x, double *y)
{
    private_side(frame)->gave_force = true;
    ON_SEGMENT(frame, kick(segment, h, x, y));
}

void toda_frame_drift(toda_frame *frame, double h, double *x, const double *y)
{
    if (private_side(frame)->centre)
        todai_centre_drift(private_side(frame)->centre, h, x, y);
    ON_SEGMENT(frame, todai_segment_drift(segment, h, x, y));
}

void toda_frame_combine(toda_frame *frame, double *sum, const double *base, size_t terms,
                        const double *weights, const double *const *arrays)
{
    if (private_side(frame)->centre)
        todai_centre_combine(private_side(frame)->centre, sum, base, terms, weights, arrays);
    ON_SEGMENT(frame, segment->kernels->combine(sum, base, terms, weights, arrays, segment->count));
}

double toda_frame_time(toda_frame *frame, const double *x)
{
    const todai_frame *own = private_side(frame);
    if (own->segment.extra && (own->stepper->method.flags & TODA_METHOD_NEEDS_Q))
        return todai_segment_time(&own->segment, x);
    refuse(frame, "asks for the time, which needs TODA_METHOD_NEEDS_Q and a finite chain", NULL);
    return NAN;
}

void toda_frame_displacements(toda_frame *frame, const double *x, double *q)
{
    const todai_segment *segment = &private_side(frame)->segment;
    const toda_stepper *stepper = private_side(frame)->stepper;
    const toda_lattice *lattice = stepper->lattice;
    if (!(stepper->method.flags & TODA_METHOD_NEEDS_Q)) {
        refuse(frame, "asks for q, which needs TODA_METHOD_NEEDS_Q", q);
        return;
    }
    const size_t sites = frame->sites;
    double here = segment->extra ? x[sites + TODAI_ORIGIN_ENTRY] : todai_anchor_origin(lattice);
    todai_convert_bonds(q, x, sites, lattice->form, TODA_VIEW_STRAIN);
    for (size_t i = 0; i < frame->count; i++) {
        const double strain = i < sites ? q[i] : 0;
        q[i] = i < sites ? here : 0;
        here += strain;
    }
    if (todai_segment_has(segment, TODAI_TERM_DRIVEN_WALL))
        q[0] += todai_model_drive(segment->model, 0, todai_segment_time(segment, x));
}

void toda_frame_velocities(toda_frame *frame, const double *y, double *velocities)
{
    const todai_segment *segment = &private_side(frame)->segment;
    todai_convert_motions(velocities, y, frame->sites, private_side(frame)->stepper->lattice->form,
                          TODA_VIEW_STRAIN);
    if (segment->medium.inverse_masses)
        segment->kernels->multiply(velocities, segment->medium.inverse_masses,
                                   (ptrdiff_t)frame->sites);
    if (segment->medium.particles.from)
        velocities[0] = 0;
    for (size_t i = frame->sites; i < frame->count; i++)
        velocities[i] = 0;
}

void toda_frame_jacobian(toda_frame *frame, const double *x, const double *v, double *product)
{
    if (private_side(frame)->stepper->method.variables == TODA_VARIABLES_AB)
        refuse(frame, "asks for the force's Jacobian, which needs the variables (q, p)", product);
    else
        ON_SEGMENT(frame, todai_segment_jacobian(segment, x, v, product));
}
