/* Filling a case's answer, and turning its sums into rows. */
#ifndef TODAI_STUDY_ROWS_H
#define TODAI_STUDY_ROWS_H

#include "study/answer.h"

/* Takes row number `place` of a member. It reaches rank 0 by the next todai_rows_deliver(). */
toda_status todai_rows_put(todai_answer *answer, uint64_t member, size_t place, const double *row,
                           toda_error *error);

/* Puts the rows of a member that has ended, if they are of its final state. */
toda_status todai_rows_put_final(todai_answer *answer, uint64_t member, todai_probe at,
                                 bool had_event, toda_error *error);

/* Ends a sample, or the final rows. All ranks must call it. */
toda_status todai_rows_deliver(todai_answer *answer, toda_error *error);

/* Adds the other ranks' tables of measurements to rank 0's. All ranks must call it. */
toda_status todai_rows_merge_tables(todai_answer *answer, toda_error *error);

/* Adds the rows that come of the tables. */
toda_status todai_rows_publish(todai_answer *answer, toda_warnings *warnings, toda_error *error);

#endif
