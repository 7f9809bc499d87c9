/* How a stepper's measurement is stored. */
#ifndef TODAI_MEASURE_STATE_H
#define TODAI_MEASURE_STATE_H

#include "measure/gauge.h"
#include "measure/statistics/blocks.h"
#include "measure/statistics/mixing.h"
#include "measure/statistics/window.h"
#include "steppers/sampling/meter.h"

/* Where the values come from. The numbers are those of checkpoints. */
typedef enum todai_feed {
    TODAI_WAITING = 0, /* for the plan's start */
    TODAI_SAMPLED = 1, /* read from the lattice */
    TODAI_SUMMED = 2,  /* added up at every step by the engine */
    TODAI_TALLIED = 3  /* the growth of the stepper's tallies of heat */
} todai_feed;

typedef struct todai_measurement {
    todai_meter meter; /* first, so that a todai_meter pointer is one of these */
    toda_measurement plan;
    toda_stepper *stepper;
    todai_gauge *gauges[2]; /* the quantity's, and the origin's if that is another */
    todai_window window;    /* of a correlation or a power spectrum; otherwise zeros */
    todai_fourier *in_time; /* of a power spectrum */
    todai_mixing mixing;
    todai_blocks blocks;
    double *values; /* room for a sample of both quantities */

    todai_feed source;
    double clock;       /* the lattice's time when it was last seen */
    double grid_origin; /* samples are due at this time plus multiples of the interval */

    double step; /* dt of the samples, if each step is one; 0 before the first */

    /* Heat that is not yet in the open block: the tallies grew from `base` at `base_time` to
     * `latest` at `latest_time`. The two arrays share `tallies`. */
    double *tallies;
    size_t tally_count; /* in each array: all the baths or all the bonds */
    double base_time, latest_time;

    double *engine_sums; /* room for them, if the quantity is one that the engine sums */
} todai_measurement;

static inline bool todai_measurement_is_empty(const todai_measurement *self)
{
    return self->blocks.count == 0 && self->blocks.filled == 0;
}

#endif
