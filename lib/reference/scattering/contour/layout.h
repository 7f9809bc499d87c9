/* The shape of the contour: where its arcs meet, how deep they run, and which solitons flip. */
#ifndef TODAI_SCATTERING_LAYOUT_H
#define TODAI_SCATTERING_LAYOUT_H

#include "reference/scattering/common/site.h"
#include "reference/scattering/contour/contour.h"
#include "reference/scattering/forward/bounds.h"

contour_shape todai_contour_shape(const orientation *o, quiet_zone quiet, double first,
                                  contour_style style);

/* Lays the contour for up to `span` sites from `first`, and lowers `c->span` to what it can serve.
 * If there is none, it returns false and sets the cause. */
bool todai_contour_lay(contour *c, const orientation *o, quiet_zone quiet, double first, int span,
                       contour_style style, limitation *cause);

#endif
