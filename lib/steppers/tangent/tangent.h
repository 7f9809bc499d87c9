/* What a tangent method keeps, and the parts of its step that the engine shares. */
#ifndef TODAI_STEPPERS_TANGENT_H
#define TODAI_STEPPERS_TANGENT_H

#include <stdbool.h>
#include <toda/tangent.h>

typedef enum todai_tangent_kind {
    TODAI_TANGENT_SINGLE, /* of toda_method_tangent() */
    TODAI_TANGENT_ORTHONORMAL,
    TODAI_TANGENT_FREE,
    TODAI_TANGENT_ALIGNING /* orthonormal, with what it takes to undo that */
} todai_tangent_kind;

/* Vector k is the history arrays 2k and 2k + 1, by entry. A single vector is 2^TWOS exp(START_LOG)
 * times them. Orthonormal ones have the logarithms of their growth so far from GROWTHS on.
 *
 * K aligning vectors then have the logarithms of the lengths that they would have if left alone,
 * and the K by K triangle whose columns are their directions in the orthonormal ones. */
enum {
    TODAI_TANGENT_LOG2_SCALE,
    TODAI_TANGENT_START_LOG,
    TODAI_TANGENT_START_TIME,
    TODAI_TANGENT_GROWTHS
};

/* The scratch arrays. */
enum {
    TODAI_TANGENT_FORCE,
    TODAI_TANGENT_BOND_CURVATURES,
    TODAI_TANGENT_ONSITE_CURVATURES,
    TODAI_TANGENT_SCRATCH
};

/* One stepper's `self`. */
typedef struct todai_tangent {
    const toda_splitting *table;
    todai_tangent_kind kind;
    toda_kernel kernel;
    size_t count;    /* of vectors */
    size_t entries;  /* of each array: the lattice's count */
    bool in_strains; /* a vector is (dr, dp); otherwise it is (dq, dp) */
    /* Vectors are renormalised when the stepper's age is a multiple of this, so that the bits do
     * not depend on the calls. */
    uint64_t period;

    double **start;   /* the arrays of a fresh start, from todai_vectors_new() */
    double start_log; /* the logarithm of a single vector's true length */
    bool start_is_given;
} todai_tangent;

static inline bool todai_tangent_is_orthonormal(const todai_tangent *tangent)
{
    return tangent->kind == TODAI_TANGENT_ORTHONORMAL || tangent->kind == TODAI_TANGENT_ALIGNING;
}

/* The count of the values from GROWTHS on. */
static inline size_t todai_tangent_growth_values(const todai_tangent *tangent)
{
    return tangent->kind == TODAI_TANGENT_ALIGNING      ? tangent->count * (2 + tangent->count)
           : tangent->kind == TODAI_TANGENT_ORTHONORMAL ? tangent->count
                                                        : 0;
}

/* NULL unless the stepper has a tangent method. */
todai_tangent *todai_tangent_of(const toda_stepper *stepper);

/* Fills the history and the values at age 0. */
void todai_tangent_start(const todai_tangent *tangent, double *const *history, double *values,
                         double time);

/* Brings the vectors back into range. It fails if they are not finite, or no longer independent. */
toda_status todai_tangent_renormalise(const todai_tangent *tangent, double *const *history,
                                      double *values, toda_error *error);

/* Draws the start from a seed, unless the caller has given one. */
void todai_tangent_draw_start(todai_tangent *tangent, const toda_lattice *lattice, uint64_t seed);

toda_status todai_tangent_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error);

#endif
