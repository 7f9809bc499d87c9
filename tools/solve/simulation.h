/* toda solve with a stepping method: one chain, or an ensemble, on its way to a time. */
#ifndef TOOLS_SIMULATION_H
#define TOOLS_SIMULATION_H

#include "common/draws.h"
#include "common/progress.h"
#include "solve/results.h"
#include "solve/sampling.h"

/* The members that run together. Where only their means are wanted, an ensemble runs as several
 * batches, one after the other, so that memory does not grow with it. */
typedef struct batch {
    size_t first, size;      /* On all ranks, counted from the ensemble's first member. */
    size_t own_first, count; /* This rank's share, which may be empty. */
    toda_lattice **lattices; /* NULL if the ensemble owns them. */
    toda_ensemble *ensemble; /* NULL for an empty share. */
    bool *has_failed;
    size_t samples; /* How many have been taken. */
} batch;

typedef struct checkpoint_plan {
    const char *path; /* Or NULL. */
    double interval;  /* In seconds. */
    double last_try;
    bool has_saved;
    bool has_failed; /* At the last try. */
    bool lacks_rows; /* Whether the last save came before the first rows of --output. */
} checkpoint_plan;

typedef struct simulation {
    char *title;
    double start; /* Where this command took it up. */
    double time;
    double dt; /* Positive, or 0 for an adaptive method that is free to choose. */
    int threads;
    bool is_resumed;
    bool start_is_due; /* Whether the state at hand has yet to be sampled. */

    /* The one chain. For an ensemble, a copy of a member that is never stepped. */
    toda_lattice *lattice;
    toda_stepper *stepper;
    const toda_method *method;
    toda_method *tangent; /* The method, if it had to be made; or NULL. */

    size_t members;        /* On all ranks; 0 for one chain. */
    uint64_t first_member; /* The number of the first. */
    toda_lattice *common;  /* What the members start from, before anything is drawn; or NULL. */
    random_data draws;
    batch current;
    size_t resumed_member; /* The first of the batch at which this command took it up. */
    size_t failures;       /* In the batches before it, on all ranks. */

    sampling samples;
    results results;
    checkpoint_plan checkpoint;
    progress meter;
    double fraction; /* Of this command's work that is done. */
    double last_flush;
    double *row;        /* Room for one chain's sample. */
    bool is_stopping;   /* For a signal. */
    bool call_may_stop; /* Whether a signal may cut a long call on a lattice short. */
} simulation;

/* setup.c: makes `lattice`, `stepper` and `common` from the flags. */
void simulation_create(simulation *run);

/* setup.c: reads --members, --first-member and --threads. */
void simulation_read_size(simulation *run);

/* setup.c: the method that also carries the tangent vectors that the output needs; NULL if it
 * needs none. */
toda_method *simulation_tangent_method(const toda_method *splitting);

/* setup.c: the seed of the steppers' noise for the ensemble's member `index`, if they have any. */
uint64_t simulation_seed(const simulation *run, const toda_stepper_options *options, size_t index);

/* watch.c: makes long calls on a lattice show their progress, and stop if `call_may_stop`. */
void simulation_watch_calls(simulation *run, toda_lattice *lattice);

/* watch.c: shows progress, and sends on the rows that have waited long enough. */
void simulation_show(simulation *run, double fraction);

/* watch.c: the run's event, as a toda_event_fn whose context is the simulation. */
int simulation_event(const toda_lattice *lattice, double *value, void *run);

/* batches.c: divides the members from `first` to `first + size - 1` among the ranks. */
batch batch_share(size_t first, size_t size);

/* batches.c: draws the lattices of the batch from member `first` on. It returns false, and makes
 * nothing, if a signal stops it. All ranks must call it. */
bool batch_draw(simulation *run, size_t first, batch *next);

/* batches.c: gives the current batch its steppers and measurements. */
void batch_start(simulation *run);
void batch_free(batch *members);

/* checkpoint.c: reads --checkpoint and --save-every. */
checkpoint_plan checkpoint_from_flags(void);

/* checkpoint.c: fails if saving would destroy a file that is not the run's to replace. */
void checkpoint_check(const simulation *run);

bool checkpoint_is_due(const simulation *run);

/* checkpoint.c: writes the checkpoint, if one was asked for. A failure is reported, and the run
 * goes on. All ranks of an ensemble must call it. */
void checkpoint_save(simulation *run);

/* checkpoint.c: reports a stop for a signal at `time`, after the save. Returns the exit code. */
int checkpoint_report_stop(const simulation *run, double time);

/* resume.c: restores the chain or the batch, and takes the saved flags as defaults. What else the
 * note holds goes to simulation_restore_results(), once the results are planned. */
typedef struct saved_results saved_results;
saved_results *simulation_resume(simulation *run, const char *path);
void simulation_restore_results(simulation *run, saved_results *saved);

/* resume.c: when measuring starts, unless --from says otherwise. */
double simulation_measuring_start(const simulation *run, const saved_results *saved);

/* These return the exit code. */
int simulate_single(simulation *run);
int simulate_ensemble(simulation *run);

#endif
