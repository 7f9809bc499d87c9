/* A finite Jacobi matrix from its eigenvalues and their weights, by rotations: each pole in turn is
 * chased down the matrix of those before it. This is the algorithm RKPW of W. B. Gragg and W. J.
 * Harrod, Numer. Math. 44 (1984) 317. */
#ifndef TODAI_SCATTERING_REBUILD_H
#define TODAI_SCATTERING_REBUILD_H

#include "reference/scattering/common/monitor.h"
#include "reference/scattering/forward/spectrum.h"

/* The first `rows` rows of 2L. */
typedef struct jacobi {
    int rows;
    dd *diagonal;    /* 2b */
    scaled *squares; /* 4a^2 of the bond to the left; the total weight in entry 0. */
} jacobi;

/* Fills the zeroed `matrix` from poles at -x with the weights norming[0], and reorders them.
 * Reports `share` of the call's work to the monitor. */
toda_status todai_rebuild(const jacobi *matrix, eigenpair *poles, int count, monitor *progress,
                          double share, toda_error *error);

#endif
