#include <math.h>

#include "model/chain.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"
#include "storage/checkpoint/restore.h"
#include "storage/checkpoint/save_run.h"
#include "storage/checkpoint/sections.h"

/* More than there are parameters, each of which may vary once. */
enum { MOST_VARYING = 64 };

static toda_chain chain_of(const todai_saved_run *run)
{
    const todai_saved_chain *saved = &run->chain;
    const todai_saved_terms *terms = &run->terms;
    return (toda_chain){
        .size = sizeof(toda_chain),
        .potential = (toda_potential)saved->potential,
        .ends = (toda_ends)saved->ends,
        .particles = saved->particles,
        .first = saved->ends == TODA_ENDS_WINDOW ? run->state.first : 0,
        .stiffness = saved->stiffness,
        .alpha = saved->alpha,
        .beta = saved->beta,
        .decay = saved->decay,
        .spacing = saved->spacing,
        .exponent = saved->exponent,
        .overlap = saved->overlap,
        .onsite_k2 = terms->onsite_k2,
        .onsite_k4 = terms->onsite_k4,
        .onsite_cosine = terms->onsite_cosine,
        .onsite_period = terms->onsite_period,
        .onsite_spacing = terms->onsite_spacing,
        .force = terms->force,
        .tension = terms->tension,
        .damping = terms->damping,
        .drive_count = run->section[TODAI_SECTION_DRIVES].words / TODAI_WORDS_OF(toda_drive),
        .hook_flags = terms->hook_flags,
    };
}

static toda_status attach_functions(toda_chain *chain, bool has_hook,
                                    const toda_restore_options *options, toda_error *error)
{
    if (chain->potential != TODA_POTENTIAL_CALLBACK && options->callback)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint's potential is %s, and takes no callback",
                          toda_potential_name(chain->potential));
    if (chain->potential == TODA_POTENTIAL_CALLBACK && !options->callback)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint's potential is a callback, which must be supplied");
    if (has_hook != (options->hook != NULL))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the checkpoint's chain %s",
                          has_hook ? "has a hook, which must be supplied" : "takes no hook");
    chain->callback = options->callback;
    chain->context = options->context;
    chain->hook = options->hook;
    chain->hook_context = options->hook_context;
    return TODA_OK;
}

/* `numbers` is a copy of the section, which gives each parameter's number and then its values. */
static toda_status list_coefficients(toda_chain *chain, toda_coefficients *list, todai_reader in,
                                     const double *numbers, toda_error *error)
{
    for (const size_t words = in.words; in.words; chain->coefficient_count++) {
        const uint64_t number = todai_take_integer(&in);
        const toda_parameter parameter = (toda_parameter)(number % MOST_VARYING);
        if (number >= MOST_VARYING || !toda_parameter_name(parameter))
            return TODAI_FAIL(error, TODA_ERROR_VERSION,
                              "the checkpoint has a parameter that this release lacks");
        const double *values = numbers + (words - in.words);
        todai_take_part(&in, toda_parameter_count(parameter, chain->ends, chain->particles));
        if (in.is_short || chain->coefficient_count == MOST_VARYING)
            return TODAI_FAIL_PARTS(error);
        list[chain->coefficient_count] = (toda_coefficients){parameter, values};
        chain->coefficients = list;
    }
    return TODA_OK;
}

/* `numbers` is a copy of the section. The texts stay in the section itself. */
static toda_status list_formulas(toda_chain *chain, toda_site_values *list, todai_reader in,
                                 const double *numbers, toda_error *error)
{
    const size_t words = in.words;
    size_t size;
    if (!words)
        return TODA_OK;
    chain->seed = todai_take_integer(&in);
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++)
        *todai_chain_text(chain, i) = todai_take_text(&in, &size);
    for (chain->columns = list; in.words && !in.is_short && chain->column_count < TODA_MAX_NAMES;) {
        toda_site_values *column = &list[chain->column_count++];
        column->name = todai_take_text(&in, &size);
        column->first = (int64_t)todai_take_integer(&in);
        column->count = todai_take_integer(&in);
        column->values = numbers + (words - in.words);
        todai_take_part(&in, column->count);
    }
    return todai_reader_is_spent(&in) ? TODA_OK : TODAI_FAIL_PARTS(error);
}

static toda_status make_with_arrays(toda_lattice **lattice, toda_chain chain,
                                    const todai_reader *section, toda_error *error)
{
    double *masses = todai_section_copy(section[TODAI_SECTION_MASSES]);
    double *springs = todai_section_copy(section[TODAI_SECTION_SPRINGS]);
    double *varying = todai_section_copy(section[TODAI_SECTION_VARYING]);
    toda_drive *drives = todai_section_copy(section[TODAI_SECTION_DRIVES]);
    double *formulas = todai_section_copy(section[TODAI_SECTION_FORMULAS]);
    chain.masses = section[TODAI_SECTION_MASSES].words ? masses : NULL;
    chain.springs = section[TODAI_SECTION_SPRINGS].words ? springs : NULL;
    chain.drives = chain.drive_count ? drives : NULL;
    toda_coefficients list[MOST_VARYING];
    toda_status status =
        masses && springs && varying && drives && formulas
            ? list_coefficients(&chain, list, section[TODAI_SECTION_VARYING], varying, error)
            : TODAI_OUT_OF_MEMORY(error, "a chain");
    toda_site_values columns[TODA_MAX_NAMES];
    if (status == TODA_OK)
        status = list_formulas(&chain, columns, section[TODAI_SECTION_FORMULAS], formulas, error);
    if (status == TODA_OK)
        status = toda_lattice_new(lattice, &chain, error);
    todai_free(masses);
    todai_free(springs);
    todai_free(varying);
    todai_free(drives);
    todai_free(formulas);
    return status;
}

static toda_status make_at_rest(toda_lattice **lattice, const todai_saved_run *run,
                                const toda_restore_options *options, toda_error *error)
{
    const todai_saved_chain *saved = &run->chain;
    toda_chain chain = chain_of(run);
    if ((saved->potential | saved->ends) > INT32_MAX || !toda_potential_name(chain.potential) ||
        !toda_ends_name(chain.ends))
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint has a potential or ends that this release lacks");
    TODAI_TRY(attach_functions(&chain, run->terms.has_hook, options, error));
    if ((saved->masses && saved->masses != chain.particles) ||
        (saved->springs && saved->springs != todai_chain_bond_count(&chain)))
        return TODAI_FAIL_IMPOSSIBLE(error, "count of masses or springs");
    return make_with_arrays(lattice, chain, run->section, error);
}

static bool agree_before(todai_section end, const todai_saved_run *one,
                         const todai_saved_run *other)
{
    for (unsigned kind = 0; kind < end; kind++) {
        const todai_reader *a = &one->section[kind], *b = &other->section[kind];
        if (a->words != b->words ||
            (a->words && memcmp(a->bytes, b->bytes, a->words * TODAI_WORD) != 0))
            return false;
    }
    return true;
}

bool todai_runs_share_chain(const todai_saved_run *one, const todai_saved_run *other)
{
    return one->chain.particles && one->state.first == other->state.first &&
           agree_before(TODAI_SECTION_STATE, one, other);
}

toda_status todai_check_copy(const toda_lattice *lattice, const todai_saved_run *run,
                             toda_error *error)
{
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    todai_writer out = {0};
    todai_put_lattice(&out, lattice);
    out = (todai_writer){.memory = todai_allocate(out.size, 1)};
    if (!out.memory)
        return TODAI_OUT_OF_MEMORY(error, "a checkpoint");
    todai_put_lattice(&out, lattice);
    const todai_reader words = {.bytes = out.memory, .words = out.size / TODAI_WORD};
    todai_saved_run own;
    const bool same = todai_run_read(&own, TODAI_CHECKPOINT_FORMAT, words, NULL) == TODA_OK &&
                      agree_before(TODAI_SECTION_NAME, &own, run);
    todai_free(out.memory);
    return same ? TODA_OK
                : TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                             "the lattice that was supplied differs from the checkpoint's");
}

static toda_status place_window(toda_lattice *lattice, const todai_saved_state *saved,
                                toda_error *error)
{
    /* A window may reach a little past the last site that can be written. */
    const int64_t farthest = TODA_MAX_SITE_NUMBER + TODA_MAX_SITES;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE && saved->first >= -farthest &&
        saved->first <= farthest && saved->first % TODAI_WINDOW_ALIGNMENT == 0 &&
        saved->entries % TODAI_WINDOW_ALIGNMENT == 0)
        TODAI_TRY(todai_lattice_set_window(lattice, saved->first, saved->entries, error));
    if (saved->first != lattice->first || saved->entries != lattice->count)
        return TODAI_FAIL_IMPOSSIBLE(error, "range of sites");
    return TODA_OK;
}

static bool state_is_possible(const toda_lattice *lattice)
{
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    const double *x = lattice->x + offset, *y = lattice->y + offset;
    const ptrdiff_t bonds = todai_lattice_live_bonds(lattice).to;
    const ptrdiff_t first_particle = todai_lattice_live_particles(lattice).from;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)lattice->count; i++)
        if (!isfinite(x[i]) || !isfinite(y[i]) ||
            (lattice->q_cached && !isfinite(lattice->next_x[offset + i])) ||
            (i >= bonds && x[i] != todai_background(lattice->form)) ||
            (i < first_particle && y[i] != 0))
            return false;
    const todai_anchor *anchor = &lattice->anchor;
    return isfinite(anchor->left) && isfinite(anchor->beyond) && isfinite(anchor->centre) &&
           isfinite(anchor->velocity) && isfinite(anchor->since);
}

toda_status todai_restore_lattice(toda_lattice **lattice, const todai_saved_run *run,
                                  const toda_lattice *like, const toda_restore_options *options,
                                  toda_error *error)
{
    const todai_saved_state *saved = &run->state;
    if (saved->view > TODA_VIEW_STRAIN || saved->view == TODA_VIEW_QP)
        return TODAI_FAIL_IMPOSSIBLE(error, "view");
    TODAI_TRY(like ? toda_lattice_clone(lattice, like, error)
                   : make_at_rest(lattice, run, options, error));
    toda_lattice *made = *lattice;
    TODAI_TRY(toda_lattice_set_clock(made, saved->time, saved->steps, error));
    TODAI_TRY(place_window(made, saved, error));

    const ptrdiff_t offset = todai_lattice_offset(made);
    todai_words_copy(made->x + offset, run->section[TODAI_SECTION_X].bytes, made->count);
    todai_words_copy(made->y + offset, run->section[TODAI_SECTION_Y].bytes, made->count);
    if (saved->has_q)
        todai_words_copy(made->next_x + offset, run->section[TODAI_SECTION_Q].bytes, made->count);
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
