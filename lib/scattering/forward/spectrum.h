/* Eigenvalues and norming constants of the data between two stretches of background, in
 * double-double. The stretches are infinite for the solitons and finite for a section. */
#ifndef TODAI_SCATTERING_SPECTRUM_H
#define TODAI_SCATTERING_SPECTRUM_H

#include <stddef.h>
#include <toda/status.h>

#include "scattering/common/monitor.h"
#include "scattering/common/scaled.h"
#include "scattering/forward/jost.h"

/* A solution on one stretch of background, as it reaches the data. */
typedef struct stretch {
    scaled outer, inner; /* At the last site of the stretch, and the first of the data. */
    scaled squares;      /* The sum of squares over the stretch; only if `whole` was set. */
    int sign_changes;    /* As far as `inner`. */
} stretch;

/* The search runs over a parameter x, as 2 lambda falls. */
typedef struct spectrum_problem {
    const profile *data;
    double sign;      /* Multiplies b. */
    double low, high; /* The range of x. */
    /* Fills the left and right stretches at x, and returns 2 lambda. */
    dd (*surround)(const void *context, dd x, bool whole, stretch ends[2]);
    const void *context;
    unsigned seed;     /* Of the dither, should one be needed. */
    monitor *progress; /* May be NULL. */
    double share;      /* Of the progress. */
} spectrum_problem;

typedef struct eigenpair {
    dd x;
    scaled norming[2]; /* 1 / sum of squares, of the solutions from the left and the right. */
} eigenpair;

typedef struct spectrum {
    size_t count;
    eigenpair *pairs;     /* By ascending x. The caller frees them. */
    double dither;        /* How far b was moved to part eigenvalues that would not come apart. */
    double norming_error; /* Relative. */
} spectrum;

size_t todai_spectrum_count(const spectrum_problem *problem);
toda_status todai_spectrum_find(const spectrum_problem *problem, spectrum *found,
                                toda_error *error);

#endif
