#include <math.h>

#include "checkpoint/restore.h"
#include "core/memory.h"
#include "lattice/state.h"
#include "lattice/variables.h"
#include "model/chain.h"

static toda_chain chain_of(const todai_summary *saved)
{
    return (toda_chain){
        .size = sizeof(toda_chain),
        .potential = (toda_potential)saved->potential,
        .ends = (toda_ends)saved->ends,
        .particles = saved->particles,
        .first = saved->ends == TODA_ENDS_WINDOW ? saved->first : 0,
        .stiffness = saved->stiffness,
        .alpha = saved->alpha,
        .beta = saved->beta,
        .decay = saved->decay,
        .spacing = saved->spacing,
        .exponent = saved->exponent,
        .overlap = saved->overlap,
    };
}

static toda_status attach_callback(toda_chain *chain, const toda_restore_options *options,
                                   toda_error *error)
{
    if (chain->potential != TODA_POTENTIAL_CALLBACK && options->callback)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint's potential is %s, and takes no callback",
                          toda_potential_name(chain->potential));
    if (chain->potential == TODA_POTENTIAL_CALLBACK && !options->callback)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint's potential is a callback, which must be supplied");
    chain->callback = options->callback;
    chain->context = options->context;
    return TODA_OK;
}

static toda_status make_at_rest(toda_lattice **lattice, const toda_checkpoint *checkpoint,
                                const toda_restore_options *options, toda_error *error)
{
    const todai_summary *saved = &checkpoint->summary;
    if (saved->potential > TODA_POTENTIAL_CALLBACK || saved->ends > TODA_ENDS_FREE)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint has a potential or ends that this release lacks");
    toda_chain chain = chain_of(saved);
    TODAI_TRY(attach_callback(&chain, options, error));
    if ((saved->masses && saved->masses != chain.particles) ||
        (saved->springs && saved->springs != todai_chain_bond_count(&chain)))
        return TODAI_FAIL_IMPOSSIBLE(error, "count of masses or springs");

    const size_t count = saved->masses + saved->springs;
    double *weights = todai_allocate(count, sizeof *weights);
    if (!weights)
        return TODAI_OUT_OF_MEMORY(error, "masses and springs");
    todai_words_copy(weights, checkpoint->bytes + todai_checkpoint_layout(saved).masses, count);
    chain.masses = saved->masses ? weights : NULL;
    chain.springs = saved->springs ? weights + saved->masses : NULL;
    const toda_status status = toda_lattice_new(lattice, &chain, error);
    todai_free(weights);
    return status;
}

static toda_status place_window(toda_lattice *lattice, const todai_summary *saved,
                                toda_error *error)
{
    /* A window may reach a little past the last site that can be written. */
    const int64_t farthest = TODA_MAX_SITE_NUMBER + TODA_MAX_SITES;
    if (lattice->chain.ends == TODA_ENDS_INFINITE && saved->first >= -farthest &&
        saved->first <= farthest && saved->first % TODAI_GRAIN == 0 &&
        saved->entries % TODAI_GRAIN == 0)
        TODAI_TRY(todai_lattice_set_window(lattice, saved->first, saved->entries, error));
    if (saved->first != lattice->first || saved->entries != lattice->count)
        return TODAI_FAIL_IMPOSSIBLE(error, "range of sites");
    return TODA_OK;
}

static bool state_is_possible(const toda_lattice *lattice)
{
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    const double *x = lattice->x + offset, *y = lattice->y + offset, *q = lattice->next_x + offset;
    const ptrdiff_t bonds = todai_lattice_live_bonds(lattice).to;
    const ptrdiff_t first_particle = todai_lattice_live_particles(lattice).from;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)lattice->count; i++)
        if (!isfinite(x[i]) || !isfinite(y[i]) || !isfinite(q[i]) ||
            (i >= bonds && x[i] != todai_background(lattice->form)) ||
            (i < first_particle && y[i] != 0))
            return false;
    const todai_anchor *anchor = &lattice->anchor;
    return isfinite(anchor->left) && isfinite(anchor->beyond) && isfinite(anchor->centre) &&
           isfinite(anchor->velocity) && isfinite(anchor->since);
}

toda_status todai_restore_lattice(toda_lattice **lattice, const toda_checkpoint *checkpoint,
                                  const toda_restore_options *options, toda_error *error)
{
    const todai_summary *saved = &checkpoint->summary;
    if (saved->view > TODA_VIEW_STRAIN || saved->view == TODA_VIEW_QP)
        return TODAI_FAIL_IMPOSSIBLE(error, "view");
    TODAI_TRY(make_at_rest(lattice, checkpoint, options, error));
    toda_lattice *made = *lattice;
    TODAI_TRY(toda_lattice_set_clock(made, saved->time, saved->steps, error));
    TODAI_TRY(place_window(made, saved, error));

    const todai_layout at = todai_checkpoint_layout(saved);
    const ptrdiff_t offset = todai_lattice_offset(made);
    todai_words_copy(made->x + offset, checkpoint->bytes + at.x, made->count);
    todai_words_copy(made->y + offset, checkpoint->bytes + at.y, made->count);
    todai_words_copy(made->next_x + offset, checkpoint->bytes + at.q, saved->has_q * made->count);
    made->form = (toda_view)saved->view;
    made->q_cached = saved->has_q;
    made->anchor = (todai_anchor){
        .left = saved->left,
        .beyond = saved->beyond,
        .centre = saved->centre,
        .velocity = saved->velocity,
        .since = saved->since,
        .pinned = saved->pinned,
        .beyond_stale = saved->beyond_stale,
    };
    return state_is_possible(made) ? TODA_OK : TODAI_FAIL_IMPOSSIBLE(error, "state");
}
