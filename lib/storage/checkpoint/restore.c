/* The calls that make a lattice, a stepper or an ensemble from a checkpoint. */
#include "storage/checkpoint/restore.h"

#include <math.h>

#include "core/sized.h"
#include "ensemble/members.h"
#include "storage/checkpoint/sections.h"
#include "storage/io/files.h"

static void clear_outputs(toda_lattice **lattice, toda_stepper **stepper)
{
    if (lattice)
        *lattice = NULL;
    if (stepper)
        *stepper = NULL;
}

/* On failure it leaves nothing. `stepper` may be NULL. */
static toda_status restore_run(toda_lattice **lattice, toda_stepper **stepper,
                               const todai_saved_run *run, const toda_lattice *like,
                               const toda_restore_options *options, toda_error *error)
{
    clear_outputs(lattice, stepper);
    if (stepper && !run->name)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint holds a lattice alone, and no stepper");
    *lattice = options->lattice;
    toda_status status = *lattice ? todai_check_copy(*lattice, run, error)
                                  : todai_restore_lattice(lattice, run, like, options, error);
    if (status == TODA_OK && stepper)
        status = todai_restore_stepper(stepper, *lattice, run, options, error);
    if (status != TODA_OK) {
        toda_stepper_free(stepper ? *stepper : NULL);
        toda_lattice_free(options->lattice ? NULL : *lattice);
        clear_outputs(lattice, stepper);
    }
    return status;
}

toda_status toda_checkpoint_restore(toda_lattice **lattice, toda_stepper **stepper,
                                    const toda_checkpoint *checkpoint,
                                    const toda_restore_options *options, toda_error *error)
{
    clear_outputs(lattice, stepper);
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(checkpoint, error);
    toda_restore_options given;
    TODAI_TRY(todai_sized_read(&given, sizeof given, options, "toda_restore_options", error));
    todai_saved_run run;
    TODAI_TRY(todai_run_read(&run, checkpoint->format, checkpoint->runs[0], error));
    return restore_run(lattice, stepper, &run, NULL, &given, error);
}

toda_status toda_checkpoint_load(toda_lattice **lattice, toda_stepper **stepper, const char *path,
                                 const toda_restore_options *options, toda_error *error)
{
    clear_outputs(lattice, stepper);
    toda_checkpoint *checkpoint;
    TODAI_TRY(toda_checkpoint_open(&checkpoint, path, error));
    const toda_status status =
        toda_checkpoint_restore(lattice, stepper, checkpoint, options, error);
    toda_checkpoint_free(checkpoint);
    return todai_blame_file(path, status, error);
}

static toda_status restore_status(todai_member *member, const todai_saved_run *run,
                                  const toda_restore_options *options, toda_error *error)
{
    todai_reader in = run->section[TODAI_SECTION_MEMBER_STATUS];
    const todai_reader sample = run->section[TODAI_SECTION_SAMPLE];
    member->revision = member->stepper->lattice->revision;
    if (!in.bytes)
        return TODA_OK;
    todai_saved_status saved;
    size_t length;
    todai_take_words(&in, &saved, TODAI_WORDS_OF(saved));
    const char *message = todai_take_text(&in, &length);
    if (!todai_reader_is_spent(&in) || length >= TODA_MESSAGE_SIZE ||
        saved.status > TODA_ERROR_CALLBACK || (saved.is_under_way | saved.has_sample) > 1 ||
        isinf(saved.shown) || (sample.bytes && !saved.has_sample))
        return TODAI_FAIL_IMPOSSIBLE(error, "member");
    todai_member_set_status(member, (toda_status)saved.status, message);
    member->status.is_under_way = saved.is_under_way;
    member->status.has_sample = saved.has_sample;
    member->status.shown = saved.shown;
    if (!sample.bytes)
        return TODA_OK;
    todai_saved_run aside;
    TODAI_TRY(todai_run_read(&aside, run->format, sample, error));
    if (run->chain.ends == TODA_ENDS_INFINITE ? aside.chain.ends != TODA_ENDS_INFINITE
                                              : !todai_runs_share_chain(run, &aside))
        return TODAI_FAIL_IMPOSSIBLE(error, "sample");
    return restore_run(&member->status.aside, NULL, &aside, NULL, options, error);
}

/* Members may differ, so each takes from the options only the functions that it had. */
static toda_restore_options options_for(const todai_saved_run *run, toda_restore_options options)
{
    options.threads = 1;
    if (run->method.built_in && options.method && options.method->name &&
        strcmp(options.method->name, run->name) != 0)
        options.method = NULL;
    if (run->chain.potential != TODA_POTENTIAL_CALLBACK) {
        options.callback = NULL;
        options.context = NULL;
    }
    if (!run->terms.has_hook) {
        options.hook = NULL;
        options.hook_context = NULL;
    }
    return options;
}

static toda_status restore_members(toda_ensemble *made, const toda_checkpoint *checkpoint,
                                   size_t first, const toda_restore_options *given,
                                   toda_error *error)
{
    todai_saved_run runs[2];
    toda_lattice *lattice = NULL;
    for (size_t i = 0; i < made->count; i++) {
        todai_saved_run *run = &runs[i % 2];
        TODAI_TRY(todai_run_read(run, checkpoint->format, checkpoint->runs[first + i], error));
        const toda_restore_options options = options_for(run, *given);
        const toda_lattice *like =
            i && todai_runs_share_chain(run, &runs[1 - i % 2]) ? lattice : NULL;
        TODAI_TRY(restore_run(&lattice, &made->members[i].stepper, run, like, &options, error));
        TODAI_TRY(restore_status(&made->members[i], run, &options, error));
    }
    return TODA_OK;
}

toda_status toda_checkpoint_restore_ensemble(toda_ensemble **ensemble,
                                             const toda_checkpoint *checkpoint, size_t first,
                                             size_t count, const toda_restore_options *options,
                                             toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    *ensemble = NULL;
    TODAI_REQUIRE(checkpoint, error);
    toda_restore_options given;
    TODAI_TRY(todai_sized_read(&given, sizeof given, options, "toda_restore_options", error));
    if (given.lattice)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a restored ensemble makes its own lattices");
    const size_t members = checkpoint->members;
    if (first >= members || count > members - first)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint has %zu members, not %zu from member %zu on", members,
                          count ? count : 1, first);
    toda_ensemble *made;
    TODAI_TRY(todai_ensemble_begin(&made, count ? count : members - first, given.threads, error));
    made->owns_steppers = made->owns_lattices = true;
    return todai_ensemble_finish(ensemble, made,
                                 restore_members(made, checkpoint, first, &given, error), error);
}
