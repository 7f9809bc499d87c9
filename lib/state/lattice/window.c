/* Planes, and the moving window of the infinite lattice. */
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"

double *todai_padded_plane_new(size_t capacity, ptrdiff_t pad)
{
    double *memory = todai_allocate(capacity + 2 * (size_t)pad, sizeof *memory);
    return memory ? memory + pad : NULL;
}

void todai_padded_plane_free(double *plane, ptrdiff_t pad)
{
    if (plane)
        todai_free(plane - pad);
}

double *todai_plane_new(size_t capacity)
{
    return todai_padded_plane_new(capacity, TODAI_PAD);
}

void todai_plane_free(double *plane)
{
    todai_padded_plane_free(plane, TODAI_PAD);
}

/* All four, or none. */
static bool make_planes(double *planes[4], size_t capacity)
{
    bool complete = true;
    for (int i = 0; i < 4; i++) {
        planes[i] = todai_plane_new(capacity);
        complete = complete && planes[i];
    }
    for (int i = 0; !complete && i < 4; i++)
        todai_plane_free(planes[i]);
    return complete;
}

/* Steps swap the planes, so any three of the four may be the short ones. */
void todai_lattice_free_planes(toda_lattice *lattice)
{
    double *const planes[] = {lattice->x, lattice->y, lattice->next_x, lattice->next_y};
    for (size_t i = 0; i < sizeof planes / sizeof *planes; i++) {
        const uintptr_t offset = (uintptr_t)planes[i] - (uintptr_t)lattice->short_planes;
        if (!lattice->short_planes || offset >= 3 * lattice->capacity * sizeof(double))
            todai_padded_plane_free(planes[i], lattice->pad);
    }
    todai_free(lattice->short_planes);
    lattice->short_planes = NULL;
}

toda_status todai_lattice_make_room(toda_lattice *lattice, bool padded, toda_error *error)
{
    if (!lattice->next_y && !(lattice->next_y = todai_padded_plane_new(lattice->capacity, 0)))
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    if (lattice->pad || !padded)
        return TODA_OK;
    double **const planes[] = {&lattice->x, &lattice->y, &lattice->next_x, &lattice->next_y};
    double *fresh[4];
    if (!make_planes(fresh, lattice->capacity))
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    for (int i = 0; i < 4; i++)
        memcpy(fresh[i], *planes[i], lattice->capacity * sizeof(double));
    todai_lattice_free_planes(lattice);
    for (int i = 0; i < 4; i++)
        *planes[i] = fresh[i];
    lattice->pad = TODAI_PAD;
    return TODA_OK;
}

void todai_plane_wrap(double *plane, size_t count, ptrdiff_t depth)
{
    /* Each copy is of whole periods, so a ring shorter than the depth doubles as it goes. */
    const ptrdiff_t length = (ptrdiff_t)count;
    for (ptrdiff_t done = 0; done < depth;) {
        const ptrdiff_t period = length + done;
        const ptrdiff_t chunk = period < depth - done ? period : depth - done;
        memcpy(plane + period, plane, (size_t)chunk * sizeof *plane);
        memcpy(plane - done - chunk, plane + length - chunk, (size_t)chunk * sizeof *plane);
        done += chunk;
    }
}

/* The lattice's entries in use that lie among the sites [first, first + count). */
static todai_span overlap(const toda_lattice *lattice, int64_t first, size_t count)
{
    const int64_t from = first - lattice->first;
    return todai_span_within((todai_span){from, from + (int64_t)count},
                             (todai_span){0, (ptrdiff_t)lattice->count});
}

void todai_plane_trim(double *plane, const toda_lattice *lattice, int64_t first, size_t count)
{
    const todai_span kept = overlap(lattice, first, count);
    double *used = plane + todai_lattice_offset(lattice);
    memset(used, 0, (size_t)kept.from * sizeof *used);
    memset(used + kept.to, 0, (lattice->count - (size_t)kept.to) * sizeof *used);
}

static toda_status move_planes(toda_lattice *lattice, int64_t first, size_t count,
                               toda_error *error)
{
    const int64_t room = todai_align_up((int64_t)(count / 4)) + TODAI_PAD;
    const size_t capacity = count + 2 * (size_t)room;
    double **const planes[] = {&lattice->x, &lattice->y, &lattice->next_x, &lattice->next_y};
    double *fresh[4];
    if (!make_planes(fresh, capacity))
        return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a window of %zu sites",
                          count);
    const todai_span kept = overlap(lattice, first, count);
    for (int i = 0; i < 4; i++) {
        if (i < 2 && kept.from < kept.to)
            memcpy(fresh[i] + room + (lattice->first + kept.from - first),
                   *planes[i] + todai_lattice_offset(lattice) + kept.from,
                   (size_t)(kept.to - kept.from) * sizeof(double));
        todai_plane_free(*planes[i]);
        *planes[i] = fresh[i];
    }
    lattice->origin = first - room;
    lattice->capacity = capacity;
    return TODA_OK;
}

toda_status todai_lattice_set_window(toda_lattice *lattice, int64_t first, size_t count,
                                     toda_error *error)
{
    if (count > TODA_MAX_SITES + 2 * TODAI_WINDOW_ALIGNMENT)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "a window of %zu sites is past the limit of %d sites", count,
                          TODA_MAX_SITES);
    todai_lattice_refresh(lattice);
    if (first < lattice->origin ||
        first + (int64_t)count > lattice->origin + (int64_t)lattice->capacity) {
        TODAI_TRY(move_planes(lattice, first, count, error));
    } else {
        double *const planes[] = {lattice->x, lattice->y, lattice->next_x, lattice->next_y};
        for (int i = 0; i < 4; i++)
            todai_plane_trim(planes[i], lattice, first, count);
    }
    const int64_t old_first = lattice->first, old_end = old_first + (int64_t)lattice->count;
    const double rest = todai_background(lattice->form);
    for (int64_t site = first; rest != 0 && site < first + (int64_t)count; site++)
        if (site < old_first || site >= old_end)
            lattice->x[site - lattice->origin] = rest;
    lattice->first = first;
    lattice->count = count;
    lattice->q_cached = false;
    return TODA_OK;
}

toda_status todai_lattice_cover(toda_lattice *lattice, int64_t first, size_t count,
                                toda_error *error)
{
    int64_t from = todai_align_down(first), to = todai_align_up(first + (int64_t)count);
    if (lattice->count) {
        const int64_t end = lattice->first + (int64_t)lattice->count;
        if (from >= lattice->first && to <= end)
            return TODA_OK;
        from = from < lattice->first ? from : lattice->first;
        to = to > end ? to : end;
    }
    return todai_lattice_set_window(lattice, from, (size_t)(to - from), error);
}
