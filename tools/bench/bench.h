/* What `toda bench` was asked to do. */
#ifndef TOOLS_BENCH_H
#define TOOLS_BENCH_H

#include "bench/truth.h"
#include "common/progress.h"

typedef struct bench {
    sweep grid;
    bool adds_whole; /* It was not asked for, and is scored only where that is cheap. */
    initial_data *data;
    toda_stepper_options *options; /* For each method. */
    toda_reference **references;   /* For each data and time; NULL where this rank needs none. */
    toda_lattice **states;         /* For each run, if errors by site are to be drawn; or NULL. */
    progress meter;
} bench;

/* Makes the references, and steps and scores every run. All ranks get all results. */
void run_jobs(bench *work);

#endif
