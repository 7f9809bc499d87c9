/* What the parts of the precise solver share. */
#ifndef TODAI_SCATTERING_PRECISE_STATE_H
#define TODAI_SCATTERING_PRECISE_STATE_H

#include "reference/scattering/common/monitor.h"
#include "reference/scattering/contour/contour.h"
#include "reference/scattering/contour/precise/rules.h"

/* Elimination takes about two seconds for this many pairs of poles. */
#define MAX_PRECISE_NODES 6000

/* As outer_function in contour/outer.h, with FULL_ORDER nodes on each panel. */
typedef struct precise_outer {
    int count;
    double low[OUTER_PANELS], high[OUTER_PANELS];
    triple r[OUTER_PANELS * FULL_ORDER];
    ctriple weighted[OUTER_PANELS * FULL_ORDER];
    ctriple barycentric[OUTER_PANELS * FULL_ORDER]; /* log T times the barycentric weights. */
} precise_outer;

enum { GRAM_ORDER = MAX_SPAN + 3 };

typedef struct precise_state {
    const precise_kernels *kernels;
    precise_rules rules;
    const contour *contour;
    monitor *progress;
    double seconds; /* The work done so far, by a model and not by the clock. */
    double budget;  /* It gives up past this. */
    precise_outer outer;
    triple zetas[TODA_SCATTERING_MAX_SOLITONS]; /* Scratch. */
    int row_count;
    double *rows; /* As precise_kernels wants them. */
    triple gram[GRAM_ORDER][GRAM_ORDER];
} precise_state;

/* Counts work, and says whether to go on. */
static inline bool precise_spend(precise_state *s, double seconds)
{
    s->seconds += seconds;
    return s->seconds <= s->budget && todai_monitor_advance(s->progress, 0);
}

#endif
