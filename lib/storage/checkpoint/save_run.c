#include "storage/checkpoint/save_run.h"

#include <math.h>

#include "core/memory.h"
#include "ensemble/members.h"
#include "measure/statistics/stored.h"
#include "model/chain.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/engine.h"
#include "steppers/tangent/tangent.h"
#include "storage/checkpoint/format.h"

static void put(todai_writer *out, todai_section kind, const void *numbers, size_t count)
{
    todai_put_array(out, todai_section_tags[kind], numbers, count);
}

/* What is absent reads as zeros. */
static void put_unless_zero(todai_writer *out, todai_section kind, const void *fields, size_t size)
{
    const unsigned char *bytes = fields;
    if (bytes[0] || memcmp(bytes, bytes + 1, size - 1) != 0)
        put(out, kind, fields, size / TODAI_WORD);
}

static void put_coefficients(todai_writer *out, const void *context)
{
    const toda_chain *chain = context;
    for (size_t i = 0; i < chain->coefficient_count; i++) {
        const toda_coefficients *each = &chain->coefficients[i];
        todai_put_integer(out, each->parameter);
        todai_put_words(out, each->values,
                        toda_parameter_count(each->parameter, chain->ends, chain->particles));
    }
}

static void put_text(todai_writer *out, const char *text)
{
    todai_put_text(out, text, text ? strlen(text) : 0);
}

static void put_formulas(todai_writer *out, const void *context)
{
    toda_chain chain = *(const toda_chain *)context;
    todai_put_integer(out, chain.seed);
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++)
        put_text(out, *todai_chain_text(&chain, i));
    for (size_t i = 0; i < chain.column_count; i++) {
        const toda_site_values *column = &chain.columns[i];
        put_text(out, column->name);
        todai_put_integer(out, (uint64_t)column->first);
        todai_put_integer(out, column->count);
        todai_put_words(out, column->values, column->count);
    }
}

static void put_chain(todai_writer *out, const toda_chain *chain)
{
    const todai_saved_chain saved = {
        .potential = chain->potential,
        .ends = chain->ends,
        .particles = chain->particles,
        .masses = chain->masses ? chain->particles : 0,
        .springs = chain->springs ? todai_chain_bond_count(chain) : 0,
        .stiffness = chain->stiffness,
        .alpha = chain->alpha,
        .beta = chain->beta,
        .decay = chain->decay,
        .spacing = chain->spacing,
        .exponent = chain->exponent,
        .overlap = chain->overlap,
    };
    const todai_saved_terms terms = {
        .onsite_k2 = chain->onsite_k2,
        .onsite_k4 = chain->onsite_k4,
        .onsite_cosine = chain->onsite_cosine,
        .onsite_period = chain->onsite_period,
        .onsite_spacing = chain->onsite_spacing,
        .force = chain->force,
        .tension = chain->tension,
        .damping = chain->damping,
        .has_hook = chain->hook != NULL,
        .hook_flags = chain->hook_flags,
    };
    put(out, TODAI_SECTION_CHAIN, &saved, TODAI_WORDS_OF(saved));
    put(out, TODAI_SECTION_MASSES, chain->masses, saved.masses);
    put(out, TODAI_SECTION_SPRINGS, chain->springs, saved.springs);
    put_unless_zero(out, TODAI_SECTION_TERMS, &terms, sizeof terms);
    if (chain->coefficient_count)
        todai_put_section(out, todai_section_tags[TODAI_SECTION_VARYING], put_coefficients, chain);
    put(out, TODAI_SECTION_DRIVES, chain->drives, chain->drive_count * TODAI_WORDS_OF(toda_drive));
    if (todai_chain_has_text(chain) || chain->seed || chain->column_count)
        todai_put_section(out, todai_section_tags[TODAI_SECTION_FORMULAS], put_formulas, chain);
}

void todai_put_lattice(todai_writer *out, const void *context)
{
    const toda_lattice *lattice = context;
    todai_lattice_refresh(lattice);
    const todai_anchor *anchor = &lattice->anchor;
    const todai_saved_state saved = {
        .time = lattice->time,
        .steps = lattice->steps,
        .view = lattice->form,
        .first = lattice->count ? lattice->first : 0,
        .entries = lattice->count,
        .has_q = lattice->q_cached,
        .pinned = anchor->pinned,
        .beyond_stale = anchor->beyond_stale,
        .left = anchor->left,
        .beyond = anchor->beyond,
        .centre = anchor->centre,
        .velocity = anchor->velocity,
        .since = anchor->since,
    };
    put_chain(out, &lattice->model->chain);
    put(out, TODAI_SECTION_STATE, &saved, TODAI_WORDS_OF(saved));
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    put(out, TODAI_SECTION_X, lattice->x + offset, lattice->count);
    put(out, TODAI_SECTION_Y, lattice->y + offset, lattice->count);
    if (saved.has_q)
        put(out, TODAI_SECTION_Q, lattice->next_x + offset, lattice->count);
}

/* A user's method may bear a built-in one's name. */
static bool is_built_in(const toda_method *method)
{
    const toda_method *known;
    return toda_method_find(&known, method->name, NULL) == TODA_OK &&
           known->advance == method->advance && known->context == method->context;
}

static void put_method(todai_writer *out, const toda_stepper *stepper)
{
    const toda_stepper_options *options = &stepper->options;
    const todai_saved_method method = {
        .built_in = is_built_in(&stepper->method),
        .order = (uint64_t)stepper->method.order,
        .variables = stepper->method.variables,
        .history_arrays = stepper->storage.history_arrays,
        .history_values = stepper->storage.history_values,
    };
    const todai_saved_options saved = {
        .kernel = options->kernel,
        .compensated = options->compensated != 0,
        .fixed_step = options->fixed_step != 0,
        .baths = options->bath_count,
        .seed = options->seed,
        .tolerance = options->tolerance,
    };
    const todai_saved_noise noise = {options->generator, options->exchange_rate};
    todai_put_heading(out, todai_section_tags[TODAI_SECTION_NAME], TODAI_NAME_BYTES / TODAI_WORD);
    todai_put_name(out, stepper->method.name, TODAI_NAME_BYTES);
    put(out, TODAI_SECTION_METHOD, &method, TODAI_WORDS_OF(method));
    put(out, TODAI_SECTION_OPTIONS, &saved, TODAI_WORDS_OF(saved));
    put(out, TODAI_SECTION_BATHS, options->baths, options->bath_count * TODAI_WORDS_OF(toda_bath));
    put_unless_zero(out, TODAI_SECTION_NOISE, &noise, sizeof noise);
    put(out, TODAI_SECTION_NUMBERS, options->parameters, options->parameter_count);
}

static void put_tangent_start(todai_writer *out, const void *context)
{
    const todai_tangent *tangent = context;
    todai_put_words(out, &tangent->start_log, 1);
    for (size_t k = 0; k < 2 * tangent->count; k++)
        todai_put_words(out, tangent->start[k], tangent->entries);
}

static void put_history(todai_writer *out, const toda_stepper *stepper)
{
    const todai_progress *progress = &stepper->progress;
    const todai_saved_progress saved = {
        .age = progress->age,
        .run_steps = progress->run_steps,
        .run_origin = progress->run_origin,
        .run_dt = progress->run_dt,
        .proposal = progress->proposal,
        .window_steps = progress->window_steps,
        .window_time = progress->window_time,
        .amplitude = progress->amplitude,
    };
    put(out, TODAI_SECTION_PROGRESS, &saved, TODAI_WORDS_OF(saved));
    const toda_lattice *lattice = stepper->lattice;
    const size_t arrays = stepper->storage.history_arrays;
    const size_t entries = lattice->count + (size_t)stepper->plain.extra;
    if (arrays)
        todai_put_heading(out, todai_section_tags[TODAI_SECTION_HISTORY], arrays * entries);
    for (size_t k = 0; k < arrays; k++)
        todai_put_words(out, stepper->history[k] + (lattice->first - stepper->origin), entries);
    put(out, TODAI_SECTION_VALUES, stepper->values, stepper->storage.history_values);
}

static void put_engine(todai_writer *out, const toda_stepper *stepper)
{
    const size_t count = todai_engine_saved_size(stepper);
    double *words = NULL;
    if (count && !todai_writer_only_counts(out)) {
        if ((words = todai_allocate(count, sizeof *words)))
            todai_engine_save(stepper, words);
        else
            out->status = TODA_ERROR_MEMORY;
    }
    put(out, TODAI_SECTION_ENGINE, words, count);
    todai_free(words);
}

void todai_put_stepper(todai_writer *out, const void *context)
{
    const toda_stepper *stepper = context;
    todai_put_lattice(out, stepper->lattice);
    put_method(out, stepper);
    const todai_tangent *tangent = todai_tangent_of(stepper);
    if (tangent && tangent->start_is_given)
        todai_put_section(out, todai_section_tags[TODAI_SECTION_TANGENT], put_tangent_start,
                          tangent);
    if (todai_stepper_is_current(stepper))
        put_history(out, stepper);
    else if (todai_stepper_lasting_history(stepper))
        put(out, TODAI_SECTION_LASTING, todai_stepper_lasting_history(stepper),
            stepper->lattice->count);
    put_engine(out, stepper);
    const todai_health *health = &stepper->health;
    const todai_saved_watched watched = {stepper->options.energy_tolerance,
                                         health->has_baseline ? health->energy : NAN, health->time};
    if (stepper->options.energy_tolerance > 0)
        put(out, TODAI_SECTION_WATCHED, &watched, TODAI_WORDS_OF(watched));
    if (stepper->meters)
        todai_put_section(out, todai_section_tags[TODAI_SECTION_MEASURES], todai_measurements_put,
                          stepper);
}

static void put_status(todai_writer *out, const void *context)
{
    const todai_member_status *status = context;
    const todai_saved_status saved = {status->code, status->is_under_way, status->has_sample,
                                      status->shown};
    todai_put_words(out, &saved, TODAI_WORDS_OF(saved));
    put_text(out, status->message);
}

void todai_put_member(todai_writer *out, const void *context)
{
    const todai_member *member = context;
    const todai_member_status status = todai_member_status_of(member);
    todai_put_stepper(out, member->stepper);
    todai_put_section(out, todai_section_tags[TODAI_SECTION_MEMBER_STATUS], put_status, &status);
    if (status.aside)
        todai_put_section(out, todai_section_tags[TODAI_SECTION_SAMPLE], todai_put_lattice,
                          status.aside);
}
