/* Cuts a contour into panels. The jumps are triangular, so no arc acts on itself and plain Gauss
 * rules serve. The solution behaves as a complex power at the junction, so rays are cut in the
 * logarithm of the distance. */
#ifndef TODAI_SCATTERING_PANELS_H
#define TODAI_SCATTERING_PANELS_H

#include "reference/scattering/contour/contour.h"

typedef struct panel {
    const contour *contour;
    const piece *piece;
    double tolerance; /* Of its integrals. */
    double low, high; /* The fraction of the piece; its logarithm on a ray. */
} panel;

typedef enum panel_outcome {
    PANEL_FAILED,
    PANEL_NEGLIGIBLE,
    PANEL_COVERED,
    PANEL_TOO_LONG
} panel_outcome;

/* Puts nodes on a panel, if it needs any and one rule is enough. */
typedef panel_outcome (*panel_rule)(const panel *p, void *context);

/* False if the rule fails, or is never enough. */
bool todai_panels_cover(const contour *c, double tolerance, panel_rule rule, void *context);

static inline bool panel_on_ray(const panel *p)
{
    return p->piece->from == 0;
}

/* The offset at x in [-1, 1], and its derivative. */
cplx todai_panel_offset(const panel *p, double x, cplx *slope);

/* The todai_gauss_rate() of the Cauchy kernels and the solution. */
double todai_panel_kernel_rate(const panel *p);

/* The distance from the junction at which exp(-t sin(angle) offset^2) starts to fall. */
double todai_stationary_width(const contour *c);

/* On a cross, the solution departs from a power within sqrt(2 nu) widths of the junction. This is
 * the share of the left arc that they take, which nears 1 towards a front. */
double todai_front_closeness(const contour *c);

#endif
