/* The pieces that users build their methods from. */
#include "steppers/plain/frame.h"

#include <math.h>
#include <string.h>

#include "kernels/float_mode.h"
#include "state/lattice/anchor.h"
#include "state/lattice/variables.h"
#include "steppers/driver/state.h"
#include "steppers/plain/added.h"
#include "steppers/plain/impulse.h"
#include "steppers/plain/linear.h"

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

static bool is_in_ab(toda_frame *frame)
{
    return private_side(frame)->stepper->method.variables == TODA_VARIABLES_AB;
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
    if (todai_centre_is_due(private_side(frame)->centre))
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

static void kick_any_chain(todai_segment *segment, double h, const double *x, double *y)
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

/* The slow paths of the moves are functions apart, so that the quick ones need no stack frame. */
#define APART static __attribute__((noinline))

APART void move_flushing(todai_frame *own, todai_strand_move move, double drift, double kick,
                         double *x, double *y)
{
    const todai_float_mode mode = todai_float_mode_enter();
    own->movers[move](&own->strand, drift, kick, x, y);
    todai_float_mode_restore(mode);
}

static void make_move(todai_frame *own, todai_strand_move move, double drift, double kick,
                      const double *x, const double *y)
{
    if (own->movers_flush)
        move_flushing(own, move, drift, kick, (double *)x, (double *)y);
    else
        own->movers[move](&own->strand, drift, kick, (double *)x, (double *)y);
}

APART void kick_in_parts(toda_frame *frame, double h, const double *x, double *y)
{
    todai_frame *own = private_side(frame);
    const todai_mover pull = own->movers[TODAI_STRAND_PULL];
    if (!pull) {
        ON_SEGMENT(frame, kick_any_chain(segment, h, x, y));
        return;
    }
    own->segment.forces++;
    const todai_float_mode mode = own->movers_flush ? todai_float_mode_enter() : 0;
    todai_segment_of_bonds(&own->segment, x, TODAI_SLOPE, own->segment.slopes);
    pull(&own->strand, 0, h, own->segment.slopes, y);
    if (own->movers_flush)
        todai_float_mode_restore(mode);
}

void toda_frame_kick(toda_frame *frame, double h, const double *x, double *y)
{
    todai_frame *own = private_side(frame);
    own->gave_force = true;
    if (!own->movers[TODAI_STRAND_KICK]) {
        kick_in_parts(frame, h, x, y);
        return;
    }
    own->segment.forces++;
    make_move(own, TODAI_STRAND_KICK, 0, h, x, y);
}

APART void drift_any_chain(toda_frame *frame, double h, double *x, const double *y)
{
    ON_SEGMENT(frame, todai_segment_drift(segment, h, x, y));
}

void toda_frame_drift(toda_frame *frame, double h, double *x, const double *y)
{
    todai_frame *own = private_side(frame);
    if (todai_centre_is_due(own->centre))
        todai_centre_drift(own->centre, h, x, y);
    if (own->movers[TODAI_STRAND_DRIFT])
        make_move(own, TODAI_STRAND_DRIFT, h, 0, x, y);
    else
        drift_any_chain(frame, h, x, y);
}

void toda_frame_drift_kick(toda_frame *frame, double drift, double kick, double *x, double *y)
{
    todai_frame *own = private_side(frame);
    if (!own->movers[TODAI_STRAND_DRIFT_KICK]) {
        toda_frame_drift(frame, drift, x, y);
        toda_frame_kick(frame, kick, x, y);
        return;
    }
    own->gave_force = true;
    own->segment.forces++;
    if (todai_centre_is_due(own->centre))
        todai_centre_drift(own->centre, drift, x, y);
    make_move(own, TODAI_STRAND_DRIFT_KICK, drift, kick, x, y);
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
    if (is_in_ab(frame))
        refuse(frame, "asks for the force's Jacobian, which needs the variables (q, p)", product);
    else
        ON_SEGMENT(frame, todai_segment_jacobian(segment, x, v, product));
}

static void of_bonds(toda_frame *frame, const double *x, todai_order order, double *out)
{
    ON_SEGMENT(frame, todai_segment_of_bonds(segment, x, order, out));
    for (size_t i = frame->sites; i < frame->count; i++)
        out[i] = 0;
}

void toda_frame_tensions(toda_frame *frame, const double *x, double *tensions)
{
    private_side(frame)->segment.forces++;
    of_bonds(frame, x, TODAI_SLOPE, tensions);
    /* The law of (a, b) gives a^2 - 1/4. */
    if (is_in_ab(frame))
        ON_SEGMENT(frame, segment->kernels->combine(tensions, NULL, 1, &(double){-4},
                                                    &(const double *){tensions}, segment->count));
}

void toda_frame_bond_energies(toda_frame *frame, const double *x, double *energies)
{
    if (is_in_ab(frame))
        refuse(frame, "asks for the bonds' energies, which needs the variables (q, p)", energies);
    else
        of_bonds(frame, x, TODAI_ENERGY, energies);
}

void toda_frame_force_of_tensions(toda_frame *frame, const double *tensions, double *force)
{
    const todai_frame *own = private_side(frame);
    const size_t bonds = (size_t)todai_segment_bonds(&own->segment);
    memcpy(own->segment.slopes, tensions, bonds * sizeof *tensions);
    if (bonds < frame->sites)
        own->segment.slopes[bonds] = 0;
    /* b is -p / 2. */
    ON_SEGMENT(frame, todai_segment_pull(segment, is_in_ab(frame) ? -0.5 : 1, NULL, force));
    /* The bond outside the window is at rest, whatever tension that means to the method. */
    if (own->stepper->lattice->model->chain.ends == TODA_ENDS_INFINITE && frame->sites)
        force[0] = 0;
}

/* Without the flag, it fails the step and returns NULL. */
static todai_linear *linear_part(toda_frame *frame, double *out, double *other_out)
{
    static const char what[] =
        "asks for the linear part of the force, which needs TODA_METHOD_NEEDS_LINEAR";
    todai_linear *linear = private_side(frame)->stepper->plain.linear;
    if (!linear) {
        refuse(frame, what, out);
        refuse(frame, what, other_out);
    }
    return linear;
}

void toda_frame_split_force(toda_frame *frame, const double *x, double *linear, double *rest)
{
    const todai_linear *part = linear_part(frame, linear, rest);
    if (part && linear)
        ON_SEGMENT(frame, todai_linear_kick(part, segment, 1, x, NULL, linear));
    if (!part || !rest)
        return;
    toda_frame_force(frame, x, rest);
    ON_SEGMENT(frame, todai_linear_kick(part, segment, -1, x, rest, rest));
}

void toda_frame_linear_flow(toda_frame *frame, double h, double *x, double *y)
{
    todai_frame *own = private_side(frame);
    todai_linear *part = linear_part(frame, x, y);
    if (!part)
        return;
    /* A watched chain has no on-site potential, so its centre only drifts. */
    if (todai_centre_is_due(own->centre))
        todai_centre_drift(own->centre, h, x, y);
    double *const *work =
        frame->scratch + own->stepper->storage.scratch_arrays - TODAI_LINEAR_ARRAYS;
    bool is_done = false;
    ON_SEGMENT(frame, is_done = todai_linear_flow(part, segment, h, x, y, work));
    if (!is_done)
        refuse(frame,
               "asks for a linear flow of over 1e5 radians, which needs normal modes, and a chain "
               "that is uniform or has at most 256 particles",
               x);
}
