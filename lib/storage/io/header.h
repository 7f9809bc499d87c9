/* The names of columns, and what a header line says. */
#ifndef TODAI_IO_HEADER_H
#define TODAI_IO_HEADER_H

#include "storage/io/coefficients.h"
#include "storage/io/lines.h"

/* The columns of a table of coefficients that formulas can use by name. */
enum { TODAI_MOST_NAMED = 32, TODAI_NAMED_SIZE = 32 };

enum {
    TODAI_COLUMN_N,
    TODAI_COLUMN_X,
    TODAI_COLUMN_Y,
    TODAI_STATE_COLUMNS,
    /* The first column of a table without site numbers, if nothing else claims it. */
    TODAI_COLUMN_LABEL = TODAI_STATE_COLUMNS,
    TODAI_COLUMN_COEFFICIENT,
    TODAI_COLUMN_NAMED = TODAI_COLUMN_COEFFICIENT + TODAI_COEFFICIENTS,
    TODAI_COLUMNS = TODAI_COLUMN_NAMED + TODAI_MOST_NAMED
};

enum { TODAI_UNUSED_SIZE = 100 };

#define TODAI_NO_POSITION SIZE_MAX
#define TODAI_HEADER_CHOICES "n,a,b or n,a_minus_half,b or n,q,p or n,r,p"

typedef struct todai_header {
    toda_view view;
    bool velocities;                /* y is v = p / m */
    bool standard;                  /* it has the three names that libtoda itself writes */
    size_t position[TODAI_COLUMNS]; /* from 0, or TODAI_NO_POSITION */
    size_t fields;                  /* up to the last that has a name */
    int columns; /* from this one on, none has a position: reading a row can stop there */
    char delimiter;
    const char *ambiguity;          /* why it cannot be used, or NULL */
    bool repeats_coefficients;      /* which matters only if they are wanted */
    char unused[TODAI_UNUSED_SIZE]; /* the names of the columns that are not read, for messages */
    char named[TODAI_MOST_NAMED][TODAI_NAMED_SIZE];
} todai_header;

static inline bool todai_header_has(const todai_header *header, int column)
{
    return header->position[column] != TODAI_NO_POSITION;
}

/* The standard name of the site or of a variable. */
const char *todai_column_name(toda_view view, int column);

/* What messages call any of the header's columns. */
const char *todai_header_name(const todai_header *header, int column);

/* Whether the line has the standard names of the site and of a pair of variables. */
bool todai_header_parse_standard(todai_slice line, bool keeps_names, todai_header *header);

/* Whether it names a pair of variables in any known way, perhaps with units. With `stateless`, a
 * coefficient will do. */
bool todai_header_parse(todai_slice line, bool stateless, todai_header *header);

/* The same for a list that is known to be one of names, and not a title. */
bool todai_header_from_list(const char *list, bool stateless, todai_header *header);

#endif
