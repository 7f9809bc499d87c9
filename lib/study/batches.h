/* Making an ensemble's members, a batch at a time. */
#ifndef TODAI_STUDY_BATCHES_H
#define TODAI_STUDY_BATCHES_H

#include "study/case.h"

/* Gives a zeroed batch this rank's share of the members from `first` to `first + size - 1`. */
toda_status todai_batch_share(todai_batch *batch, todai_ranks ranks, size_t first, size_t size,
                              toda_error *error);

/* Draws the lattices of the batch from member `first` on, into a zeroed one that the caller frees.
 * All ranks must call it, and all get TODA_STOPPED if one is asked to stop. */
toda_status todai_batch_draw(todai_case *run, size_t first, todai_batch *next, toda_error *error);

/* Gives the lattices of the case's batch their steppers and measurements. */
toda_status todai_batch_start(todai_case *run, toda_error *error);

/* Gives the members of the case's batch gauges of their own, if their chains differ. */
toda_status todai_batch_fit_gauges(todai_case *run, toda_error *error);

#endif
