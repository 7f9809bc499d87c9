/* One cycle of GMRES (Saad and Schultz, 1986). */
#ifndef TODAI_WAVES_GMRES_H
#define TODAI_WAVES_GMRES_H

#include <stddef.h>

enum { TODAI_GMRES_DEPTH = 48 };

typedef void todai_operator(const double *x, double *product, void *context);

/* Replaces `side` by the solution, to a relative residual of `tolerance` or as near as it comes.
 * `basis` is room for TODAI_GMRES_DEPTH + 1 vectors. */
void todai_gmres(todai_operator *apply, void *context, size_t count, double tolerance, double *side,
                 double *basis);

#endif
