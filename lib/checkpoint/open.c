/* Reads a checkpoint's bytes, and checks that they are whole and that its counts add up. */
#include <inttypes.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "checkpoint/crc.h"
#include "checkpoint/format.h"
#include "core/memory.h"
#include "core/status.h"
#include "io/files.h"
#include "steppers/driver/stepper.h"

enum { PRELUDE = TODAI_AT_RELEASE };

static bool crc_follows(const unsigned char *bytes, size_t size)
{
    todai_crc_tables tables;
    todai_crc_prepare(&tables);
    return todai_word_load(bytes + size) == todai_crc_extend(&tables, 0, bytes, size);
}

/* The prelude's own checksum keeps damage to it from passing for a short or a newer file. */
static toda_status check_prelude(const unsigned char *bytes, uint64_t size, toda_error *error)
{
    if (size && memcmp(bytes, TODAI_CHECKPOINT_MAGIC, size < TODAI_WORD ? size : TODAI_WORD) != 0)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "this is not a libtoda checkpoint");
    if (size < PRELUDE)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "the checkpoint is truncated: it has only %" PRIu64 " bytes", size);
    const uint64_t format = todai_word_load(bytes + TODAI_AT_FORMAT);
    const uint64_t stated = todai_word_load(bytes + TODAI_AT_SIZE);
    if (!crc_follows(bytes, TODAI_AT_PRELUDE_CRC))
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT,
                          "the checkpoint is corrupt: the checksum of its first bytes is wrong");
    if (format > TODAI_CHECKPOINT_FORMAT)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the checkpoint has format %" PRIu64 ", newer than this release's %d",
                          format, TODAI_CHECKPOINT_FORMAT);
    if (size < stated)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "the checkpoint is truncated: it has %" PRIu64 " of its %" PRIu64
                          " bytes",
                          size, stated);
    if (size > stated)
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT,
                          "the checkpoint is corrupt: %" PRIu64 " bytes follow its end",
                          size - stated);
    if (format == 0 || size % TODAI_WORD || size < TODAI_AT_NOTE || size > SIZE_MAX / 2)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the checkpoint's format or size is impossible");
    return TODA_OK;
}

static bool counts_are_possible(const todai_summary *summary)
{
    const uint64_t most = TODA_MAX_SITES + 2 * TODAI_GRAIN;
    const uint64_t flags = summary->built_in | summary->compensated | summary->fixed_step |
                           summary->has_q | summary->pinned | summary->beyond_stale |
                           summary->running;
    return flags <= 1 && summary->note_size <= TODA_MAX_NOTE && summary->entries <= most &&
           summary->particles <= summary->entries && summary->masses <= summary->entries &&
           summary->springs <= summary->entries && summary->baths <= summary->particles &&
           summary->history_arrays <= TODAI_MAX_HISTORY &&
           summary->history_values <= TODAI_MAX_VALUES;
}

static toda_status check_body(toda_checkpoint *checkpoint, size_t size, toda_error *error)
{
    const unsigned char *bytes = checkpoint->bytes;
    if (!crc_follows(bytes, size - TODAI_WORD))
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT,
                          "the checkpoint is corrupt: its checksum is wrong");
    todai_summary *summary = &checkpoint->summary;
    todai_words_copy(summary, bytes + TODAI_AT_SUMMARY, TODAI_SUMMARY_WORDS);
    if (!counts_are_possible(summary) || todai_checkpoint_layout(summary).size != size ||
        bytes[TODAI_AT_SUMMARY - 1] || bytes[TODAI_AT_NOTE + summary->note_size])
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the checkpoint's parts do not add up");
    return TODA_OK;
}

/* `bytes` holds all `size` bytes, or else the prelude while `file` holds the rest. */
static toda_status take(toda_checkpoint **result, const unsigned char *bytes, FILE *file,
                        uint64_t size, toda_error *error)
{
    TODAI_TRY(check_prelude(bytes, size, error));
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
    todai_free(checkpoint);
}

const char *toda_checkpoint_method(const toda_checkpoint *checkpoint)
{
    return checkpoint ? (const char *)checkpoint->bytes + TODAI_AT_NAME : NULL;
}

const void *toda_checkpoint_note(const toda_checkpoint *checkpoint, size_t *size)
{
    if (size)
        *size = checkpoint ? (size_t)checkpoint->summary.note_size : 0;
    return checkpoint ? checkpoint->bytes + TODAI_AT_NOTE : NULL;
}
