#include "checkpoint/crc.h"
#include "checkpoint/format.h"
#include "core/status.h"
#include "io/files.h"
#include "model/chain.h"
#include "steppers/driver/stepper.h"

enum { BATCH_WORDS = 1024 };

typedef struct snapshot {
    const toda_stepper *stepper;
    const unsigned char *note;
    todai_summary summary;
    uint64_t size;
} snapshot;

/* Takes bytes for a file or for memory, and keeps their checksum. */
typedef struct sink {
    FILE *file;
    unsigned char *memory;
    bool failed;
    uint32_t crc;
    todai_crc_tables tables;
} sink;

static void put_bytes(sink *out, const void *bytes, size_t size)
{
    if (out->failed || !size)
        return;
    out->crc = todai_crc_extend(&out->tables, out->crc, bytes, size);
    if (out->file)
        out->failed = fwrite(bytes, 1, size, out->file) != size;
    else
        out->memory = (unsigned char *)memcpy(out->memory, bytes, size) + size;
}

static void put_words(sink *out, const void *numbers, size_t count)
{
    uint64_t batch[BATCH_WORDS];
    for (size_t done = 0; done < count; done += BATCH_WORDS) {
        const size_t part = count - done < BATCH_WORDS ? count - done : BATCH_WORDS;
        todai_words_copy(batch, (const unsigned char *)numbers + done * TODAI_WORD, part);
        put_bytes(out, batch, part * TODAI_WORD);
    }
}

static void put_integer(sink *out, uint64_t value)
{
    put_words(out, &value, 1);
}

static void put_text(sink *out, const char *text, size_t width)
{
    char padded[TODAI_NAME_BYTES] = "";
    snprintf(padded, width, "%s", text);
    put_bytes(out, padded, width);
}

static void put_note(sink *out, const unsigned char *note, size_t size)
{
    const size_t whole = size - size % TODAI_WORD;
    unsigned char last[TODAI_WORD] = {0};
    put_bytes(out, note, whole);
    if (size > whole)
        memcpy(last, note + whole, size - whole);
    put_bytes(out, last, sizeof last);
}

static void put_arrays(sink *out, const toda_stepper *stepper, const todai_summary *summary)
{
    const toda_lattice *lattice = stepper->lattice;
    put_words(out, lattice->chain.masses, summary->masses);
    put_words(out, lattice->chain.springs, summary->springs);
    for (size_t i = 0; i < summary->baths; i++) {
        const toda_bath *bath = &stepper->options.baths[i];
        put_words(out, &bath->site, 1);
        put_words(out, &bath->temperature, 1);
        put_words(out, &bath->friction, 1);
    }
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    put_words(out, lattice->x + offset, lattice->count);
    put_words(out, lattice->y + offset, lattice->count);
    if (summary->has_q)
        put_words(out, lattice->next_x + offset, lattice->count);
    if (!summary->running)
        return;
    for (size_t k = 0; k < summary->history_arrays; k++)
        put_words(out, stepper->history[k] + (lattice->first - stepper->origin), lattice->count);
    put_words(out, stepper->values, summary->history_values);
}

static void put_checkpoint(sink *out, const snapshot *run)
{
    todai_crc_prepare(&out->tables);
    put_bytes(out, TODAI_CHECKPOINT_MAGIC, TODAI_WORD);
    put_integer(out, TODAI_CHECKPOINT_FORMAT);
    put_integer(out, run->size);
    put_integer(out, out->crc);
    put_text(out, TODA_VERSION_TEXT, TODAI_RELEASE_BYTES);
    put_text(out, run->stepper->method.name, TODAI_NAME_BYTES);
    put_words(out, &run->summary, TODAI_SUMMARY_WORDS);
    put_note(out, run->note, run->summary.note_size);
    put_arrays(out, run->stepper, &run->summary);
    put_integer(out, out->crc);
}

/* A user's method may bear a built-in one's name. */
static bool is_built_in(const toda_method *method)
{
    const toda_method *known;
    return toda_method_find(&known, method->name, NULL) == TODA_OK &&
           known->advance == method->advance && known->context == method->context;
}

static void summarise_lattice(todai_summary *summary, const toda_lattice *lattice)
{
    const toda_chain *chain = &lattice->chain;
    const todai_anchor *anchor = &lattice->anchor;
    *summary = (todai_summary){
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
}

static void summarise_method(todai_summary *summary, const toda_stepper *stepper)
{
    summary->built_in = is_built_in(&stepper->method);
    summary->order = (uint64_t)stepper->method.order;
    summary->variables = stepper->method.variables;
    summary->history_arrays = stepper->storage.history_arrays;
    summary->history_values = stepper->storage.history_values;
    summary->kernel = stepper->options.kernel;
    summary->compensated = stepper->options.compensated != 0;
    summary->fixed_step = stepper->options.fixed_step != 0;
    summary->baths = stepper->options.bath_count;
    summary->seed = stepper->options.seed;
    summary->tolerance = stepper->options.tolerance;
}

static void summarise_progress(todai_summary *summary, const todai_progress *progress)
{
    summary->running = 1;
    summary->age = progress->age;
    summary->run_steps = progress->run_steps;
    summary->run_origin = progress->run_origin;
    summary->run_dt = progress->run_dt;
    summary->proposal = progress->proposal;
    summary->window_steps = progress->window_steps;
    summary->window_time = progress->window_time;
    summary->amplitude = progress->amplitude;
}

static toda_status take_snapshot(snapshot *run, const toda_stepper *stepper, const void *note,
                                 size_t note_size, toda_error *error)
{
    if (note_size && !note)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the note is NULL, but its size is not 0");
    if (note_size > TODA_MAX_NOTE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "a note of %zu bytes is past the limit of %d",
                          note_size, TODA_MAX_NOTE);
    run->stepper = stepper;
    run->note = note;
    summarise_lattice(&run->summary, stepper->lattice);
    summarise_method(&run->summary, stepper);
    if (todai_stepper_is_current(stepper))
        summarise_progress(&run->summary, &stepper->progress);
    run->summary.note_size = note_size;
    run->size = todai_checkpoint_layout(&run->summary).size;
    return TODA_OK;
}

static toda_status write_file(FILE *file, const void *run, toda_error *error)
{
    sink out = {.file = file};
    put_checkpoint(&out, run);
    return out.failed ? TODAI_FAIL_IO(error, "write") : TODA_OK;
}

toda_status toda_checkpoint_save(const toda_stepper *stepper, const char *path, const void *note,
                                 size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(path, error);
    snapshot run;
    TODAI_TRY(take_snapshot(&run, stepper, note, note_size, error));
    return todai_file_replace(path, write_file, &run, error);
}

toda_status toda_checkpoint_encode(const toda_stepper *stepper, void *bytes, size_t *size,
                                   const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(size, error);
    snapshot run;
    TODAI_TRY(take_snapshot(&run, stepper, note, note_size, error));
    if (bytes && *size < run.size)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the checkpoint needs %zu bytes, and the buffer has %zu",
                          (size_t)run.size, *size);
    if (bytes) {
        sink out = {.memory = bytes};
        put_checkpoint(&out, &run);
    }
    *size = (size_t)run.size;
    return TODA_OK;
}
