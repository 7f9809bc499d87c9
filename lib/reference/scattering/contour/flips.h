/* Which solitons a block sees, and from which side. The calls are in their order of use. */
#ifndef TODAI_SCATTERING_FLIPS_H
#define TODAI_SCATTERING_FLIPS_H

#include "reference/scattering/contour/contour.h"

/* Sets the radiation's effect on soliton j, from the outer function's logarithm there. */
void todai_flips_set_passed(contour *c, int j, dd outer_log);

/* Chooses the flips for the current depths, and lowers the span to what they can serve. */
void todai_flips_choose(contour *c);

/* Lists the poles that matter over the span. */
void todai_flips_collect(contour *c);

/* What the flipped solitons add to log of the product of 4a^2 from the block on. */
dd todai_flips_compression(const contour *c);

#endif
