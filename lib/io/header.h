/* The names of columns, and what a header line says. */
#ifndef TODAI_IO_HEADER_H
#define TODAI_IO_HEADER_H

#include "io/lines.h"

enum { TODAI_COLUMN_N, TODAI_COLUMN_X, TODAI_COLUMN_Y, TODAI_COLUMNS };

#define TODAI_HEADER_CHOICES "n,a,b or n,a_minus_half,b or n,q,p or n,r,p"

typedef struct todai_header {
    toda_view view;
    size_t position[TODAI_COLUMNS]; /* of the fields that matter, from 0 */
    size_t fields;                  /* up to the last that has a name */
    char delimiter;
    const char *ambiguity; /* why it cannot be used, or NULL */
} todai_header;

const char *todai_column_name(toda_view view, int column);

/* Whether the line names the site and a pair of variables. */
bool todai_header_parse(todai_text line, todai_header *header);

#endif
