/* Eigenvalues and norming constants of the data between two stretches of background. The stretches
 * are infinite for the solitons and finite for a section. */
#ifndef TODAI_SCATTERING_SPECTRUM_H
#define TODAI_SCATTERING_SPECTRUM_H

#include <stddef.h>
#include <toda/status.h>

#include "reference/scattering/common/monitor.h"
#include "reference/scattering/common/scaled.h"
#include "reference/scattering/forward/profile.h"
#include "reference/scattering/forward/sturm.h"

/* The solutions on both stretches at one lambda, as they reach the data. */
typedef struct surroundings {
    sturm_point point;
    scaled inner[2];  /* Their values at the data's two ends. */
    int sign_changes; /* Of both, as far as that. */
} surroundings;

/* The search runs over a parameter x, as lambda falls. */
typedef struct spectrum_problem {
    const profile *data;
    int first, count; /* The sites of the profile that take part; at least two. */
    double sign;      /* Multiplies b. */
    triple low, high; /* The range of x. */
    /* `squares` need be filled only if `whole` is set. */
    surroundings (*surround)(const void *context, triple x, bool whole);
    const void *context;
    bool precise;      /* In triple-double, and not double-double. */
    unsigned seed;     /* Of the dither, should one be needed. */
    monitor *progress; /* May be NULL. */
    double share;      /* Of the progress. */
} spectrum_problem;

typedef struct eigenpair {
    triple x;
    scaled norming[2]; /* 1 / sum of squares, of the solutions from the left and the right. */
    double gap;        /* To the nearest other x, over max(1, |x|). */
} eigenpair;

typedef struct spectrum {
    size_t count;
    eigenpair *pairs;     /* By ascending x. The caller frees them. */
    double dither;        /* How far b was moved to part eigenvalues that would not come apart. */
    double norming_error; /* The largest relative error, for the data so moved. */
} spectrum;

/* Gives only the count if it is above `most`. */
toda_status todai_spectrum_find(const spectrum_problem *problem, size_t most, spectrum *found,
                                toda_error *error);

#endif
