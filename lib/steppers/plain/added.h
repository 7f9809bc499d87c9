/* The forces that do not come from the bonds, on a whole chain with the extra entries. */
#ifndef TODAI_STEPPERS_ADDED_H
#define TODAI_STEPPERS_ADDED_H

#include "steppers/plain/segment_type.h"

static inline bool todai_hook_reads_momenta(const todai_model *model)
{
    return model && model->chain.hook && !(model->chain.hook_flags & TODA_HOOK_IGNORES_MOMENTA);
}

/* Any but the damping. */
static inline bool todai_forces_read_momenta(const todai_model *model)
{
    return todai_hook_reads_momenta(model) ||
           (model && (model->terms & (TODAI_TERM_DRAG | TODAI_TERM_FRICTION)));
}

/* x measures a wall's bond from the wall's mean position. This gives the true strains, in x itself
 * or in a work array. */
const double *todai_added_strains(const todai_segment *segment, const double *x);

/* out += h times those that do not read the momenta. It leaves q in its work array, for the calls
 * below that take the same x. */
void todai_added_kick(todai_segment *segment, double h, const double *x, double *out);

/* out += those that do, but for the damping; or their change along (dq, dp), which no hook gives.
 */
void todai_added_drag(todai_segment *segment, const double *x, const double *y, double *out);
void todai_added_drag_variation(const todai_segment *segment, const double *x, const double *y,
                                const double *dq, const double *dp, double *out);

/* out -= g y. */
void todai_added_damping(const todai_segment *segment, const double *y, double *out);

/* Over a time h, damping multiplies a momentum by 1 - g s, where s = (1 - exp(-g h)) / g is also
 * how long a steady force acts in effect. This gives s for each particle. */
void todai_added_damped_times(const todai_segment *segment, double h, double *out);

/* U'' of each particle less dF/dq, unless F reads the momenta; 0 for a wall. It leaves q too. */
void todai_added_curvatures(const todai_segment *segment, const double *x, double *out);

/* out += h times the change of todai_added_kick()'s force along dq, given those curvatures. dq is 0
 * at a wall, and in the entry after the sites. */
void todai_added_variation(const todai_segment *segment, double h, const double *x,
                           const double *curvatures, const double *dq, double *out);

#endif
