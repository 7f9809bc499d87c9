/* The forces that do not come from the bonds, on a whole chain with the extra entries. */
#ifndef TODAI_STEPPERS_ADDED_H
#define TODAI_STEPPERS_ADDED_H

#include "steppers/plain/segment_type.h"

static inline bool todai_hook_reads_momenta(const todai_model *model)
{
    return model && model->chain.hook && !(model->chain.hook_flags & TODA_HOOK_IGNORES_MOMENTA);
}

/* x measures a wall's bond from the wall's mean position. This gives the true strains, in x itself
 * or in a work array. */
const double *todai_added_strains(const todai_segment *segment, const double *x);

/* out += h times the on-site, constant and driving forces. It leaves q in its work array, if the
 * model has an on-site potential or a hook. */
void todai_added_kick(const todai_segment *segment, double h, const double *x, double *out);

/* out += h times the hook's force, at the q that todai_added_kick() left. y may be NULL if the hook
 * ignores it. */
void todai_added_hook(todai_segment *segment, double h, const double *x, const double *y,
                      double *out);

/* out -= g y. */
void todai_added_damping(const todai_segment *segment, const double *y, double *out);

/* Over a time h, damping multiplies a momentum by 1 - g s, where s = (1 - exp(-g h)) / g is also
 * how long a steady force acts in effect. This gives s for each particle. */
void todai_added_damped_times(const todai_segment *segment, double h, double *out);

/* U'' of each particle, and 0 for a wall. */
void todai_added_curvatures(const todai_segment *segment, const double *x, double *out);

#endif
