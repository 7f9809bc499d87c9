/* The equations of a periodic orbit, and their linearisation.
 *
 * A point is a state followed by the value of a parameter. An orbit that starts at rest is at rest
 * again after half a period, so it has half the unknowns. Any other returns after a whole one. */
#ifndef TODAI_WAVES_NEWTON_H
#define TODAI_WAVES_NEWTON_H

#include "reference/waves/shooting.h"

typedef struct todai_newton {
    todai_shooting shot;
    bool from_rest;
    size_t rows, unknowns; /* of a state, and how many of them are free */
    /* Vectors with room for a point each. They are one allocation with the matrices. */
    double *defect;  /* what the equations miss by, in the first `unknowns` entries */
    double *slope;   /* the defect's derivative by the parameter */
    double *change;  /* Newton's step */
    double *tangent; /* along which the defect stays the same */
    double *trial, *spare, *pairs, *derivative, *system;
    int orientation; /* the sign of the system's determinant; 0 if it is singular */
} todai_newton;

/* `newton` must have its shot and `from_rest`. Free `defect` afterwards. */
toda_status todai_newton_allocate(todai_newton *newton, toda_error *error);

toda_status todai_newton_defect(const todai_newton *newton, const double *point, double *defect,
                                toda_error *error);

/* From `defect` and `slope`, finds the `change` that is orthogonal to `normal`, and the `tangent`
 * whose product with it is 1. A NULL normal holds the parameter. */
toda_status todai_newton_linearise(todai_newton *newton, const double *point, const double *normal,
                                   toda_error *error);

/* How far a state moves in a radian of its period; 0 in equilibrium. */
toda_status todai_newton_motion(const todai_newton *newton, const double *point, double *motion,
                                toda_error *error);

/* Whether a failure is the fault of the point that was tried, so that another may do. */
static inline bool todai_is_bad_trial(toda_status status)
{
    return status == TODA_ERROR_BLOWUP || status == TODA_ERROR_ACCURACY ||
           status == TODA_ERROR_LIMIT;
}

/* Takes a guess to an orbit at the shot's frequency. `doubt` gets the size of the last step. */
toda_status todai_newton_search(todai_newton *newton, const double *guess, double *point,
                                double *doubt, toda_error *error);

/* A correlation, which is 1 for states of the same shape. */
toda_status todai_newton_likeness(const todai_newton *newton, const double *guess,
                                  const double *point, double *likeness, toda_error *error);

#endif
