#include "storage/record/reader.h"

#include <inttypes.h>

#include "core/status.h"
#include "storage/record/crc.h"

todai_reader todai_take_part(todai_reader *in, uint64_t count)
{
    if (count > in->words) {
        in->is_short = true;
        in->words = 0;
        return (todai_reader){.is_short = true};
    }
    const todai_reader part = {.bytes = in->bytes, .words = (size_t)count};
    if (count)
        in->bytes += count * TODAI_WORD;
    in->words -= part.words;
    return part;
}

void todai_take_words(todai_reader *in, void *numbers, size_t count)
{
    const todai_reader part = todai_take_part(in, count);
    if (part.is_short)
        memset(numbers, 0, count * TODAI_WORD);
    else
        todai_words_copy(numbers, part.bytes, count);
}

uint64_t todai_take_integer(todai_reader *in)
{
    uint64_t value;
    todai_take_words(in, &value, 1);
    return value;
}

const char *todai_take_text(todai_reader *in, size_t *size)
{
    const uint64_t length = todai_take_integer(in);
    const todai_reader text = todai_take_part(in, length / TODAI_WORD + 1);
    const bool is_whole = !text.is_short && text.bytes[length] == 0;
    in->is_short |= !is_whole;
    *size = is_whole ? (size_t)length : 0;
    return is_whole ? (const char *)text.bytes : "";
}

todai_reader todai_take_section(todai_reader *in, uint64_t *tag)
{
    *tag = todai_take_integer(in);
    return todai_take_part(in, todai_take_integer(in));
}

static bool crc_follows(const unsigned char *bytes, size_t size)
{
    todai_crc_tables tables;
    todai_crc_prepare(&tables);
    return todai_word_load(bytes + size) == todai_crc_extend(&tables, 0, bytes, size);
}

/* The prelude's own checksum keeps damage to it from passing for a short or a newer file. */
toda_status todai_record_check_prelude(const todai_record_kind *kind, const unsigned char *bytes,
                                       uint64_t size, toda_error *error)
{
    const char *noun = kind->noun;
    if (size && memcmp(bytes, kind->magic, size < TODAI_WORD ? size : TODAI_WORD) != 0)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "this is not a libtoda %s", noun);
    if (size < TODAI_AT_RELEASE)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "the %s is truncated: it has only %" PRIu64 " bytes", noun, size);
    const uint64_t format = todai_word_load(bytes + TODAI_AT_FORMAT);
    const uint64_t stated = todai_word_load(bytes + TODAI_AT_SIZE);
    if (!crc_follows(bytes, TODAI_AT_PRELUDE_CRC))
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT,
                          "the %s is corrupt: the checksum of its first bytes is wrong", noun);
    if (format > (uint64_t)kind->format)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the %s has format %" PRIu64 ", newer than this release's %d", noun,
                          format, kind->format);
    if (size < stated)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "the %s is truncated: it has %" PRIu64 " of its %" PRIu64 " bytes", noun,
                          size, stated);
    if (size > stated)
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT,
                          "the %s is corrupt: %" PRIu64 " bytes follow its end", noun,
                          size - stated);
    if (format == 0 || size % TODAI_WORD || size <= TODAI_AT_CONTENT || size > SIZE_MAX / 2)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the %s's format or size is impossible", noun);
    return TODA_OK;
}

toda_status todai_record_open(const todai_record_kind *kind, const unsigned char *bytes,
                              size_t size, todai_reader *content, toda_error *error)
{
    TODAI_TRY(todai_record_check_prelude(kind, bytes, size, error));
    if (!crc_follows(bytes, size - TODAI_WORD))
        return TODAI_FAIL(error, TODA_ERROR_CORRUPT, "the %s is corrupt: its checksum is wrong",
                          kind->noun);
    *content = (todai_reader){.bytes = bytes + TODAI_AT_CONTENT,
                              .words = (size - TODAI_AT_CONTENT) / TODAI_WORD - 1};
    return TODA_OK;
}
