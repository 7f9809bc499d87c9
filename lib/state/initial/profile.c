#include "state/initial/profile.h"

#include "core/memory.h"
#include "core/status.h"
#include "model/chain.h"
#include "state/lattice/state.h"

/* The profile must hold valid values. Only the window's growth can fail, and that comes first. */
static toda_status install(toda_lattice *lattice, const todai_profile *profile, double time,
                           toda_error *error)
{
    todai_span xs = {0, (ptrdiff_t)profile->count}, ys = xs;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE) {
        const int64_t from = todai_align_down(profile->first);
        const int64_t to = todai_align_up(profile->first + (int64_t)profile->count);
        TODAI_TRY(todai_lattice_set_window(lattice, from, (size_t)(to - from), error));
    } else {
        ys = todai_lattice_live_particles(lattice);
        xs = profile->view == TODA_VIEW_QP ? ys : todai_lattice_live_bonds(lattice);
    }
    TODAI_TRY(toda_lattice_clear(lattice, error));
    TODAI_TRY(toda_lattice_set(lattice, profile->view, profile->first + xs.from,
                               (size_t)(xs.to - xs.from), profile->x + xs.from, NULL, error));
    TODAI_TRY(toda_lattice_set(lattice, profile->view, profile->first + ys.from,
                               (size_t)(ys.to - ys.from), NULL, profile->y + ys.from, error));
    return toda_lattice_set_clock(lattice, time, 0, error);
}

static toda_status allocate_profile(todai_profile *profile, toda_error *error)
{
    if (profile->count > TODA_MAX_SITES + 1)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the data spans %zu sites, past the limit of %d",
                          profile->count, TODA_MAX_SITES);
    TODAI_TRY(todai_check_sites(profile->first, profile->count, error));
    profile->x = todai_allocate(2 * profile->count, sizeof *profile->x);
    if (!profile->x)
        return TODAI_OUT_OF_MEMORY(error, "the initial data");
    profile->y = profile->x + profile->count;
    return TODA_OK;
}

toda_status todai_initial_replace(toda_lattice *lattice, todai_profile profile, todai_fill_fn fill,
                                  void *context, double time, toda_error *error)
{
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    if (lattice->model->chain.ends != TODA_ENDS_INFINITE) {
        profile.first = lattice->first;
        profile.count = lattice->count;
    }
    TODAI_TRY(allocate_profile(&profile, error));
    toda_status status = fill(&profile, context, error);
    if (status == TODA_OK)
        status = install(lattice, &profile, time, error);
    todai_free(profile.x);
    return status;
}

toda_status todai_initial_add(toda_lattice *lattice, todai_profile profile, todai_fill_fn add,
                              void *context, toda_error *error)
{
    profile.view = TODA_VIEW_QP;
    if (lattice->model->chain.ends != TODA_ENDS_INFINITE)
        toda_lattice_range(lattice, &profile.first, &profile.count);
    TODAI_TRY(allocate_profile(&profile, error));
    toda_status status = toda_lattice_get(lattice, profile.view, profile.first, profile.count,
                                          profile.x, profile.y, error);
    if (status == TODA_OK)
        status = add(&profile, context, error);
    if (status == TODA_OK)
        status = toda_lattice_set(lattice, profile.view, profile.first, profile.count, profile.x,
                                  profile.y, error);
    todai_free(profile.x);
    return status;
}
