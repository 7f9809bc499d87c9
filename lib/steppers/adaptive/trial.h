/* A step that error control has yet to accept, as the searches for contacts see it. */
#ifndef TODAI_STEPPERS_ADAPTIVE_TRIAL_H
#define TODAI_STEPPERS_ADAPTIVE_TRIAL_H

#include "steppers/adaptive/path.h"
#include "steppers/plain/frame.h"

typedef struct todai_trial {
    const toda_lattice *lattice;
    const todai_frame *frame; /* holds its result */
    double dt, amplitude;
    double allowed;   /* the error that it may make */
    uint64_t *forces; /* the stepper's count */
} todai_trial;

/* The velocity of an entry at the step's start or end, times the step. Entry `count` is whatever
 * follows the last. */
static inline double todai_trial_travel(const todai_trial *step, ptrdiff_t entry, bool at_end)
{
    const toda_lattice *lattice = step->lattice;
    const bool is_beyond = entry == (ptrdiff_t)lattice->count;
    if ((lattice->model->terms & TODAI_TERM_DRIVEN_WALL) && (entry == 0 || is_beyond))
        return step->dt *
               todai_model_drive_rate(lattice->model, entry, lattice->time + at_end * step->dt);
    if (is_beyond && lattice->model->chain.ends != TODA_ENDS_PERIODIC)
        return 0;
    entry = is_beyond ? 0 : entry;
    return step->dt * (at_end ? step->frame->shown.y : step->frame->shown.start_y)[entry] *
           (lattice->inverse_masses ? lattice->inverse_masses[entry] : 1);
}

static inline todai_path todai_trial_bond(const todai_trial *step, ptrdiff_t bond)
{
    return (todai_path){
        step->frame->shown.start_x[bond], step->frame->shown.x[bond],
        todai_trial_travel(step, bond + 1, false) - todai_trial_travel(step, bond, false),
        todai_trial_travel(step, bond + 1, true) - todai_trial_travel(step, bond, true)};
}

#endif
