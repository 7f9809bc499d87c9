/* The solution at one site, and how it and its error read in each public view. */
#ifndef TODAI_SCATTERING_SITE_H
#define TODAI_SCATTERING_SITE_H

#include <stdbool.h>
#include <toda/lattice.h>

#include "core/double_double.h"

/* The strain keeps the digits of both weak bonds and small tails. */
typedef struct site_state {
    dd strain, b, q;
} site_state;

typedef struct site_error {
    double strain, b, q;
} site_error;

/* What keeps an estimate from being smaller. */
typedef enum limitation {
    LIMIT_NOT_SOLVED,
    LIMIT_RESULT,      /* Rounding the result to doubles. */
    LIMIT_TAILS,       /* The tails of the data that were left out. */
    LIMIT_EIGENVALUES, /* Eigenvalues that nearly coincide. */
    LIMIT_ROUNDING,    /* Rounding within the method, amplified. */
    LIMIT_OPAQUE,      /* |T| at the stationary point. */
    LIMIT_NODES,       /* The number of nodes on a contour. */
    LIMIT_RESONANCE    /* A resonance at the stationary point. */
} limitation;

/* In a public view. */
typedef struct site_value {
    double x, y, estimate;
    limitation cause;
} site_value;

static inline site_value site_unsolved(limitation cause)
{
    return (site_value){NAN, NAN, INFINITY, cause};
}

/* The cause of a later failure replaces that of an earlier one, unless it has none. */
static inline void site_keep_better(site_value *kept, site_value other)
{
    if (other.estimate < kept->estimate)
        *kept = other;
    else if (other.cause != LIMIT_NOT_SOLVED && isinf(other.estimate) &&
             (kept->cause == LIMIT_ROUNDING || isinf(kept->estimate)))
        kept->cause = other.cause;
}

/* Whether the estimate is nine tenths of what no method can lower. `own` is the method's part. */
static inline bool site_is_final(const site_value *value, double own)
{
    return (value->cause == LIMIT_RESULT || value->cause == LIMIT_TAILS) &&
           own < value->estimate / 10;
}

/* How much larger small waves are in a view than in (a, b): r is 4 (1/2 - a). */
static inline double view_gain(toda_view view)
{
    return view == TODA_VIEW_AB || view == TODA_VIEW_DEVIATION ? 1 : 4;
}

/* log(4a^2) from 4a^2 - 1, with the digits of a small one. */
dd todai_log1p(dd excess);

/* The estimate is the rounding to doubles. */
site_value todai_site_read(toda_view view, const site_state *state);

/* The larger error of x and y. */
double todai_site_error(toda_view view, const site_state *state, site_error error);

/* The larger difference of x and y; infinite if either state is not finite. */
double todai_site_distance(toda_view view, const site_state *one, const site_state *other);

/* Twice the largest |a - 1/2| + |b| at site `index` of `count`, and next to it. */
double todai_site_amplitude(const site_state *states, int count, int index);

#endif
