/* The registry of quantities, which serves series, averages, correlations, spectra and events.
 *
 * A quantity is one todai_quantity in a file of measure/quantities, and its line in registry.c. */
#ifndef TODAI_MEASURE_QUANTITY_H
#define TODAI_MEASURE_QUANTITY_H

#include <stdbool.h>
#include <toda/statistics.h>

typedef enum todai_indexing {
    TODAI_TOTAL,
    TODAI_BY_PARTICLE,
    TODAI_BY_BOND,
    TODAI_BY_BATH,
    TODAI_BY_NUMBER /* counted from 1, as modes are; NAME:K takes the first K */
} todai_indexing;

typedef struct todai_range {
    int64_t first;
    size_t count;
} todai_range;

/* What a quantity looks at. The stepper is NULL where only the state is known. */
typedef struct todai_probe {
    const toda_lattice *lattice;
    const toda_stepper *stepper;
} todai_probe;

/* What a quantity needs beyond the state. One that needs anything cannot mark an event. */
typedef enum todai_need {
    TODAI_NEEDS_NOTHING,
    TODAI_NEEDS_TALLIES,   /* a stepper's running sums of heat; the average is their growth rate */
    TODAI_NEEDS_TANGENT,   /* toda_method_tangent() or toda_method_tangents() */
    TODAI_NEEDS_EXPONENTS, /* at least `count` tangent vectors that are orthonormal or aligning */
    TODAI_NEEDS_ALIGNMENT, /* at least `count` aligning tangent vectors */
    TODAI_NEEDS_MEMBERS    /* it reads a spectrum, for toda_statistics_add_spectrum() to pool */
} todai_need;

typedef struct todai_reading todai_reading;

typedef struct todai_quantity {
    const char *name;
    const char *column;  /* its column's name, or what comes before each index */
    const char *summary; /* NULL keeps it out of lists */
    todai_indexing indexing;
    todai_need needs;
    toda_quantity number; /* its enumerator, if it has one */
    /* NULL if the name stands for two other quantities. */
    toda_status (*read)(const todai_reading *reading, double *values, toda_error *error);
    /* The count of a TODAI_BY_NUMBER that is given none. NULL means one for each particle. */
    toda_status (*usual_count)(const toda_lattice *lattice, size_t *count, toda_error *error);
    /* The name of the first or the second of the two that it stands for. */
    const char *(*part)(toda_view view, size_t which);

    /* For a user's quantity, which is made at run time. */
    const char *definitions; /* that its name is one of */
    void (*destroy)(const struct todai_quantity *quantity);
} todai_quantity;

static inline void todai_quantity_drop(const todai_quantity *quantity)
{
    if (quantity->destroy)
        quantity->destroy(quantity);
}

/* The quantities from 0 on; NULL past the last. */
const todai_quantity *todai_quantity_at(size_t index);

/* The one that `text` names, with or without a count, as in "modes:3"; NULL if there is none. */
const todai_quantity *todai_quantity_named(const char *text);

/* The one with this enumerator; NULL if there is none. */
const todai_quantity *todai_quantity_numbered(toda_quantity number);

/* Whether it has a time average. A correlation or a spectrum takes only what needs nothing. */
static inline bool todai_quantity_has_average(const todai_quantity *quantity)
{
    return quantity->needs == TODAI_NEEDS_NOTHING || quantity->needs == TODAI_NEEDS_TALLIES ||
           quantity->needs == TODAI_NEEDS_MEMBERS;
}

#endif
