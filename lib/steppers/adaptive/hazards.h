/* Finds the first kink, jump or hidden rise of a model's formulas within a step. */
#ifndef TODAI_STEPPERS_ADAPTIVE_HAZARDS_H
#define TODAI_STEPPERS_ADAPTIVE_HAZARDS_H

#include "steppers/adaptive/trial.h"

/* One allocation, for one stepper. */
typedef struct todai_hazards {
    unsigned of_bonds, of_all; /* sums of todai_hazard */
    bool may_jump;
    unsigned stalled_steps; /* in a row, which have hardly moved the state */
    double safe_amplitude;  /* no step from a state whose entries are within this can meet one */
    todai_reach *nodes;
    size_t term_count;
    struct todai_hazardous_term *terms;
} todai_hazards;

/* Gives NULL for a model that has none. */
toda_status todai_hazards_new(todai_hazards **hazards, const toda_lattice *lattice,
                              toda_error *error);

/* For a method with a fixed step, which locates nothing: warns if a user's formula has a kink or a
 * jump that lowers its order. */
void todai_warn_of_kinks(const toda_lattice *lattice, const toda_method *method);

/* The part of the step that meets no hazard, or in which the force concerned changes too little to
 * matter. */
double todai_hazards_clear_part(const todai_hazards *hazards, const todai_trial *step);

#endif
