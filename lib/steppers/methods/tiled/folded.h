/* Runs many steps on a tile that is folded over the vector lanes. */
#ifndef TODAI_STEPPERS_ENGINE_FOLDED_H
#define TODAI_STEPPERS_ENGINE_FOLDED_H

#include "steppers/methods/tiled/tiles.h"

/* Takes x and y from `in` to `out`. Returns false, with nothing done, where folding would not pay.
 */
bool todai_folded_runge_kutta(const todai_fused_tableau *tableau, todai_tile *tile, int steps);

#endif
