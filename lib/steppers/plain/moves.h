/* A splitting's moves, one at a time, for any model.
 *
 * The time and the damping belong to the drift. It is then still linear in the momenta, and the
 * kick depends on x alone, which Runge-Kutta-Nystrom splittings and correctors need for their
 * order. Only a hook that reads the momenta breaks that. */
#ifndef TODAI_STEPPERS_MOVES_H
#define TODAI_STEPPERS_MOVES_H

#include "steppers/plain/segment.h"

typedef struct todai_moves {
    todai_segment *segment;
    double *x, *y, *force;
    double *carry_x, *carry_y, *spare; /* the carries are NULL unless sums are compensated */
    double *correction;                /* for todai_moves_correct() */
    bool force_is_current, correction_is_current;
} todai_moves;

void todai_moves_drift(todai_moves *moves, double h);
void todai_moves_kick(todai_moves *moves, double h);

/* p += h F'(q) M^-1 F(q). */
void todai_moves_correct(todai_moves *moves, double h);

void todai_moves_step(todai_moves *moves, const toda_splitting *table, double dt);

#endif
