/* Follows the centre of mass of a ring or a free chain under a user's method.
 *
 * Strains do not hold the centre, and the lattice takes it to move uniformly. A method that adds a
 * force of its own breaks that. So each array that the frame's operations write gets a shadow: what
 * it would hold for the centre and the time, had x entries for them. If the method makes its step
 * from those operations alone, the shadow of x gives the centre at the method's own order.
 * Otherwise the trapezoidal rule on the total momentum does. */
#ifndef TODAI_STEPPERS_CENTRE_H
#define TODAI_STEPPERS_CENTRE_H

#include "state/lattice/state.h"
#include "steppers/plain/segment.h"

/* The shift is counted from where uniform motion would have put the centre. */
typedef struct todai_shadow {
    const double *array;
    double shift, time;
} todai_shadow;

/* Enough for the rates and the stages of a tableau of 24 stages. */
enum { TODAI_SHADOWS = 50 };

typedef struct todai_centre {
    const todai_segment *segment;
    double velocity;       /* before the call */
    double per_momentum;   /* the centre's velocity for each unit of the sum of y */
    double largest_change; /* of the velocity, so far */
    bool is_one_step;      /* only then are there shadows */
    unsigned operations;
    int shadow_count;
    todai_shadow shadows[TODAI_SHADOWS];
} todai_centre;

void todai_centre_start(todai_centre *centre, const toda_lattice *lattice,
                        const todai_segment *segment, const toda_frame *frame, uint64_t steps);

/* Whether the next rhs or drift is to be mirrored. In a call of many steps, the momentum is only
 * looked at now and then. `centre` may be NULL. */
static inline bool todai_centre_is_due(todai_centre *centre)
{
    enum { OPERATIONS_BETWEEN_LOOKS = 16 };
    return centre && (centre->is_one_step || ++centre->operations % OPERATIONS_BETWEEN_LOOKS == 0);
}

/* These mirror the frame's operations. */
void todai_centre_rhs(todai_centre *centre, const double *y, const double *dx);
void todai_centre_drift(todai_centre *centre, double h, const double *x, const double *y);
void todai_centre_combine(todai_centre *centre, const double *sum, const double *base, size_t terms,
                          const double *weights, const double *const *arrays);

/* Returns whether the total momentum changed. If so, and if the call was one step of dt, it moves
 * the anchor. */
bool todai_centre_finish(todai_centre *centre, const toda_frame *frame, double dt,
                         todai_anchor *anchor);

#endif
