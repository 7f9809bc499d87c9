/* Making an ensemble's members, a cohort at a time. */
#ifndef TODAI_STUDY_COHORTS_H
#define TODAI_STUDY_COHORTS_H

#include "study/case.h"

/* Gives a zeroed cohort this rank's share of the members from `first` to `first + size - 1`. */
toda_status todai_cohort_share(todai_cohort *cohort, todai_ranks ranks, size_t first, size_t size,
                               toda_error *error);

/* Draws the lattices of the cohort from member `first` on, into a zeroed one that the caller frees.
 * All ranks must call it, and all get TODA_STOPPED if one is asked to stop. */
toda_status todai_cohort_draw(todai_case *run, size_t first, todai_cohort *next, toda_error *error);

/* Gives the lattices of the case's cohort their steppers and measurements. */
toda_status todai_cohort_start(todai_case *run, toda_error *error);

/* Gives the members of the case's cohort gauges of their own, if their chains differ. */
toda_status todai_cohort_fit_gauges(todai_case *run, toda_error *error);

#endif
