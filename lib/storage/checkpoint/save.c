/* The calls that write a checkpoint, to a file or to memory. */
#include "ensemble/members.h"
#include "storage/checkpoint/format.h"
#include "storage/checkpoint/save_run.h"

typedef struct contents {
    todai_write_fn put_runs;
    const void *runs;
    const void *note;
    size_t note_size;
} contents;

static void put_note(todai_writer *out, const void *context)
{
    const contents *all = context;
    todai_put_text(out, all->note, all->note_size);
}

static void put_contents(todai_writer *out, const void *context)
{
    const contents *all = context;
    todai_put_section(out, "note", put_note, all);
    all->put_runs(out, all->runs);
}

static void put_lattice(todai_writer *out, const void *lattice)
{
    todai_put_section(out, "lattice", todai_put_lattice, lattice);
}

static void put_stepper(todai_writer *out, const void *stepper)
{
    todai_put_section(out, "member", todai_put_stepper, stepper);
}

static void put_ensemble(todai_writer *out, const void *context)
{
    const toda_ensemble *ensemble = context;
    for (size_t i = 0; i < ensemble->count; i++)
        todai_put_section(out, "member", todai_put_member, &ensemble->members[i]);
}

static toda_status check_note(const contents *all, toda_error *error)
{
    if (all->note_size && !all->note)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the note is NULL, but its size is not 0");
    if (all->note_size > TODA_MAX_NOTE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "a note of %zu bytes is past the limit of %d",
                          all->note_size, TODA_MAX_NOTE);
    return TODA_OK;
}

static toda_status save(contents all, const char *path, toda_error *error)
{
    TODAI_REQUIRE(path, error);
    TODAI_TRY(check_note(&all, error));
    return todai_record_save(&todai_checkpoint_record, put_contents, &all, path, error);
}

static toda_status encode(contents all, void *bytes, size_t *size, toda_error *error)
{
    TODAI_REQUIRE(size, error);
    TODAI_TRY(check_note(&all, error));
    return todai_record_encode(&todai_checkpoint_record, put_contents, &all, bytes, size, error);
}

toda_status toda_checkpoint_save(const toda_stepper *stepper, const char *path, const void *note,
                                 size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return save((contents){put_stepper, stepper, note, note_size}, path, error);
}

toda_status toda_checkpoint_encode(const toda_stepper *stepper, void *bytes, size_t *size,
                                   const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return encode((contents){put_stepper, stepper, note, note_size}, bytes, size, error);
}

toda_status toda_checkpoint_save_lattice(const toda_lattice *lattice, const char *path,
                                         const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    return save((contents){put_lattice, lattice, note, note_size}, path, error);
}

toda_status toda_checkpoint_encode_lattice(const toda_lattice *lattice, void *bytes, size_t *size,
                                           const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    return encode((contents){put_lattice, lattice, note, note_size}, bytes, size, error);
}

toda_status toda_checkpoint_save_ensemble(const toda_ensemble *ensemble, const char *path,
                                          const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    return save((contents){put_ensemble, ensemble, note, note_size}, path, error);
}

toda_status toda_checkpoint_encode_ensemble(const toda_ensemble *ensemble, void *bytes,
                                            size_t *size, const void *note, size_t note_size,
                                            toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    return encode((contents){put_ensemble, ensemble, note, note_size}, bytes, size, error);
}

/* Takes the next of several checkpoints that lie end to end. */
static todai_reader take_checkpoint(todai_reader *parts)
{
    todai_reader prelude = *parts;
    todai_take_part(&prelude, TODAI_AT_SIZE / TODAI_WORD);
    const uint64_t words = todai_take_integer(&prelude) / TODAI_WORD;
    return todai_take_part(parts, words && words < parts->words ? words : parts->words);
}

static void put_joined(todai_writer *out, const void *context)
{
    for (todai_reader parts = *(const todai_reader *)context; parts.words;) {
        todai_reader part = take_checkpoint(&parts);
        uint64_t tag;
        todai_take_part(&part, TODAI_AT_CONTENT / TODAI_WORD);
        todai_take_section(&part, &tag);
        /* The members lie between the note and the checksum. */
        todai_put_bytes(out, part.bytes, (part.words - 1) * TODAI_WORD);
    }
}

static toda_status check_parts(todai_reader parts, toda_error *error)
{
    size_t members = 0;
    while (parts.words) {
        const todai_reader part = take_checkpoint(&parts);
        toda_checkpoint *read;
        TODAI_TRY(toda_checkpoint_parse(&read, part.bytes, part.words * TODAI_WORD, error));
        const bool can_join = read->format == TODAI_CHECKPOINT_FORMAT && read->members;
        members += read->members;
        toda_checkpoint_free(read);
        if (!can_join)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "only ensembles that this release encoded can be joined");
    }
    if (members > TODA_MAX_MEMBERS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu members is past the limit of %d", members,
                          TODA_MAX_MEMBERS);
    return TODA_OK;
}

toda_status toda_checkpoint_save_joined(const void *parts, size_t size, const char *path,
                                        const void *note, size_t note_size, toda_error *error)
{
    TODAI_REQUIRE(parts, error);
    if (size == 0 || size % TODAI_WORD)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%zu bytes cannot be whole checkpoints",
                          size);
    const todai_reader words = {.bytes = parts, .words = size / TODAI_WORD};
    TODAI_TRY(check_parts(words, error));
    return save((contents){put_joined, &words, note, note_size}, path, error);
}
