/* A run of sites by the Riemann-Hilbert problem, with error estimates. */
#ifndef TODAI_SCATTERING_BLOCK_H
#define TODAI_SCATTERING_BLOCK_H

#include "scattering/contour/poles.h"

#define MAX_RUN 255

/* What one thread keeps between runs. Start from zeros. */
typedef struct workspace {
    contour contour;
    arena memory;
    orientation orientation;
    quiet_zone quiet; /* Of `orientation`. */
    double work;      /* Rough floating-point operations in the current run. */
} workspace;

typedef struct run {
    double time;
    int64_t first; /* From the data's centre. */
    int count;     /* At most MAX_RUN. */
    double goal;   /* The estimate that is good enough. */
    /* If positive, another method is at hand: give up at the first miss, or past this much work. */
    double budget;
    const char *fault; /* Why the goal was missed; NULL if it was met. */
    site_value values[MAX_RUN];
} run;

/* False if out of memory. */
bool todai_run_solve(const toda_scattering *data, workspace *w, run *sites);

/* The error that the eigenvalues and norming constants bring to a solution of this size. */
double todai_forward_error(double dither, double norming_error, double time, double amplitude);

#endif
