/* Adds series to a system. The calls return a series' number. After a failure that is 0, and the
 * builder keeps the status. */
#ifndef TODAI_SERIES_BUILDER_H
#define TODAI_SERIES_BUILDER_H

#include "core/status.h"
#include "series/system.h"

#define TODAI_ON_MOTION (TODAI_ON_STATE | TODAI_ON(TODAI_T))

static const todai_span todai_everywhere = {PTRDIFF_MIN / 2, PTRDIFF_MAX / 2};

typedef struct todai_builder {
    todai_system *system;
    const todai_model *model;
    toda_status status;
    toda_error *error;
    int capacity, one, time;
    int64_t first; /* the site of entry 0 */
    ptrdiff_t entries;
    todai_span bonds, particles;

    /* The expression at hand: where it counts, its first series, and its variables. */
    todai_tape tape;
    todai_span live;
    int from;
    int inputs[TODAI_N];
    const todai_driver *driver; /* if it is a drive, which has one site */
} todai_builder;

#define TODAI_BUILDER_FAIL(b, ...)                                                                 \
    ((b)->status = (b)->status != TODA_OK ? (b)->status : TODAI_FAIL((b)->error, __VA_ARGS__))

int todai_builder_lacks_memory(todai_builder *b);

/* It takes over the column. */
int todai_series_append(todai_builder *b, todai_recurrence it);

int todai_series_sum(todai_builder *b, int first, int second);

/* `sign` times a series at the next entry on one side, plus `other_sign` times another. */
int todai_series_shifted(todai_builder *b, double sign, int series, int offset, double other_sign,
                         int other);

/* The same series with rows of its own, and 0 where it does not count. */
int todai_series_confined(todai_builder *b, int series);

/* The series of a smooth expression on the builder's tape, which is then emptied. */
int todai_series_of_tape(todai_builder *b, todai_ref root, todai_span live);

#endif
