/* The parts of toda solve. */
#ifndef TOOLS_SOLVE_H
#define TOOLS_SOLVE_H

#include "common/progress.h"
#include "solve/profile.h"
#include "solve/series.h"

/* One chain, or an ensemble, on its way to `time`. */
typedef struct simulation {
    char *title;
    double start; /* Where this command took it up. */
    double clock; /* How far it has come. */
    double time;
    double dt; /* Positive, or 0 for an adaptive method that is free to choose. */
    int threads;
    bool is_resumed;

    size_t members;      /* On all ranks; 0 for one chain. */
    size_t first_member; /* This rank's share. */
    size_t count;
    toda_lattice **lattices;
    toda_stepper **steppers;
    toda_ensemble *ensemble; /* Or NULL. It owns the steppers unless they were restored. */
    toda_method *tangent;    /* The method, if it had to be made; or NULL. */

    profile request; /* The output, unless there is a series. */
    series table;
    const char *plot;

    const char *checkpoint; /* Or NULL. */
    double save_interval;
    double last_saved;
    progress meter;
} simulation;

/* Reads --members and --threads, and makes room for this rank's share. */
void simulation_share(simulation *run);

/* Makes `run->tangent`, and returns it. */
const toda_method *simulation_tangent(simulation *run, const toda_method *splitting);

/* Restores the members, and takes the flags that were saved as defaults. */
void simulation_resume(simulation *run, const char *path);

/* Writes the checkpoint, if one was asked for. All ranks of an ensemble must call it. */
void simulation_save(simulation *run);

/* Shows progress, and saves if that is due. Returns whether a signal has asked to stop, in which
 * case it has saved. All ranks of an ensemble must call it. */
bool simulation_poll(simulation *run);

/* These return the exit code. */
int simulate_single(simulation *run);
int simulate_ensemble(simulation *run);
int solve_reference(toda_solver solver);

#endif
