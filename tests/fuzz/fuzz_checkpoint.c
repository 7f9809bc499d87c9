/* Any bytes, with their checksums put right, are refused or give a run that steps and saves. */
#include "checkpoint/runs.h"
#include "checkpoint/sections.h"
#include "fuzz/target.h"

size_t inputs_accepted;

/* An adaptive method may need any number of steps. */
static int stop_soon(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    return ++*(int *)context > 3;
}

static image after_some_steps(run *loaded)
{
    int polls = 0;
    const toda_observer observer = {.size = sizeof observer, .poll = stop_soon, .context = &polls};
    toda_stepper_run(loaded->stepper, 0.01, 3, &observer, NULL);
    const image saved = image_of(loaded->stepper, NULL);
    free_run(loaded);
    return saved;
}

static void try_to_resume(image input, const toda_restore_options *options)
{
    run loaded;
    toda_error error = {TODA_OK, ""};
    const toda_status status = restore_image(&loaded, input, options, &error);
    if (status != TODA_OK) {
        DEMAND(!loaded.lattice && !loaded.stepper && error.status == status && error.message[0]);
        return;
    }
    inputs_accepted++;
    const image stepped = after_some_steps(&loaded);
    if (restore_image(&loaded, stepped, options, &error) != TODA_OK)
        fprintf(stderr, "%s\n", error.message);
    DEMAND(loaded.stepper);
    const image again = image_of(loaded.stepper, NULL);
    DEMAND(again.size == stepped.size && memcmp(again.bytes, stepped.bytes, again.size) == 0);
    free_run(&loaded);
    free(stepped.bytes);
    free(again.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    toda_checkpoint *checkpoint;
    toda_checkpoint_parse(&checkpoint, data, size, NULL);
    toda_checkpoint_free(checkpoint);
    if (size < TODAI_AT_CONTENT)
        return 0;

    image input = {malloc(size), size - size % TODAI_WORD};
    DEMAND(input.bytes);
    memcpy(input.bytes, data, size);
    reseal(input);
    if (toda_checkpoint_parse(&checkpoint, input.bytes, input.size, NULL) == TODA_OK) {
        todai_saved_run first;
        DEMAND(todai_run_read(&first, checkpoint->format, checkpoint->runs[0], NULL) == TODA_OK);
        const toda_restore_options options = {
            .size = sizeof options,
            .method = first.method.built_in ? NULL : &adams2,
            .callback = first.chain.potential == TODA_POTENTIAL_CALLBACK ? quartic_spring : NULL,
        };
        try_to_resume(input, &options);
    }
    toda_checkpoint_free(checkpoint);
    free(input.bytes);
    return 0;
}
