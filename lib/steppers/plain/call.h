/* One call of a method on a frame, and all that the model needs before and after it. */
#ifndef TODAI_STEPPERS_CALL_H
#define TODAI_STEPPERS_CALL_H

#include "steppers/plain/frame.h"

/* After the method's `create`. It may add to the storage, but allocates nothing. */
void todai_plain_init(todai_plain *plain, todai_setup *setup);

/* Before the first call. */
toda_status todai_plain_allocate(todai_plain *plain, const toda_lattice *lattice,
                                 toda_kernel kernel, toda_error *error);
void todai_plain_free(todai_plain *plain);

/* The lattice's whole chain, for this stepper. */
todai_segment todai_plain_segment(const toda_stepper *stepper);

/* The most steps that the next call may take. */
uint64_t todai_plain_batch(const toda_stepper *stepper);

/* Takes steps on a frame whose `shown` is filled in, with the lattice's count of sites. A call of
 * many steps that fails with TODA_ERROR_BLOWUP or TODA_ERROR_ACCURACY is to be repeated singly. */
toda_status todai_plain_call(toda_stepper *stepper, todai_frame *frame, double dt, uint64_t steps,
                             toda_error *error);

/* A lattice's whole chain in the variables (q, p), without slopes or work arrays; and how many of
 * those arrays it needs. */
todai_segment todai_lattice_segment(const toda_lattice *lattice, const todai_kernels *kernels,
                                    ptrdiff_t extra);
size_t todai_work_arrays(const todai_model *model);

/* Moves the walls by `sign` times their drives at a time, and leaves the particles alone. Returns
 * how far the right one has moved. */
double todai_plain_move_walls(const todai_segment *segment, double sign, double time, double *x);

#endif
