#include "state/lattice/variables.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/status.h"
#include "model/chain.h"
#include "state/lattice/state.h"

/* Negation is written as 0 - x throughout, so that the background never turns into -0. */

double todai_convert_bond(double x, toda_view from, toda_view to)
{
    if (from == to)
        return x;
    if (to == TODA_VIEW_STRAIN)
        return 0 - 2 * (from == TODA_VIEW_AB ? log(2 * x) : log1p(2 * x));
    if (from == TODA_VIEW_STRAIN)
        return 0.5 * (to == TODA_VIEW_AB ? exp(-0.5 * x) : expm1(0 - 0.5 * x));
    return to == TODA_VIEW_AB ? x + 0.5 : x - 0.5;
}

void todai_convert_bonds(double *out, const double *in, size_t count, toda_view from, toda_view to)
{
    if (from == to)
        memmove(out, in, count * sizeof *out);
    else
        for (size_t i = 0; i < count; i++)
            out[i] = todai_convert_bond(in[i], from, to);
}

void todai_convert_motions(double *out, const double *in, size_t count, toda_view from,
                           toda_view to)
{
    if (todai_view_has_b(from) == todai_view_has_b(to)) {
        memmove(out, in, count * sizeof *out);
        return;
    }
    const double factor = todai_view_has_b(from) ? 2 : 0.5;
    for (size_t i = 0; i < count; i++)
        out[i] = 0 - factor * in[i];
}

bool todai_bond_is_valid(double x, toda_view view)
{
    return isfinite(x) && (!todai_view_has_b(view) || x > todai_background(view) - 0.5);
}

toda_status todai_check_access(toda_view view, int64_t first, size_t count, toda_error *error)
{
    if ((unsigned)view > TODA_VIEW_STRAIN)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no view number %d", (int)view);
    return todai_check_sites(first, count, error);
}

toda_status todai_lattice_convert(toda_lattice *lattice, toda_view form, toda_error *error)
{
    todai_lattice_refresh(lattice);
    if (form == lattice->form)
        return TODA_OK;
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    double *x = lattice->x + offset, *y = lattice->y + offset;
    for (size_t i = 0; i < lattice->count; i++)
        if (!todai_bond_is_valid(todai_convert_bond(x[i], lattice->form, form), form))
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "the strain of bond %" PRId64 " is %g, too large for the "
                              "variables (a, b); use (q, p)",
                              lattice->first + (int64_t)i,
                              todai_convert_bond(x[i], lattice->form, TODA_VIEW_STRAIN));
    todai_convert_bonds(x, x, lattice->count, lattice->form, form);
    todai_convert_motions(y, y, lattice->count, lattice->form, form);
    lattice->form = form;
    return TODA_OK;
}
