/* All that the writers and the pictures know of a table. It need not come from a running study. */
#ifndef TOOLS_DESCRIPTION_H
#define TOOLS_DESCRIPTION_H

#include <toda/toda.h>

typedef struct description {
    toda_summary summary;
    const toda_column *columns; /* As many as the summary says. */
    const toda_column *words;
    size_t word_count;
    const char *const *record; /* As from toda_study_record(), up to a NULL. */
} description;

/* That of a prepared study, which lives until flags_free(). */
description describe_study(const toda_study *study);

/* The value of a line of the record, or NULL. */
const char *recorded(const description *table, const char *name);

#endif
