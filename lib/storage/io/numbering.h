/* Which site of a chain each row of a table stands for. */
#ifndef TODAI_IO_NUMBERING_H
#define TODAI_IO_NUMBERING_H

#include "storage/io/table.h"

typedef struct todai_numbering {
    int64_t shift;  /* from a row's number to its site */
    int64_t period; /* N if rows beyond a ring's sites 1 to N are images of those; otherwise 0 */
} todai_numbering;

/* Refuses rows without site numbers unless their count fits the chain. */
toda_status todai_numbering_find(const toda_csv *csv, const toda_chain *chain,
                                 todai_numbering *numbering, toda_error *error);

int64_t todai_numbering_site(todai_numbering numbering, const todai_table_row *row);

/* The row for a site, or else for an image of it; or NULL. */
const todai_table_row *todai_numbering_row(const toda_csv *csv, todai_numbering numbering,
                                           int64_t site);

/* Whether the rows would be particles of a finite chain if they were numbered from 0. */
bool todai_may_count_from_zero(const toda_csv *csv, const toda_chain *chain);

/* Adds that thought to the message of a failure to which it applies, and returns `status`. */
toda_status todai_suggest_from_zero(const toda_csv *csv, const toda_chain *chain,
                                    toda_status status, toda_error *error);

#endif
