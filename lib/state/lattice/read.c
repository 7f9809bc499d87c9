/* Reading the state in any view. */
#include "core/status.h"
#include "state/lattice/anchor.h"
#include "state/lattice/variables.h"

static void fill(double *values, size_t count, double value)
{
    for (size_t i = 0; values && i < count; i++)
        values[i] = value;
}

static void read_entries(const toda_lattice *lattice, toda_view view, ptrdiff_t entry, size_t count,
                         double *x, double *y)
{
    const ptrdiff_t start = todai_lattice_offset(lattice) + entry;
    if (x && view == TODA_VIEW_QP)
        todai_anchor_displacements(lattice, (todai_span){entry, entry + (ptrdiff_t)count}, x);
    else if (x)
        todai_convert_bonds(x, lattice->x + start, count, lattice->form, view);
    if (y)
        todai_convert_motions(y, lattice->y + start, count, lattice->form, view);
}

/* Each of these reads one stretch from `entry` on, and returns its length. */

static size_t read_ring(const toda_lattice *lattice, toda_view view, int64_t entry, size_t count,
                        double *x, double *y)
{
    const int64_t length = (int64_t)lattice->count;
    const int64_t start = (entry % length + length) % length, turns = (entry - start) / length;
    if (count > (size_t)(length - start))
        count = (size_t)(length - start);
    read_entries(lattice, view, start, count, x, y);
    if (x && view == TODA_VIEW_QP && turns) {
        const double shift = (double)turns * todai_anchor_beyond(lattice);
        for (size_t i = 0; i < count; i++)
            x[i] += shift;
    }
    return count;
}

static size_t read_line(const toda_lattice *lattice, toda_view view, int64_t entry, size_t count,
                        double *x, double *y)
{
    const int64_t length = (int64_t)lattice->count;
    const int64_t stretch = entry < 0 ? -entry : length - entry;
    if (entry < length && count > (size_t)stretch)
        count = (size_t)stretch;
    if (entry >= 0 && entry < length) {
        read_entries(lattice, view, entry, count, x, y);
        return count;
    }
    double level = todai_background(view);
    if (x && view == TODA_VIEW_QP && entry < 0 && length)
        todai_anchor_displacements(lattice, (todai_span){0, 1}, &level);
    else if (x && view == TODA_VIEW_QP)
        level = todai_anchor_beyond(lattice);
    fill(x, count, level);
    fill(y, count, 0);
    return count;
}

toda_status toda_lattice_get(const toda_lattice *lattice, toda_view view, int64_t first,
                             size_t count, double *x, double *y, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_check_access(view, first, count, error));
    todai_lattice_refresh(lattice);
    const bool ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC;
    for (size_t done = 0; done < count && (x || y);)
        done +=
            (ring ? read_ring : read_line)(lattice, view, first + (int64_t)done - lattice->first,
                                           count - done, x ? x + done : NULL, y ? y + done : NULL);
    return TODA_OK;
}
