/* The linear system of contour/poles.c, solved in triple-double with work in proportion to the
 * square of its order. */
#ifndef TODAI_SCATTERING_PRECISE_ELIMINATE_H
#define TODAI_SCATTERING_PRECISE_ELIMINATE_H

#include "reference/scattering/common/site.h"
#include "reference/scattering/contour/precise/state.h"

/* The seconds for one pivot in one row, and in one entry of the Gram matrix. */
#define ROW_SECONDS 110e-9
#define GRAM_SECONDS 8e-9

/* The doubles to allocate for `rows`. */
#define ROWS_CAPACITY ((MAX_PRECISE_NODES + TODA_SCATTERING_MAX_SOLITONS + 8) * ROW_DOUBLES)

/* Adds a pole and its conjugate at q = -exp(-i angle) (1 + excess). */
void todai_precise_add_node(precise_state *s, ctriple excess, ctriple weight);

void todai_precise_add_soliton(precise_state *s, const real_pole *pole);

/* Uses up the rows, and fills states as todai_poles_solve() does. False if work must end. */
bool todai_precise_eliminate(precise_state *s, site_state *states);

#endif
