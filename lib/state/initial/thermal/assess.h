/* What stands in the way of a Markov chain, judged from the model before any random number. */
#ifndef TODAI_INITIAL_THERMAL_ASSESS_H
#define TODAI_INITIAL_THERMAL_ASSESS_H

#include "state/initial/thermal/markov.h"

typedef struct todai_assessment {
    bool is_easy;           /* straight tents from rest converge in their 128 sweeps */
    bool has_traps;         /* wells that matter lie behind high barriers */
    bool has_slips;         /* q can wander without end, since bonds are periodic */
    bool strains_couplings; /* a coupling pulls at rest */
    double gap;             /* the greatest distance between neighbouring wells */
    double reach;           /* how far from the minimum a particle can be; may be infinite */
} todai_assessment;

/* Fills in the summands, the minimum and the symmetry. It refuses a chain with no Gibbs state. */
toda_status todai_markov_assess(todai_markov *markov, todai_assessment *found, toda_error *error);

#endif
