/* A short run on a copy of a lattice, and what it does to the energy. */
#ifndef TODAI_CHOICE_TRIAL_H
#define TODAI_CHOICE_TRIAL_H

#include <stdbool.h>
#include <toda/choice.h>

/* The run that is being planned. */
typedef struct todai_job {
    toda_goal goal;               /* with its defaults filled in */
    toda_stepper_options options; /* the caller's */
    double start, span;           /* the span is positive */
    double direction;             /* 1 or -1 */
    double sites;                 /* on average over the run */
    bool conserves, has_baths;
    bool is_smooth; /* whether the forces are known to have no kink */
    /* The length of a run of one chain whose work the trials may take their shares of. */
    double allowance;
    double frequency;    /* the highest that has been seen */
    double energy;       /* the largest in size that has been seen */
    double first_energy; /* the larger of its size and the kinetic energy, at the start */
    double fraction;     /* of the trials, for the caller's progress function */
} todai_job;

/* A method with its step, or if it is adaptive, its tolerance. */
typedef struct todai_pace {
    const toda_method *method;
    double dt, tolerance;
    bool compensated;
} todai_pace;

typedef struct todai_outcome {
    double length; /* in time */
    double steps;
    double scale; /* of the energy */
    double peak;  /* the largest error of the energy; infinite if the trial broke down */
    double walk;  /* the range of its running mean */
} todai_outcome;

/* A copy of a lattice with a stepper of its own. */
typedef struct todai_runner {
    toda_lattice *lattice;
    toda_stepper *stepper;
    double dt;
} todai_runner;

/* The runner must be closed even if this fails. */
toda_status todai_runner_open(todai_runner *runner, const todai_job *job, const toda_lattice *from,
                              todai_pace pace, toda_error *error);
void todai_runner_close(todai_runner *runner);

/* Goes on by `length`. The energy is NaN if the steps broke down, which is no failure. */
toda_status todai_runner_go(todai_runner *runner, const todai_job *job, double length,
                            double *energy, toda_error *error);

/* Where the energy is not conserved, its error is taken against a finer run. */
toda_status todai_try(const todai_job *job, const toda_lattice *from, todai_pace pace,
                      double length, todai_outcome *outcome, toda_error *error);

#endif
