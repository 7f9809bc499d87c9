/* One computation of a ring's motion, in one precision. A solve compares two of them. */
#ifndef TODAI_RING_RUN_H
#define TODAI_RING_RUN_H

#include "core/double_double.h"
#include "reference/ring/data.h"
#include "reference/ring/standard.h"

/* How the standard ring of standard.h maps to the caller's chain, with S = `sound`:
 * r = mean_strain - log(w) / B, p = mean_momentum + impedance S b, and its time is rate S t. */
typedef struct todai_ring_units {
    mpfr_ptr mean_strain, mean_momentum;
    mpfr_ptr momentum; /* impedance S, where the impedance is -sqrt(k m) / B */
    mpfr_ptr rate;     /* S sqrt(k / m), where S = exp(-B mean_strain / 2) */
    mpfr_ptr centre;   /* of mass, at t = 0 */
} todai_ring_units;

/* Hears that one gap has been visited, and returns whether to go on. */
typedef bool (*todai_ring_poll)(void *context);

typedef struct todai_ring_run {
    const toda_ring *ring;
    size_t origin; /* the entry of the data that is site 0 here */
    todai_ring_room room;
    todai_ring_units units;
    todai_standard start, now;
    todai_standard leap; /* the start, some span of time later */
    todai_divisor start_divisor, leap_divisor;
    bool has_failed; /* or was stopped; the calls below then do nothing */
    todai_ring_poll poll;
    void *context;
} todai_ring_run;

/* False if memory ran out. The run must be released in either case. */
bool todai_ring_run_init(todai_ring_run *run, const toda_ring *ring, long bits, size_t origin);
void todai_ring_run_release(todai_ring_run *run);

/* Finds the divisor of the start, and goes there. */
void todai_ring_run_begin(todai_ring_run *run);

/* Makes the leap one Taylor step, of span / 2^halvings in the caller's time. */
void todai_ring_run_seed(todai_ring_run *run, dd span, long halvings);

/* Doubles the span of the leap. */
void todai_ring_run_double(todai_ring_run *run);

/* Moves `now` on by the leap, if asked, and by one Taylor step. */
void todai_ring_run_advance(todai_ring_run *run, bool leaps, dd step);

/* Sets the units and the start from the data. If `nudge_bits` is not 0, the data is first moved at
 * random by 2^-nudge_bits. */
void todai_ring_run_load(todai_ring_run *run, long nudge_bits);

/* The largest difference of two runs' present log w and b; infinite if either has failed. */
double todai_ring_run_distance(const todai_ring_run *run, const todai_ring_run *other);

/* Writes one row of the request from `now`, whose error is `distance`. */
void todai_ring_run_read(const todai_ring_run *run, const todai_ring_request *request, size_t row,
                         double distance);

#endif
