/* How a reference is stored. */
#ifndef TODAI_BENCHMARK_REFERENCE_H
#define TODAI_BENCHMARK_REFERENCE_H

#include <stdbool.h>
#include <toda/benchmark.h>

enum { TODAI_REGIONS = 3, TODAI_VARIABLES = 2 };

/* What the errors of one variable in one region are measured against. */
typedef struct todai_yardstick {
    bool absolute;
    double divisor, uncertainty;
} todai_yardstick;

/* The true solution in one region. */
typedef struct todai_truth {
    bool exists;
    int64_t first, end;  /* the region, without `end` */
    int64_t solved_from; /* the site of entry 0; those before it are background */
    double *values[TODAI_VARIABLES], *estimate;
    todai_yardstick yardsticks[TODAI_VARIABLES];
} todai_truth;

struct toda_reference {
    toda_lattice *data;
    double time;
    toda_convention convention;
    toda_solver solver;
    double fraction; /* of the entries, that the norm keeps */
    todai_truth regions[TODAI_REGIONS];
};

static inline size_t todai_truth_solved(const todai_truth *truth)
{
    return (size_t)(truth->end - truth->solved_from);
}

/* The time from the data to the reference, of either sign. */
static inline double todai_reference_span(const toda_reference *reference)
{
    return reference->time - toda_lattice_time(reference->data);
}

/* Sets the bounds of the regions that the chain has. */
toda_status todai_reference_lay_out(toda_reference *reference, toda_error *error);

/* Allocates and fills the regions' values. */
toda_status todai_reference_solve(toda_reference *reference, const toda_reference_options *options,
                                  toda_error *error);

/* Sets the yardsticks from those values. */
toda_status todai_reference_calibrate(toda_reference *reference, toda_error *error);

#endif
