/* What toda solve prints and draws. Rank 0 does that; the other ranks hand it their rows. */
#ifndef TOOLS_RESULTS_H
#define TOOLS_RESULTS_H

#include "solve/measurements.h"
#include "solve/profile.h"

typedef enum result_kind {
    RESULT_STATE,
    RESULT_TANGENT_MATRIX,
    RESULT_SERIES,
    RESULT_MEASUREMENTS
} result_kind;

typedef struct results {
    result_kind kind;
    size_t members; /* 0 for one chain. */
    bool is_mean;   /* Whether the members' rows are averaged, and printed at the end. */
    profile state;
    series observed;
    measurement_list measured;
    size_t width; /* The numbers in one member's row, which starts with its time or its index. */

    output out;
    toda_statistics **tables; /* One for each measurement, or one for the mean. */
    size_t table_count;
    buffer outbox; /* Rows on their way to rank 0. */

    plot_request plot;
    bool draws_marks; /* Each row is a mark, and members are not averaged. */
    trace kept;
    double *sample_mean; /* Of the members so far at this sample, for the picture. */
    size_t sample_members;
} results;

/* For a run of `members` chains like the probe's, from `start` to `end`. */
results results_from_flags(probe at, size_t members, double start, double end);

/* For a reference's state, with the column `estimate` if that is asked for. */
results results_of_reference(bool with_estimate);

/* Fails now if the table or the picture could not be written later. The lattice takes warnings. */
void results_check_files(const results *all, const toda_lattice *lattice);

/* Whether rows are printed as the run goes, and not at its end. */
bool results_are_streamed(const results *all);

/* Takes row number `place` of a member. It reaches rank 0 by the next results_deliver(). */
void results_put(results *all, uint64_t member, size_t place, const double *row);

/* Puts the rows of a member that has reached the end, if they are of its final state. */
void results_put_final(results *all, uint64_t member, probe at);

/* Ends a sample, or the final rows. All ranks of an ensemble must call it. */
void results_deliver(results *all);

/* Adds the other ranks' tables of measurements to rank 0's. All ranks must call it. */
void results_merge_tables(results *all);

/* Prints what is left, and draws. `time` is that of a final state, or NaN if members differ. */
void results_publish(results *all, const char *title, double time);

/* The drawing alone. */
void results_draw(const results *all, const char *name, double time);

void results_free(results *all);

#endif
