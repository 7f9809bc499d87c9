/* How the data of a ring is stored, and what a solve is asked for. */
#ifndef TODAI_RING_DATA_H
#define TODAI_RING_DATA_H

#include <stdbool.h>
#include <toda/ring.h>

/* A fixed chain of N particles is stored as the ring of 2N + 2 sites that it forms with its mirror
 * image, from the left wall on. Entry 0 of a true ring is its site 1. */
struct toda_ring {
    toda_ring_options options;
    bool is_fixed;
    size_t sites;
    toda_view view; /* of x and y, which are exact in it; never TODA_VIEW_QP */
    double *x, *y;
    double *x_rest; /* what rounding took from strains that are differences of written q */
    double first_q; /* the displacement of entry 0 */
    double stiffness, spring, mass, decay;

    /* The rest are rough, and are in the units of the standard ring (see standard.h). */
    bool is_uniform;  /* all bonds are alike and all momenta too, so nothing oscillates */
    double amplitude; /* the spread of the strains and momenta, but at most 1 */
    double magnitude; /* the largest number that the spread must be told apart from */
    double log2_rate; /* of the largest eigenvalue, per unit of the caller's time */
};

typedef struct todai_ring_request {
    size_t time_count;
    const double *times;
    toda_view view;
    int64_t first;
    size_t count;
    double *x, *y, *estimate; /* a row for each time; any may be NULL */
} todai_ring_request;

/* Whether the ring is solved sooner at this time than by Taylor series in double-double. */
bool todai_ring_beats_stepping(const toda_ring *ring, double time);

/* TODA_OK if this build has the solver. */
toda_status todai_ring_check_build(toda_error *error);

/* Serves a request that has been checked. It writes only the rows that it reaches. */
toda_status todai_ring_solve(const toda_ring *ring, const todai_ring_request *request,
                             toda_error *error);

#endif
