/* BAOAB (Leimkuhler and Matthews, 2013): Verlet with the baths' exact flow in mid-drift. */
#include <math.h>

#include "core/random.h"
#include "lattice/anchor.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/families.h"

/* Keeps a bath's noise apart from initial data made with the same seed. */
#define BATH_STREAMS (UINT64_C(1) << 62)

/* Returns the momentum that the baths gave. */
static double bathe(const toda_stepper *stepper, toda_frame *frame, double dt, uint64_t step)
{
    const toda_stepper_options *options = &stepper->options;
    const double *inverse_masses = stepper->lattice->inverse_masses;
    double impulse = 0, friction = -1, loss = 0;
    for (size_t i = 0; i < options->bath_count; i++) {
        const toda_bath *bath = &options->baths[i];
        if (bath->friction != friction) {
            friction = bath->friction;
            loss = -expm1(-friction * fabs(dt));
        }
        const ptrdiff_t entry = bath->site - frame->first;
        const double variance =
            loss * (2 - loss) * bath->temperature / (inverse_masses ? inverse_masses[entry] : 1);
        const double noise =
            todai_random_normal(options->seed, BATH_STREAMS + (uint64_t)bath->site, step);
        const double change = sqrt(variance) * noise - loss * frame->y[entry];
        frame->y[entry] += change;
        impulse += change;
    }
    return impulse;
}

toda_status todai_langevin_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                   toda_error *error)
{
    (void)self, (void)error;
    todai_frame *private_frame = (todai_frame *)frame;
    const toda_stepper *stepper = private_frame->stepper;
    const todai_progress *progress = &stepper->progress;
    const double mass = todai_lattice_total_mass(stepper->lattice), half = dt / 2;
    const double *force = frame->history[0];
    if (frame->age == 0)
        toda_frame_force(frame, frame->x, frame->history[0]);
    for (uint64_t i = 0; i < steps; i++) {
        toda_frame_combine(frame, frame->y, frame->y, 1, &half, &force);
        toda_frame_drift(frame, half, frame->x, frame->y);
        const double impulse = bathe(stepper, frame, dt, frame->step + i);
        if (impulse != 0)
            todai_anchor_push(&private_frame->anchor,
                              progress->run_origin + ((double)(progress->run_steps + i) + 0.5) * dt,
                              impulse / mass);
        toda_frame_drift(frame, half, frame->x, frame->y);
        toda_frame_force(frame, frame->x, frame->history[0]);
        toda_frame_combine(frame, frame->y, frame->y, 1, &half, &force);
    }
    return TODA_OK;
}
