/* Processed methods: the lattice holds what is read, and the state that the method steps lives in
 * hidden history after the method's own. So reading, rollback, the moving window and checkpoints
 * treat such a method like any other. */
#ifndef TODAI_STEPPERS_METHODS_PROCESSING_H
#define TODAI_STEPPERS_METHODS_PROCESSING_H

#include <toda/method.h>

/* Adds the hidden history to what the method asked for. */
void todai_processing_reserve(const toda_method *method, toda_storage *storage);

/* How many of the history values are hidden. */
size_t todai_processing_values(const toda_method *method);

/* The method's `advance`, between its processors if it has them. */
toda_status todai_processing_advance(const toda_method *method, void *self,
                                     const toda_storage *storage, toda_frame *frame, double dt,
                                     uint64_t steps, toda_error *error);

#endif
