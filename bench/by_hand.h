/* Built apart, with -ffast-math. */
#ifndef BENCH_BY_HAND_H
#define BENCH_BY_HAND_H

#include <stddef.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/* Verlet on the beta chain, as a careful user writes it. q has a wall at each end. */
void verlet_by_hand(size_t count, double *q, double *p, double dt, long steps);

/* The same on the Toda chain, where the compiler calls a vector exp. `push` has count + 1 entries.
 */
void toda_verlet_by_hand(size_t count, double *q, double *p, double *push, double dt, long steps);

/* Nothing but independent fused multiply-adds; returns how many floating-point operations. */
double multiply_add_flat_out(long rounds, volatile double *sink);

TODA_END_DECLS

#endif
