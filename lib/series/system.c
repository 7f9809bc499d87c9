/* Cuts a chain into tiles. */
#include "series/system.h"

#include <string.h>

#include "core/status.h"

static ptrdiff_t own_length(const todai_system *system, ptrdiff_t entries)
{
    return entries <= system->width ? entries : system->width - 2 * system->halo;
}

size_t todai_system_tiles(const todai_system *system, ptrdiff_t entries)
{
    return entries ? (size_t)((entries - 1) / own_length(system, entries) + 1) : 0;
}

todai_series_tile todai_system_tile(const todai_system *system, ptrdiff_t entries, size_t index,
                                    double *rows)
{
    const ptrdiff_t length = own_length(system, entries), from = (ptrdiff_t)index * length;
    const todai_span chain = {0, entries};
    const todai_span own = todai_span_within((todai_span){from, from + length}, chain);
    todai_span extent = {own.from - system->halo, own.to + system->halo};
    if (system->ends != TODA_ENDS_PERIODIC || length == entries)
        extent = todai_span_within(extent, chain);
    return (todai_series_tile){system,      rows,
                               extent.from, extent.to - extent.from,
                               entries,     todai_span_from(own, extent.from)};
}

void todai_load_row(double *row, const double *array, ptrdiff_t first, ptrdiff_t count,
                    ptrdiff_t entries)
{
    ptrdiff_t from = first < 0 ? first + entries : first;
    for (ptrdiff_t done = 0; done < count; from = 0) {
        const ptrdiff_t part = todai_clamp(count - done, 0, entries - from);
        memcpy(row + done, array + from, (size_t)part * sizeof *row);
        done += part;
    }
    for (ptrdiff_t i = count; i <= count + (-count & (TODAI_COLUMN_GROUP - 1)); i++)
        row[i] = 0;
}

toda_status todai_system_refuse_moment(const todai_system *system, double time, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "%s cannot pass t = %.12g, where a formula is not smooth: a divisor, or the "
                      "base of a root or a power, reaches zero or infinity; %s",
                      system->options.who, time, system->options.advice);
}
