/* Reads a checkpoint's bytes, and checks that they are whole and that its counts add up. */
#include <sys/stat.h>

#include "core/memory.h"
#include "storage/checkpoint/format1.h"
#include "storage/checkpoint/sections.h"
#include "storage/io/files.h"

enum { PRELUDE = TODAI_AT_RELEASE };

static toda_status allocate_runs(toda_checkpoint *checkpoint, size_t count, toda_error *error)
{
    if (count > TODA_MAX_MEMBERS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu members is past the limit of %d", count,
                          TODA_MAX_MEMBERS);
    checkpoint->runs = todai_allocate(count, sizeof *checkpoint->runs);
    return checkpoint->runs ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a checkpoint");
}

static toda_status find_format1_runs(toda_checkpoint *checkpoint, todai_reader content,
                                     toda_error *error)
{
    const char *note = checkpoint->note = todai_format1_note(content, &checkpoint->note_size);
    if (!note)
        return TODAI_FAIL_PARTS(error);
    size_t others;
    TODAI_TRY(todai_format1_other_members(note, checkpoint->note_size, NULL, &others, error));
    TODAI_TRY(allocate_runs(checkpoint, checkpoint->members = 1 + others, error));
    checkpoint->runs[0] = content;
    return todai_format1_other_members(note, checkpoint->note_size, checkpoint->runs + 1, &others,
                                       error);
}

/* The note comes first, and then a lattice alone or the members. */
static toda_status find_runs(toda_checkpoint *checkpoint, todai_reader content, toda_error *error)
{
    uint64_t tag;
    todai_reader note = todai_take_section(&content, &tag);
    checkpoint->note = todai_take_text(&note, &checkpoint->note_size);
    if (tag != todai_tag("note") || !todai_reader_is_spent(&note))
        return TODAI_FAIL_PARTS(error);
    size_t count = 0;
    for (todai_reader rest = content; rest.words; count++) {
        todai_take_section(&rest, &tag);
        if (rest.is_short)
            return TODAI_FAIL_PARTS(error);
        if (tag == todai_tag("member"))
            checkpoint->members++;
        else if (tag != todai_tag("lattice"))
            return todai_fail_unknown_section(error);
    }
    if (count != (checkpoint->members ? checkpoint->members : 1))
        return TODAI_FAIL_PARTS(error);
    TODAI_TRY(allocate_runs(checkpoint, count, error));
    for (size_t i = 0; i < count; i++)
        checkpoint->runs[i] = todai_take_section(&content, &tag);
    return TODA_OK;
}

static toda_status check_body(toda_checkpoint *checkpoint, size_t size, toda_error *error)
{
    todai_reader content;
    TODAI_TRY(
        todai_record_open(&todai_checkpoint_record, checkpoint->bytes, size, &content, error));
    checkpoint->format = (int)todai_word_load(checkpoint->bytes + TODAI_AT_FORMAT);
    TODAI_TRY(
        (checkpoint->format == 1 ? find_format1_runs : find_runs)(checkpoint, content, error));
    for (size_t i = 0; i == 0 || i < checkpoint->members; i++) {
        todai_saved_run run;
        TODAI_TRY(todai_run_read(&run, checkpoint->format, checkpoint->runs[i], error));
        if (!run.name != !checkpoint->members)
            return TODAI_FAIL_PARTS(error);
        if (i == 0)
            checkpoint->name = run.name ? run.name : "";
    }
    return TODA_OK;
}

/* `bytes` holds all `size` bytes, or else the prelude while `file` holds the rest. */
static toda_status take(toda_checkpoint **result, const unsigned char *bytes, FILE *file,
                        uint64_t size, toda_error *error)
{
    TODAI_TRY(todai_record_check_prelude(&todai_checkpoint_record, bytes, size, error));
    toda_checkpoint *checkpoint = todai_allocate(1, sizeof *checkpoint + size);
    if (!checkpoint)
        return TODAI_OUT_OF_MEMORY(error, "a checkpoint");
    memcpy(checkpoint->bytes, bytes, file ? PRELUDE : size);
    /* If the file shrinks meanwhile, its checksum fails. */
    const bool unread =
        file && fread(checkpoint->bytes + PRELUDE, size - PRELUDE, 1, file) != 1 && ferror(file);
    const toda_status status =
        unread ? TODAI_FAIL_IO(error, "read") : check_body(checkpoint, size, error);
    if (status == TODA_OK)
        *result = checkpoint;
    else
        toda_checkpoint_free(checkpoint);
    return status;
}

toda_status toda_checkpoint_parse(toda_checkpoint **checkpoint, const void *bytes, size_t size,
                                  toda_error *error)
{
    TODAI_REQUIRE(checkpoint, error);
    *checkpoint = NULL;
    if (size)
        TODAI_REQUIRE(bytes, error);
    return take(checkpoint, bytes, NULL, size, error);
}

static toda_status read_file(toda_checkpoint **checkpoint, const char *path, toda_error *error)
{
    /* Checked first, since opening a pipe would wait for its writer. */
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
        return TODAI_FAIL(error, TODA_ERROR_IO, "cannot read it: it is not a regular file");
    FILE *file = fopen(path, "rbe");
    if (!file)
        return TODAI_FAIL_IO(error, "open");
    unsigned char prelude[PRELUDE] = {0};
    const bool unread = fread(prelude, sizeof prelude, 1, file) != 1 && ferror(file);
    const toda_status status =
        unread || fstat(fileno(file), &facts)
            ? TODAI_FAIL_IO(error, "read")
            : take(checkpoint, prelude, file, (uint64_t)facts.st_size, error);
    fclose(file);
    return status;
}

toda_status toda_checkpoint_open(toda_checkpoint **checkpoint, const char *path, toda_error *error)
{
    TODAI_REQUIRE(checkpoint, error);
    *checkpoint = NULL;
    TODAI_REQUIRE(path, error);
    return todai_blame_file(path, read_file(checkpoint, path, error), error);
}

void toda_checkpoint_free(toda_checkpoint *checkpoint)
{
    if (checkpoint)
        todai_free(checkpoint->runs);
    todai_free(checkpoint);
}

const char *toda_checkpoint_method(const toda_checkpoint *checkpoint)
{
    return checkpoint ? checkpoint->name : NULL;
}

size_t toda_checkpoint_members(const toda_checkpoint *checkpoint)
{
    return checkpoint ? checkpoint->members : 0;
}

const void *toda_checkpoint_note(const toda_checkpoint *checkpoint, size_t *size)
{
    if (size)
        *size = checkpoint ? checkpoint->note_size : 0;
    return checkpoint ? checkpoint->note : NULL;
}
