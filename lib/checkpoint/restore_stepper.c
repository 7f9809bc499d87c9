#include <limits.h>

#include "checkpoint/restore.h"
#include "core/memory.h"
#include "steppers/driver/stepper.h"

static toda_status choose_method(const toda_method **method, const toda_checkpoint *checkpoint,
                                 toda_error *error)
{
    const char *name = toda_checkpoint_method(checkpoint);
    if (*method)
        return TODA_OK;
    if (!checkpoint->summary.built_in)
        return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME,
                          "the checkpoint's method '%s' is a user's own, and must be supplied",
                          name);
    if (toda_method_find(method, name, NULL) != TODA_OK)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint's method '%s' comes from a newer release", name);
    return TODA_OK;
}

static toda_kernel choose_kernel(uint64_t saved, toda_kernel wanted)
{
    const bool runs_here = saved <= INT_MAX && toda_kernel_available((toda_kernel)saved);
    return wanted == TODA_KERNEL_AUTO && runs_here ? (toda_kernel)saved : wanted;
}

static toda_status make_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                const toda_checkpoint *checkpoint,
                                const toda_restore_options *given, toda_error *error)
{
    const todai_summary *saved = &checkpoint->summary;
    const toda_method *method = given->method;
    TODAI_TRY(choose_method(&method, checkpoint, error));
    toda_bath *baths = todai_allocate(saved->baths, sizeof *baths);
    if (!baths)
        return TODAI_OUT_OF_MEMORY(error, "baths");
    _Static_assert(sizeof *baths == 3 * TODAI_WORD, "site, temperature, friction");
    todai_words_copy(baths, checkpoint->bytes + todai_checkpoint_layout(saved).baths,
                     3 * saved->baths);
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
    };
    const toda_status status = toda_stepper_new(stepper, lattice, method, &options, error);
    todai_free(baths);
    return status;
}

static toda_status check_method(const toda_stepper *stepper, const toda_checkpoint *checkpoint,
                                toda_error *error)
{
    const todai_summary *saved = &checkpoint->summary;
    const toda_method *method = &stepper->method;
    const char *name = toda_checkpoint_method(checkpoint);
    if (strcmp(method->name, name) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the checkpoint's method is '%s', not '%s'",
                          name, method->name);
    if ((uint64_t)method->order != saved->order || method->variables != saved->variables ||
        stepper->storage.history_arrays != saved->history_arrays ||
        stepper->storage.history_values != saved->history_values)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "method '%s' had another order, variables or history when it was saved",
                          name);
    return TODA_OK;
}

static toda_status resume(toda_stepper *stepper, const toda_checkpoint *checkpoint,
                          toda_error *error)
{
    const todai_summary *saved = &checkpoint->summary;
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
    const todai_layout at = todai_checkpoint_layout(saved);
    for (size_t k = 0; k < saved->history_arrays; k++)
        todai_words_copy(stepper->history[k] + todai_lattice_offset(stepper->lattice),
                         checkpoint->bytes + at.history + k * saved->entries * TODAI_WORD,
                         saved->entries);
    todai_words_copy(stepper->values, checkpoint->bytes + at.values, saved->history_values);
    return TODA_OK;
}

toda_status todai_restore_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                  const toda_checkpoint *checkpoint,
                                  const toda_restore_options *options, toda_error *error)
{
    TODAI_TRY(make_stepper(stepper, lattice, checkpoint, options, error));
    TODAI_TRY(check_method(*stepper, checkpoint, error));
    return checkpoint->summary.running ? resume(*stepper, checkpoint, error) : TODA_OK;
}
