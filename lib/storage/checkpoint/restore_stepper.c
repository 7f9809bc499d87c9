#include <limits.h>
#include <math.h>

#include "measure/statistics/stored.h"
#include "steppers/driver/health.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/engine.h"
#include "steppers/tangent/tangent.h"
#include "storage/checkpoint/restore.h"

static toda_status choose_method(const toda_method **method, const todai_saved_run *run,
                                 toda_error *error)
{
    if (*method)
        return TODA_OK;
    if (!run->method.built_in)
        return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME,
                          "the checkpoint's method '%s' is a user's own, and must be supplied",
                          run->name);
    if (toda_method_find(method, run->name, NULL) != TODA_OK)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint's method '%s' comes from a newer release", run->name);
    return TODA_OK;
}

static toda_kernel choose_kernel(uint64_t saved, toda_kernel wanted)
{
    const bool runs_here = saved <= INT_MAX && toda_kernel_available((toda_kernel)saved);
    return wanted == TODA_KERNEL_AUTO && runs_here ? (toda_kernel)saved : wanted;
}

static toda_status make_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                const todai_saved_run *run, const toda_restore_options *given,
                                toda_error *error)
{
    const todai_saved_options *saved = &run->options;
    const toda_method *method = given->method;
    TODAI_TRY(choose_method(&method, run, error));
    if (run->noise.generator > INT_MAX ||
        !toda_generator_name((toda_generator)run->noise.generator))
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint has a generator that this release lacks");
    const size_t parameter_count = run->section[TODAI_SECTION_NUMBERS].words;
    toda_bath *baths = todai_section_copy(run->section[TODAI_SECTION_BATHS]);
    double *parameters = todai_section_copy(run->section[TODAI_SECTION_NUMBERS]);
    const toda_stepper_options options = {
        .size = sizeof options,
        .kernel = choose_kernel(saved->kernel, given->kernel),
        .threads = given->threads,
        .compensated = (int)saved->compensated,
        .fixed_step = (int)saved->fixed_step,
        .tolerance = saved->tolerance,
        .baths = saved->baths ? baths : NULL,
        .bath_count = saved->baths,
        .seed = saved->seed,
        .generator = (toda_generator)run->noise.generator,
        .exchange_rate = run->noise.exchange_rate,
        .parameters = parameter_count ? parameters : NULL,
        .parameter_count = parameter_count,
    };
    const toda_status status = baths && parameters
                                   ? toda_stepper_new(stepper, lattice, method, &options, error)
                                   : TODAI_OUT_OF_MEMORY(error, "a stepper's options");
    todai_free(baths);
    todai_free(parameters);
    return status;
}

/* Release 1.0's baoab kept only the last force, which follows from the state. Heat is kept in its
 * place now. */
static bool history_is_obsolete(const todai_saved_run *run)
{
    return run->format == 1 && run->method.built_in && strcmp(run->name, "baoab") == 0;
}

static toda_status check_method(const toda_stepper *stepper, const todai_saved_run *run,
                                toda_error *error)
{
    const todai_saved_method *saved = &run->method;
    const toda_method *method = &stepper->method;
    if (strcmp(method->name, run->name) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the checkpoint's method is '%s', not '%s'",
                          run->name, method->name);
    /* The order that taylor chooses for a tolerance may differ between releases. */
    const bool same_order = saved->built_in || (uint64_t)method->order == saved->order;
    const bool same_history = stepper->storage.history_arrays == saved->history_arrays &&
                              stepper->storage.history_values == saved->history_values;
    if (!same_order || method->variables != saved->variables ||
        !(same_history || history_is_obsolete(run)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "method '%s' had another order, variables or history when it was saved",
                          run->name);
    return TODA_OK;
}

static toda_status restore_tangent_start(const toda_stepper *stepper, todai_reader in,
                                         toda_error *error)
{
    todai_tangent *tangent = todai_tangent_of(stepper);
    if (!tangent)
        return TODAI_FAIL_PARTS(error);
    tangent->start_is_given = true;
    todai_take_words(&in, &tangent->start_log, 1);
    bool is_finite = isfinite(tangent->start_log);
    for (size_t k = 0; k < 2 * tangent->count; k++) {
        todai_take_words(&in, tangent->start[k], tangent->entries);
        for (size_t i = 0; i < tangent->entries; i++)
            is_finite = is_finite && isfinite(tangent->start[k][i]);
    }
    return is_finite && todai_reader_is_spent(&in) ? TODA_OK
                                                   : TODAI_FAIL_IMPOSSIBLE(error, "tangent vector");
}

static toda_status resume(toda_stepper *stepper, const todai_saved_run *run, toda_error *error)
{
    const todai_saved_progress *saved = &run->progress;
    const todai_progress progress = {
        .age = saved->age,
        .run_origin = saved->run_origin,
        .run_dt = saved->run_dt,
        .run_steps = saved->run_steps,
        .proposal = saved->proposal,
        .window_steps = saved->window_steps,
        .window_time = saved->window_time,
        .amplitude = saved->amplitude,
    };
    TODAI_TRY(todai_stepper_resume(stepper, &progress, error));
    if (history_is_obsolete(run))
        return TODA_OK;
    todai_reader history = run->section[TODAI_SECTION_HISTORY];
    todai_reader values = run->section[TODAI_SECTION_VALUES];
    const toda_lattice *lattice = stepper->lattice;
    for (size_t k = 0; k < stepper->storage.history_arrays; k++)
        todai_take_words(&history, stepper->history[k] + todai_lattice_offset(lattice),
                         lattice->count + (size_t)stepper->plain.extra);
    todai_take_words(&values, stepper->values, stepper->storage.history_values);
    return todai_reader_is_spent(&history) && todai_reader_is_spent(&values)
               ? TODA_OK
               : TODAI_FAIL_PARTS(error);
}

static toda_status restore_lasting(toda_stepper *stepper, todai_reader in, toda_error *error)
{
    double *history = todai_stepper_adopt_history(stepper);
    if (history)
        todai_take_words(&in, history, stepper->lattice->count);
    return history && todai_reader_is_spent(&in) ? TODA_OK : TODAI_FAIL_PARTS(error);
}

static toda_status restore_engine(toda_stepper *stepper, todai_reader section, toda_error *error)
{
    double *words = todai_section_copy(section);
    if (!words)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    const toda_status status = todai_engine_restore(stepper, words, section.words, error);
    todai_free(words);
    return status;
}

static toda_status restore_watched(toda_stepper *stepper, const todai_saved_watched *saved,
                                   toda_error *error)
{
    if (todai_health_expect(stepper, saved->tolerance, NULL) != TODA_OK)
        return TODAI_FAIL_IMPOSSIBLE(error, "tolerance of the energy");
    todai_health *health = &stepper->health;
    if (saved->tolerance > 0 && isfinite(saved->energy)) {
        health->has_baseline = true;
        health->energy = saved->energy;
        health->scale = fabs(saved->energy);
        health->time = saved->time;
    }
    return TODA_OK;
}

toda_status todai_restore_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                  const todai_saved_run *run, const toda_restore_options *options,
                                  toda_error *error)
{
    TODAI_TRY(make_stepper(stepper, lattice, run, options, error));
    TODAI_TRY(check_method(*stepper, run, error));
    if (run->section[TODAI_SECTION_TANGENT].bytes)
        TODAI_TRY(restore_tangent_start(*stepper, run->section[TODAI_SECTION_TANGENT], error));
    if (run->section[TODAI_SECTION_PROGRESS].bytes)
        TODAI_TRY(resume(*stepper, run, error));
    if (run->section[TODAI_SECTION_LASTING].bytes)
        TODAI_TRY(restore_lasting(*stepper, run->section[TODAI_SECTION_LASTING], error));
    TODAI_TRY(restore_engine(*stepper, run->section[TODAI_SECTION_ENGINE], error));
    TODAI_TRY(restore_watched(*stepper, &run->watched, error));
    return todai_measurements_take(*stepper, run->section[TODAI_SECTION_MEASURES], options->measure,
                                   options->measure_context, error);
}
