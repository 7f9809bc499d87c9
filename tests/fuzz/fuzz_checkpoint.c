/* Any bytes, with their checksums put right, are refused or give what can be used and saved: a
 * lattice, a stepper, an ensemble or a table of statistics. */
#include "checkpoint/runs.h"
#include "core/random.h"
#include "fuzz/target.h"
#include "storage/checkpoint/sections.h"

size_t inputs_accepted;

static bool is_accepted(toda_status status, const void *made, const toda_error *error)
{
    DEMAND(status == TODA_OK ? made != NULL
                             : !made && error->status == status && error->message[0]);
    return status == TODA_OK;
}

static void read_table(const toda_statistics *table)
{
    size_t rows;
    toda_statistics_shape(table, &rows, NULL);
    for (size_t row = 0; row < rows; row++)
        DEMAND(toda_statistics_get(table, row, NULL, NULL, NULL, NULL) == TODA_OK &&
               toda_statistics_members(table, row) > 0);
}

static void collect_all(const toda_stepper *stepper)
{
    for (size_t i = 0; toda_stepper_measurement(stepper, i); i++) {
        toda_statistics *table;
        DEMAND(toda_statistics_new(&table, NULL) == TODA_OK);
        toda_stepper_collect(stepper, i, table, NULL);
        read_table(table);
        toda_statistics_free(table);
    }
}

/* An adaptive method may need any number of steps. */
static int stop_soon(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    return ++*(int *)context > 3;
}

static void step_and_save(run *loaded, const toda_restore_options *options)
{
    int polls = 0;
    const toda_observer observer = {.size = sizeof observer, .poll = stop_soon, .context = &polls};
    toda_stepper_run(loaded->stepper, 0.01, 3, &observer, NULL);
    collect_all(loaded->stepper);
    const image stepped = image_of(loaded->stepper, NULL);
    free_run(loaded);
    toda_error error;
    if (restore_image(loaded, stepped, options, &error) != TODA_OK)
        fprintf(stderr, "%s\n", error.message);
    DEMAND(loaded->stepper);
    const image again = image_of(loaded->stepper, NULL);
    DEMAND(again.size == stepped.size && memcmp(again.bytes, stepped.bytes, again.size) == 0);
    free(stepped.bytes);
    free(again.bytes);
}

static int read_samples(const toda_ensemble *ensemble, void *context)
{
    (void)context;
    double energy;
    for (size_t i = 0; i < toda_ensemble_count(ensemble); i++)
        if (toda_ensemble_sample(ensemble, i))
            toda_lattice_energy(toda_ensemble_sample(ensemble, i), &energy, NULL);
    return 0;
}

static void try_ensemble(const toda_checkpoint *checkpoint, const toda_restore_options *options)
{
    toda_ensemble *ensemble;
    toda_error error = {TODA_OK, ""};
    const toda_status status =
        toda_checkpoint_restore_ensemble(&ensemble, checkpoint, 0, 0, options, &error);
    if (!is_accepted(status, ensemble, &error))
        return;
    const toda_ensemble_observer observer = {.size = sizeof observer, .observe = read_samples};
    toda_ensemble_run_observed(ensemble, 0.01, 0, &observer, NULL);
    size_t size;
    DEMAND(toda_checkpoint_encode_ensemble(ensemble, NULL, &size, NULL, 0, NULL) == TODA_OK);
    toda_ensemble_free(ensemble);
}

static void try_checkpoint(const toda_checkpoint *checkpoint)
{
    todai_saved_run first;
    DEMAND(todai_run_read(&first, checkpoint->format, checkpoint->runs[0], NULL) == TODA_OK);
    const toda_restore_options options = {
        .size = sizeof options,
        .method = first.method.built_in ? NULL : &adams2,
        .callback = first.chain.potential == TODA_POTENTIAL_CALLBACK ? quartic_spring : NULL,
    };
    run loaded = {NULL, NULL};
    toda_error error = {TODA_OK, ""};
    const toda_status status = toda_checkpoint_restore(
        &loaded.lattice, first.name ? &loaded.stepper : NULL, checkpoint, &options, &error);
    inputs_accepted += is_accepted(status, loaded.lattice, &error);
    if (loaded.stepper)
        step_and_save(&loaded, &options);
    free_run(&loaded);
    try_ensemble(checkpoint, &options);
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
    if (toda_checkpoint_parse(&checkpoint, input.bytes, input.size, NULL) == TODA_OK)
        try_checkpoint(checkpoint);
    toda_checkpoint_free(checkpoint);
    toda_statistics *table;
    inputs_accepted += toda_statistics_parse(&table, input.bytes, input.size, NULL) == TODA_OK;
    read_table(table);
    toda_statistics_free(table);
    free(input.bytes);
    return 0;
}

/* Only libFuzzer has this one, and only it calls the next. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most) __attribute__((weak));
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

/* Most edits of bytes only spoil the sizes, so usually put an awkward number in one word. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    const uint64_t choice = todai_random_mix(seed), value = todai_random_mix(choice);
    if (choice % 4 == 0 || size < TODAI_WORD)
        return LLVMFuzzerMutate(data, size, most);
    const double numbers[] = {NAN, INFINITY, -INFINITY, 1e308, -1e150, 1e15, 1, -1, 1e-9, 1e-310};
    uint8_t *word = data + choice / 16 % (size / TODAI_WORD) * TODAI_WORD;
    if (choice & 4)
        todai_words_copy(word, &numbers[value % (sizeof numbers / sizeof *numbers)], 1);
    else
        todai_word_store(word,
                         choice & 8 ? value % 17 : (UINT64_C(2) << value % 64) - value / 64 % 2);
    return size;
}
