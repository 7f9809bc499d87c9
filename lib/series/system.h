/* A model's equations of motion as recurrences for the terms of Taylor series, in doubles or in
 * double-doubles. The rules are those of Jorba and Zou, Experimental Mathematics 14 (2005) 99.
 *
 * Each series has a row for each term and a column for each entry of a tile. Terms include their
 * power of the step. A tile has a halo as wide as a step reaches, so tiles are independent. */
#ifndef TODAI_SERIES_SYSTEM_H
#define TODAI_SERIES_SYSTEM_H

#include "model/model.h"

/* How a series follows from the series a, b and c. */
typedef enum todai_rule {
    TODAI_RULE_NUMBER, /* these two have term 0 alone */
    TODAI_RULE_COLUMN,
    TODAI_RULE_TIME,
    TODAI_RULE_STATE,    /* the integral of a */
    TODAI_RULE_PRODUCT,  /* a b + c */
    TODAI_RULE_QUOTIENT, /* a / b */
    TODAI_RULE_GATE,     /* b where the column a is not negative, and elsewhere 0 */
    TODAI_RULE_RATE,     /* k times term k of a */
    /* The node's operation on a and b. Only a varies, and c is its rate. */
    TODAI_RULE_FUNCTION,
    TODAI_RULE_SHIFT, /* signs[0] times a at the entry `offset` further, plus signs[1] times c */
    TODAI_RULE_POINT  /* a, in whose rows b is added at the entry `offset` */
} todai_rule;

typedef struct todai_recurrence {
    todai_rule rule;
    int a, b, c;
    int slope;        /* a function's derivative by a */
    int twin;         /* an earlier function that differs from this one by a constant, or 0 */
    bool is_wide;     /* otherwise all entries agree, and only one group of columns is kept */
    bool is_confined; /* it is 0 outside `live`, where others may be anything */
    ptrdiff_t start;  /* of term 0, in a tile's numbers */
    todai_span live;
    ptrdiff_t offset;
    double signs[2];
    todai_node node; /* of a number or a function */
    double *column;  /* each entry's value, and then the low parts if there are any */
} todai_recurrence;

/* The first series. Operands come before their users, but for a state's rate and a slope. */
enum { TODAI_SERIES_ZERO, TODAI_SERIES_R, TODAI_SERIES_P, TODAI_SERIES_Q };

enum {
    TODAI_COLUMN_GROUP = 32, /* the kernels work on whole groups of at most this many columns */
    /* A state has two rows after its last term: its change, and h times its rate at the end. */
    TODAI_CHANGE_ROW = 1,
    TODAI_END_RATE_ROW
};

typedef struct todai_system_options {
    const char *who, *advice; /* for todai_model_require() */
    toda_kernel kernel;
    int order;       /* even */
    bool is_precise; /* in double-doubles, whose low parts follow each row */
    /* In doubles: divides where a rounded reciprocal would do, and calls the C library. */
    bool is_unbiased;
    bool follows_q; /* even if no force reads it */
} todai_system_options;

typedef struct todai_system todai_system;

typedef struct todai_series_tile {
    const todai_system *system;
    double *rows;    /* `size` numbers, aligned to 64 bytes */
    ptrdiff_t first; /* the chain's entry in column 0; on a ring it can be negative */
    ptrdiff_t count, entries;
    todai_span own; /* the columns that are not halo */
} todai_series_tile;

/* What a step is judged by. Any of them may be infinite, and none is NaN. */
typedef struct todai_step_report {
    double error;
    /* How far a function's argument and a divisor move, as parts of how far they may. Past 1, the
     * step could hide a pulse, a collision or a kink, whatever its error seems to be. */
    double argument, divisor;
} todai_step_report;

typedef struct todai_expander {
    /* From term 0 of the states, finds their terms up to an order of at most the system's, and
     * their changes in the step. */
    void (*expand)(const todai_series_tile *tile, dd time, dd h, int order);
    /* Judges a step of the system's order. It leaves the end of the step in term 0. */
    todai_step_report (*judge)(const todai_series_tile *tile, dd time, dd h);
    /* Finds the changes in a fraction of the step. It needs only the first `states_size` numbers.
     */
    void (*sum)(const todai_series_tile *tile, int order, double fraction);
} todai_expander;

struct todai_system {
    todai_system_options options;
    const todai_expander *expander;
    todai_recurrence *list;
    int count, states_end;
    toda_ends ends;
    ptrdiff_t reach, halo; /* of the forces, and of a step */
    ptrdiff_t width;       /* the most columns */
    /* From a row to its low parts, and to the next row. 8 spare columns hold the neighbours at both
     * ends, and make an odd number of cache lines, which spreads the rows over the cache's sets. */
    ptrdiff_t stride, pitch;
    size_t states_size, rows_size, size; /* after the rows, each series has a double-double */
};

/* Refuses a model that is not smooth. The system must be freed even then. */
toda_status todai_system_build(todai_system *system, const todai_model *model,
                               todai_system_options options, toda_error *error);
void todai_system_free(todai_system *system);

size_t todai_system_tiles(const todai_system *system, ptrdiff_t entries);
todai_series_tile todai_system_tile(const todai_system *system, ptrdiff_t entries, size_t index,
                                    double *rows);

static inline double *todai_tile_row(const todai_series_tile *tile, int series, int term)
{
    return tile->rows + tile->system->list[series].start + term * tile->system->pitch;
}

static inline double *todai_tile_change(const todai_series_tile *tile, int state)
{
    return todai_tile_row(tile, state, tile->system->options.order + TODAI_CHANGE_ROW);
}

/* The column of one of the chain's entries; -1 if the tile lacks it. */
static inline ptrdiff_t todai_tile_column(const todai_series_tile *tile, ptrdiff_t entry)
{
    const ptrdiff_t column = (entry - tile->first + tile->entries) % tile->entries;
    return column < tile->count ? column : -1;
}

/* Copies `count` of the `entries` of an array from `first` on, around a ring if need be. Zeros
 * follow, to one past a whole group. */
void todai_load_row(double *row, const double *array, ptrdiff_t first, ptrdiff_t count,
                    ptrdiff_t entries);

/* The larger of each. */
static inline todai_step_report todai_worse_report(todai_step_report one, todai_step_report other)
{
    return (todai_step_report){other.error > one.error ? other.error : one.error,
                               other.argument > one.argument ? other.argument : one.argument,
                               other.divisor > one.divisor ? other.divisor : one.divisor};
}

/* For a step whose divisor moves too far, however short it is. */
toda_status todai_system_refuse_moment(const todai_system *system, double time, toda_error *error);

#endif
