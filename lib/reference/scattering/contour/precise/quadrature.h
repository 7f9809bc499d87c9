/* The poles that stand for a contour's jumps, in triple-double. */
#ifndef TODAI_SCATTERING_PRECISE_QUADRATURE_H
#define TODAI_SCATTERING_PRECISE_QUADRATURE_H

#include "reference/scattering/contour/precise/state.h"

/* Adds them to the rows. False if they do not fit, or work must end. */
bool todai_precise_place_nodes(precise_state *s, double tolerance);

#endif
