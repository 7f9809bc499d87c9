#include "storage/record/writer.h"

#include "core/status.h"
#include "storage/io/files.h"

enum { BATCH_WORDS = 1024, WIDEST_NAME = 64 };

void todai_put_bytes(todai_writer *out, const void *bytes, size_t size)
{
    const uint64_t at = out->size;
    out->size += size;
    if (todai_writer_only_counts(out) || out->status != TODA_OK || !size)
        return;
    if (out->tables)
        out->crc = todai_crc_extend(out->tables, out->crc, bytes, size);
    if (out->memory)
        memcpy(out->memory + at, bytes, size);
    else if (fwrite(bytes, 1, size, out->file) != size)
        out->status = TODA_ERROR_IO;
}

void todai_put_words(todai_writer *out, const void *numbers, size_t count)
{
    if (todai_writer_only_counts(out) || out->status != TODA_OK) {
        out->size += count * TODAI_WORD;
        return;
    }
    uint64_t batch[BATCH_WORDS];
    for (size_t done = 0; done < count; done += BATCH_WORDS) {
        const size_t part = count - done < BATCH_WORDS ? count - done : BATCH_WORDS;
        todai_words_copy(batch, (const unsigned char *)numbers + done * TODAI_WORD, part);
        todai_put_bytes(out, batch, part * TODAI_WORD);
    }
}

void todai_put_integer(todai_writer *out, uint64_t value)
{
    todai_put_words(out, &value, 1);
}

void todai_put_name(todai_writer *out, const char *text, size_t width)
{
    char padded[WIDEST_NAME] = "";
    memcpy(padded, text, strnlen(text, width - 1));
    todai_put_bytes(out, padded, width);
}

void todai_put_text(todai_writer *out, const void *bytes, size_t size)
{
    const size_t whole = size - size % TODAI_WORD;
    unsigned char last[TODAI_WORD] = {0};
    if (size > whole)
        memcpy(last, (const unsigned char *)bytes + whole, size - whole);
    todai_put_integer(out, size);
    todai_put_bytes(out, bytes, whole);
    todai_put_bytes(out, last, sizeof last);
}

void todai_put_heading(todai_writer *out, const char *tag, uint64_t words)
{
    todai_put_integer(out, todai_tag(tag));
    todai_put_integer(out, words);
}

static uint64_t size_of(todai_write_fn content, const void *context)
{
    todai_writer counter = {0};
    content(&counter, context);
    return counter.size;
}

void todai_put_section(todai_writer *out, const char *tag, todai_write_fn content,
                       const void *context)
{
    todai_put_heading(out, tag,
                      todai_writer_only_counts(out) ? 0 : size_of(content, context) / TODAI_WORD);
    content(out, context);
}

void todai_put_array(todai_writer *out, const char *tag, const void *numbers, size_t count)
{
    if (count == 0)
        return;
    todai_put_heading(out, tag, count);
    todai_put_words(out, numbers, count);
}

typedef struct record {
    const todai_record_kind *kind;
    todai_write_fn content;
    const void *context;
    uint64_t size;
} record;

static record measure(const todai_record_kind *kind, todai_write_fn content, const void *context)
{
    return (record){kind, content, context,
                    TODAI_AT_CONTENT + size_of(content, context) + TODAI_WORD};
}

static toda_status put_record(todai_writer out, const record *whole, toda_error *error)
{
    todai_crc_tables tables;
    todai_crc_prepare(&tables);
    out.tables = &tables;
    todai_put_bytes(&out, whole->kind->magic, TODAI_WORD);
    todai_put_integer(&out, (uint64_t)whole->kind->format);
    todai_put_integer(&out, whole->size);
    todai_put_integer(&out, out.crc);
    todai_put_name(&out, TODA_VERSION_TEXT, TODAI_AT_CONTENT - TODAI_AT_RELEASE);
    whole->content(&out, whole->context);
    todai_put_integer(&out, out.crc);
    if (out.status == TODA_ERROR_MEMORY)
        return TODAI_FAIL(error, out.status, "out of memory for a %s", whole->kind->noun);
    return out.status == TODA_OK ? TODA_OK : TODAI_FAIL_IO(error, "write");
}

toda_status todai_record_encode(const todai_record_kind *kind, todai_write_fn content,
                                const void *context, void *bytes, size_t *size, toda_error *error)
{
    const record whole = measure(kind, content, context);
    if (bytes && *size < whole.size)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the %s needs %zu bytes, and the buffer has %zu", kind->noun,
                          (size_t)whole.size, *size);
    if (bytes)
        TODAI_TRY(put_record((todai_writer){.memory = bytes}, &whole, error));
    *size = (size_t)whole.size;
    return TODA_OK;
}

static toda_status write_file(FILE *file, const void *whole, toda_error *error)
{
    return put_record((todai_writer){.file = file}, whole, error);
}

toda_status todai_record_save(const todai_record_kind *kind, todai_write_fn content,
                              const void *context, const char *path, toda_error *error)
{
    const record whole = measure(kind, content, context);
    return todai_file_replace(path, write_file, &whole, error);
}
