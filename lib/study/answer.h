/* What one case makes of its members: rows, or sums that become rows at the end. Rank 0 has them,
 * and the other ranks hand it theirs. */
#ifndef TODAI_STUDY_ANSWER_H
#define TODAI_STUDY_ANSWER_H

#include "study/measurements.h"

typedef struct todai_answer {
    todai_sheet sheet;
    todai_ranks ranks;
    bool is_mean;
    bool has_event_time; /* whether a final row ends with it */
    toda_view view;
    todai_range sites; /* of a state; none stands for all that matter */
    todai_observables observed;
    todai_asked_list measured;

    size_t width;  /* the numbers in one member's row, which starts with its time or its index */
    double *row;   /* room for one */
    double *cells; /* room for a row of the sheet */

    /* One for each measurement. A mean has one, and one more for each observable that pools the
     * members' spectra. */
    toda_statistics **tables;
    size_t table_count;
    todai_bytes outbox; /* rows on their way to rank 0 */
} todai_answer;

/* Plans the answer of a run from `start` to `end`. Set `ranks` and the summary's members first. */
void todai_answer_plan(todai_answer *answer, todai_settings *settings, toda_lattice *lattice,
                       const toda_stepper *stepper, double start, double end, bool is_scanned);

/* The same for a reference's state. */
void todai_answer_plan_reference(todai_answer *answer, todai_settings *settings);

/* The sites to give of a state that occupies `occupied` on the chain of `lattice`. */
todai_range todai_answer_sites(const todai_answer *answer, const toda_lattice *lattice,
                               todai_range occupied);

void todai_answer_free(todai_answer *answer);

#endif
