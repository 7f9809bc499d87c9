/* Changes of variable between the views. q is not local, and lives in anchor.h. */
#ifndef TODAI_LATTICE_VARIABLES_H
#define TODAI_LATTICE_VARIABLES_H

#include <stdbool.h>
#include <toda/lattice.h>

static inline double todai_background(toda_view view)
{
    return view == TODA_VIEW_AB ? 0.5 : 0;
}

static inline bool todai_view_has_b(toda_view view)
{
    return view == TODA_VIEW_AB || view == TODA_VIEW_DEVIATION;
}

double todai_convert_bond(double x, toda_view from, toda_view to);

/* `out` may be `in`. */
void todai_convert_bonds(double *out, const double *in, size_t count, toda_view from, toda_view to);
void todai_convert_motions(double *out, const double *in, size_t count, toda_view from,
                           toda_view to);

/* Finite, with a above zero. */
bool todai_bond_is_valid(double x, toda_view view);

/* Refuses an unknown view, and sites past the limits. */
toda_status todai_check_access(toda_view view, int64_t first, size_t count, toda_error *error);

#endif
