/* How a reference is stored. */
#ifndef TODAI_BENCHMARK_REFERENCE_H
#define TODAI_BENCHMARK_REFERENCE_H

#include <stdbool.h>
#include <toda/benchmark.h>

enum { TODAI_REGIONS = TODA_REGION_WHOLE + 1, TODAI_VARIABLES = 2 };

/* What the errors of one variable in one region are measured against. */
typedef struct todai_yardstick {
    bool absolute;
    double divisor, uncertainty;
} todai_yardstick;

/* The sites from `first` up to, but not including, `end`. */
typedef struct todai_interval {
    int64_t first, end;
} todai_interval;

static inline size_t todai_interval_count(todai_interval sites)
{
    return (size_t)(sites.end - sites.first);
}

/* The part of `sites` that lies within `bounds`. If there is none, it is empty at the nearer end.
 */
todai_interval todai_interval_within(todai_interval sites, todai_interval bounds);

/* The true solution in one region. */
typedef struct todai_truth {
    bool exists;
    bool is_mirrored;      /* so a leaves out the last site, and b the first */
    bool is_unbounded;     /* errors count outside `sites` too */
    double fraction;       /* of the entries, that the norm keeps */
    todai_interval sites;  /* the region */
    todai_interval solved; /* the part that the arrays hold; the rest is background */
    double *values[TODAI_VARIABLES], *estimate;
    todai_yardstick yardsticks[TODAI_VARIABLES];
} todai_truth;

struct toda_reference {
    toda_lattice *data;
    double time;
    toda_convention convention;
    toda_solver solver;
    todai_truth regions[TODAI_REGIONS];
};

/* The norm of one variable over the region, given its `values` at `sites` and zeros elsewhere. It
 * spoils them, and sets `largest` to the largest size among those that count. */
double todai_truth_norm(const todai_truth *truth, int variable, todai_interval sites,
                        double *values, double *largest);

/* The time from the data to the reference, of either sign. */
static inline double todai_reference_span(const toda_reference *reference)
{
    return reference->time - toda_lattice_time(reference->data);
}

/* Checks the regions that were asked for, or fills in the default ones. */
toda_status todai_choose_regions(const toda_lattice *data, uint64_t *regions, toda_error *error);

/* Turns the solver that was asked for into a definite one, for the longest span of time. */
toda_status todai_choose_solver(const toda_lattice *data, double span, toda_solver *solver,
                                toda_error *error);

/* Sets the bounds of those regions. */
toda_status todai_reference_lay_out(toda_reference *reference, uint64_t regions, toda_error *error);

/* Allocates and fills the regions' values, for references to the same data. */
toda_status todai_references_solve(toda_reference *const *references, size_t count,
                                   const toda_reference_options *options, toda_error *error);

/* Sets the yardsticks from those values. */
toda_status todai_reference_calibrate(toda_reference *reference, toda_error *error);

#endif
