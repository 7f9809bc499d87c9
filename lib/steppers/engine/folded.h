/* Runs many steps on a tile that is folded over the vector lanes. */
#ifndef TODAI_STEPPERS_ENGINE_FOLDED_H
#define TODAI_STEPPERS_ENGINE_FOLDED_H

#include "steppers/engine/tiles.h"

bool todai_splitting_can_fold(const toda_setup *setup);

/* These take x and y from `in` to `out`. They return false, with nothing done, where folding would
 * not pay. The splitting makes no use of a kept force. */
bool todai_folded_splitting(const toda_splitting *table, todai_tile *tile, double dt, int steps);
bool todai_folded_runge_kutta(const todai_fused_tableau *tableau, todai_tile *tile, int steps);

#endif
