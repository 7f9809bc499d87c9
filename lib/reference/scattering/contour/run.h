/* A run of neighbouring sites at one time, cut into blocks. */
#ifndef TODAI_SCATTERING_RUN_H
#define TODAI_SCATTERING_RUN_H

#include "reference/scattering/contour/block.h"

/* With the site that the mirror adds, two full blocks. */
#define MAX_RUN (2 * MAX_SPAN - 1)

typedef struct run {
    query query;
    int64_t first; /* From the data's centre. */
    int count;     /* At most MAX_RUN. */
    double goal;   /* The estimate that is good enough. */
    /* Without this, the run ends at the first block that misses the tolerance in double. */
    bool precise;
    bool skips_double; /* For its first block, where double is known to miss. */
    double budget;     /* It also ends after this many seconds of modelled work. */
    bool finished;     /* Out: it did not end early. */
    site_value values[MAX_RUN];
} run;

/* False if out of memory. */
bool todai_run_solve(workspace *w, run *sites);

/* Whether all of the run lies where only solitons are left. */
bool todai_run_is_quiet(workspace *w, const run *sites);

#endif
