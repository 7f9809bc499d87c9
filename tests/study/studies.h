/* Studies from one line of text. */
#ifndef TESTS_STUDIES_H
#define TESTS_STUDIES_H

#include "support/testing.h"

#define BETA "potential=beta beta=1 ends=fixed particles=6 "
#define HOT BETA "data=thermal temperature=1 generator=philox "

/* Sets the options of a line such as "time=1 mean". */
toda_status set_options(toda_study *study, const char *line, toda_error *error);

toda_study *study_of(const char *line);

/* The same, run to its end. */
toda_study *result_of(const char *line);

/* Frees both. */
void assert_same_table(toda_study *one, toda_study *other);

double cell(const toda_study *study, const char *column, size_t row);

/* The value of a line of the record, or NULL. */
const char *recorded(const toda_study *study, const char *name);

#endif
