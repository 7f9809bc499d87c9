/* A table of statistics as bytes. Format 1 ends after the sums. */
#include "core/status.h"
#include "measure/statistics/table.h"
#include "storage/record/reader.h"
#include "storage/record/writer.h"

static const todai_record_kind encoded = {"\x89TODS\r\n\x1a", 2, "table of statistics"};

enum { VERDICT_WORDS = TODAI_VERDICT_SUMS * TODAI_LONG_SUM_PARTS };

static size_t row_words(todai_table_kind kind, size_t columns)
{
    return todai_table_row_length(kind, columns) * TODAI_LONG_SUM_PARTS;
}

static void put_table(todai_writer *out, const void *context)
{
    const toda_statistics *table = context;
    todai_put_words(out, (const uint64_t[]){table->kind, table->rows, table->columns}, 3);
    if (table->kind == TODAI_TABLE_EMPTY)
        return;
    todai_put_words(out, table->indices, table->columns);
    todai_put_words(out, table->sums, table->rows * row_words(table->kind, table->columns));
    todai_put_words(out, table->negatives, todai_table_sign_words(table->rows * table->columns));
    todai_put_words(out, table->verdicts, VERDICT_WORDS);
}

static toda_status take_table(toda_statistics *table, todai_reader in, bool is_first_format,
                              toda_error *error)
{
    const uint64_t kind = todai_take_integer(&in), rows = todai_take_integer(&in);
    const uint64_t columns = todai_take_integer(&in);
    if (kind == TODAI_TABLE_EMPTY && todai_reader_is_spent(&in))
        return TODA_OK;
    todai_reader indices = todai_take_part(&in, columns);
    const size_t length = row_words((todai_table_kind)(kind % TODAI_TABLE_KINDS), indices.words);
    const size_t signs = todai_table_sign_words(rows * indices.words);
    if (kind == TODAI_TABLE_EMPTY || kind >= TODAI_TABLE_KINDS || !rows || !indices.words ||
        rows > in.words / length ||
        in.words - rows * length != (is_first_format ? 0 : signs + VERDICT_WORDS))
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the table's parts do not add up");
    TODAI_TRY(todai_table_admit(table, (todai_table_kind)kind, rows, columns, NULL, error));
    todai_take_words(&indices, table->indices, columns);
    todai_take_words(&in, table->sums, rows * length);
    if (is_first_format) {
        for (size_t i = 0; i < rows * columns; i++)
            table->negatives[i / 64] |= (uint64_t)1 << i % 64;
    } else {
        todai_take_words(&in, table->negatives, signs);
        todai_take_words(&in, table->verdicts, VERDICT_WORDS);
    }
    for (size_t row = 0; row < rows; row++) {
        const double members = todai_table_row(table, row)[TODAI_ROW_MEMBERS].part[0];
        if (!(members >= 1 && members <= 0x1p53))
            return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                              "the table's count of members is impossible");
    }
    return TODA_OK;
}

toda_status toda_statistics_encode(const toda_statistics *statistics, void *bytes, size_t *size,
                                   toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    TODAI_REQUIRE(size, error);
    return todai_record_encode(&encoded, put_table, statistics, bytes, size, error);
}

toda_status toda_statistics_parse(toda_statistics **statistics, const void *bytes, size_t size,
                                  toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    *statistics = NULL;
    if (size)
        TODAI_REQUIRE(bytes, error);
    todai_reader content;
    TODAI_TRY(todai_record_open(&encoded, bytes, size, &content, error));
    TODAI_TRY(toda_statistics_new(statistics, error));
    const uint64_t format = todai_word_load((const unsigned char *)bytes + TODAI_AT_FORMAT);
    const toda_status status = take_table(*statistics, content, format < 2, error);
    if (status != TODA_OK) {
        toda_statistics_free(*statistics);
        *statistics = NULL;
    }
    return status;
}
