/* The families of built-in methods. A method is a family's functions and a table as its context. */
#ifndef TODAI_STEPPERS_METHODS_FAMILIES_H
#define TODAI_STEPPERS_METHODS_FAMILIES_H

#include "steppers/methods/tiled/tiles.h"

/* The context is a toda_tableau. */
toda_status todai_runge_kutta_create(toda_setup *setup, toda_error *error);

/* One step in place on `work`, with 2 stages + 2 scratch arrays. The first stage's rates are left
 * in the first two. `carries` is NULL unless the sum is compensated. */
void todai_runge_kutta_step(const toda_tableau *tableau, todai_tile *tile, double *const *carries,
                            double dt);

/* The context is a toda_splitting with no zero but its first drift and its last kick. */
toda_status todai_splitting_create(toda_setup *setup, toda_error *error);
toda_status todai_splitting_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                    toda_error *error);

void todai_splitting_destroy(void *self);

/* A splitting's coefficients; NULL for any other method. */
const toda_splitting *todai_method_splitting(const toda_method *method);

/* History value 0 of a splitting that opens with a kick says that history array 0 has its force. */
enum { TODAI_FORCE_IS_KEPT = 0 };

toda_status todai_adams_create(toda_setup *setup, toda_error *error);
toda_status todai_adams_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                toda_error *error);

#define TODAI_TILED_FLAGS (TODA_METHOD_OUT_OF_PLACE | TODA_METHOD_COMPENSATES)

#define TODAI_RUNGE_KUTTA_FUNCTIONS                                                                \
    .advance = todai_tiler_advance, .create = todai_runge_kutta_create,                            \
    .destroy = todai_tiler_destroy

#define TODAI_SPLITTING_FUNCTIONS                                                                  \
    .advance = todai_splitting_advance, .create = todai_splitting_create,                          \
    .destroy = todai_splitting_destroy

extern const toda_tableau todai_midpoint, todai_rk4, todai_rkf45, todai_fehlberg45,
    todai_fehlberg78;

extern const toda_method todai_verlet;
extern const toda_method todai_splitting_methods[];
extern const size_t todai_splitting_method_count;

#endif
