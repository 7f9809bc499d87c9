/* The forces of a lattice's state, by the operations that step it. */
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/modes/linear.h"
#include "steppers/plain/call.h"

/* `arrays` has room for x, y, their rates, the slopes and the work arrays. */
static toda_status find_forces(const toda_lattice *lattice, todai_segment segment, double *arrays,
                               toda_error *error)
{
    const ptrdiff_t sites = todai_segment_sites(&segment), count = segment.count;
    double *x = arrays + count, *y = x + count, *rates = y + count;
    segment.slopes = rates + count + 1;
    segment.work = segment.slopes + count;
    segment.epoch = lattice->time;
    TODAI_TRY(
        toda_lattice_get(lattice, TODA_VIEW_STRAIN, segment.first, (size_t)sites, x, y, error));
    if (segment.extra)
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, segment.first, 1,
                                   x + sites + TODAI_ORIGIN_ENTRY, NULL, error));
    todai_plain_move_walls(&segment, -1, lattice->time, x);
    todai_segment_rhs(&segment, x, y, rates, arrays);
    if (segment.fault.status != TODA_OK)
        return TODAI_FAIL(error, segment.fault.status, "%s returned %d", segment.fault.what,
                          segment.fault.code);
    return TODA_OK;
}

toda_status toda_lattice_forces(const toda_lattice *lattice, int64_t first, size_t count,
                                double *forces, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_check_particles(lattice, first, count, error));
    if (count == 0)
        return TODA_OK;
    TODAI_REQUIRE(forces, error);
    if (count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites is past the limit of %d", count,
                          TODA_MAX_SITES);
    todai_segment segment =
        todai_lattice_segment(lattice, todai_kernels_for(toda_kernel_best()),
                              lattice->model->terms & TODAI_TERMS_ADDED ? TODAI_EXTRA_ENTRIES : 0);
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE) {
        segment.first = first - 1;
        segment.count = (ptrdiff_t)count + 1;
        segment.medium.bonds = segment.medium.particles = (todai_span){0, segment.count};
    }
    double *arrays = todai_allocate(
        (size_t)(segment.count + 1) * (5 + todai_work_arrays(lattice->model)), sizeof *arrays);
    if (!arrays)
        return TODAI_OUT_OF_MEMORY(error, "the forces");
    const toda_status status = find_forces(lattice, segment, arrays, error);
    for (size_t i = 0; status == TODA_OK && i < count; i++)
        forces[i] = arrays[first - segment.first + (int64_t)i] + 0;
    todai_free(arrays);
    return status;
}
