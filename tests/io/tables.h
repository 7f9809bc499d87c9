/* Reading tables onto small chains, for tests. */
#ifndef TESTS_IO_TABLES_H
#define TESTS_IO_TABLES_H

#include "support/testing.h"

/* A table with its options, and the chain that it is read for. */
typedef struct reading {
    const char *text;
    size_t size; /* 0 for all of the string */
    toda_ends ends;
    size_t particles;
    toda_csv_options options; /* `coefficients` also takes the chain's from the table */
} reading;

/* The lattice, if `made` is not NULL, and all warnings with line feeds between them. */
toda_status try_reading(reading case_, toda_lattice **made, char warnings[4 * TODA_MESSAGE_SIZE],
                        toda_error *error);

/* Checks the sites from `first` on against a table of n,q,p, and that the warnings hold `words`,
 * or that there are none if that is NULL. */
void assert_reads_as(reading case_, int64_t first, const char *rows, const char *words);

void assert_reading_refused(reading case_, toda_status status, const char *words);

#endif
