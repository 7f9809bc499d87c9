/* Sorts the lines of a table into titles, comments, the header and rows. */
#include <string.h>
#include <sys/stat.h>

#include "core/memory.h"
#include "io/fields.h"
#include "io/files.h"
#include "io/rows.h"

/* These end an endless stream that is no table. A spreadsheet has up to 2^20 empty rows. */
enum { MOST_TITLE_LINES = 1000, MOST_BYTES_WITHOUT_A_ROW = 64 << 20 };

typedef struct parser {
    todai_lines lines;
    todai_row_reader reader;
    toda_csv *csv;
    uint64_t header_line; /* 0 until there is one */
    bool header_is_comment;
    uint64_t titles;
    uint64_t bytes_at_last_row;
    char joined[TODA_CSV_MAX_LINE];
} parser;

static bool same_columns(const todai_header *one, const todai_header *other)
{
    return one->view == other->view && one->fields == other->fields && !other->ambiguity &&
           !memcmp(one->position, other->position, sizeof one->position);
}

/* The last header before the rows counts, but a comment never overrules a plain one. */
static toda_status take_header(parser *state, const todai_header *header, bool is_comment,
                               toda_error *error)
{
    if (is_comment && state->header_line && !state->header_is_comment)
        return TODA_OK;
    if (!state->csv->count) {
        state->reader.header = *header;
        state->header_line = state->lines.number;
        state->header_is_comment = is_comment;
        return TODA_OK;
    }
    if (same_columns(&state->reader.header, header))
        return TODA_OK;
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, state->lines.number,
                         "a second header, unlike that of line %" PRIu64, state->header_line);
}

static toda_status take_title(parser *state, todai_text line, toda_error *error)
{
    if (todai_is_bare_row(line) || ++state->titles > MOST_TITLE_LINES)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, state->lines.number,
                             "no header above it names the columns %s", TODAI_HEADER_CHOICES);
    return TODA_OK;
}

static toda_status take_row(parser *state, const todai_row *row, toda_error *error)
{
    if (state->reader.header.ambiguity)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, state->header_line,
                             "the header %s; keep only one", state->reader.header.ambiguity);
    state->bytes_at_last_row = state->lines.bytes;
    return todai_table_append(state->csv, row, error);
}

/* A quoted note may hold line breaks. But a stray quote must not swallow rows. */
static toda_status join_quoted_lines(parser *state, todai_text *line, toda_error *error)
{
    const uint64_t start = state->lines.number;
    size_t length = 0;
    for (todai_text part = *line; part.from;) {
        const size_t size = (size_t)(part.to - part.from);
        todai_row_reader trial = state->reader;
        todai_row row = {.line = start};
        if (length + size >= sizeof state->joined ||
            (length && todai_row_read(&trial, part, &row, NULL) == TODA_OK))
            break;
        memcpy(state->joined + length, part.from, size);
        if (length && todai_has_odd_quotes(part)) {
            *line = (todai_text){state->joined, state->joined + length + size};
            return TODA_OK;
        }
        length += size;
        state->joined[length++] = ' ';
        TODAI_TRY(todai_lines_next(&state->lines, &part, error));
    }
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, start, "%s", "a quote is not closed");
}

static toda_status take_line(parser *state, todai_text line, toda_error *error)
{
    todai_header header;
    if (todai_is_empty_row(line))
        return TODA_OK;
    if (todai_strip_comment_mark(&line))
        return todai_header_parse(line, &header) ? take_header(state, &header, true, error)
                                                 : TODA_OK;
    todai_row row = {.line = state->lines.number};
    if (state->header_line && todai_ends_inside_quotes(line, state->reader.header.delimiter))
        TODAI_TRY(join_quoted_lines(state, &line, error));
    toda_error fault;
    fault.status = TODA_OK;
    if (state->header_line && todai_row_read(&state->reader, line, &row, &fault) == TODA_OK)
        return take_row(state, &row, error);
    if (todai_header_parse(line, &header))
        return take_header(state, &header, false, error);
    return state->header_line ? toda_error_set(error, fault.status, fault.message)
                              : take_title(state, line, error);
}

static toda_status take_lines(parser *state, toda_error *error)
{
    for (;;) {
        todai_text line;
        TODAI_TRY(todai_lines_next(&state->lines, &line, error));
        if (!line.from)
            break;
        TODAI_TRY(take_line(state, line, error));
        if (state->lines.bytes - state->bytes_at_last_row > MOST_BYTES_WITHOUT_A_ROW)
            return TODAI_FAIL_AT(error, TODA_ERROR_LIMIT, state->lines.number,
                                 "more than the limit of %d MiB without a row",
                                 MOST_BYTES_WITHOUT_A_ROW >> 20);
    }
    if (!state->header_line)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "%s the columns " TODAI_HEADER_CHOICES,
                          state->titles ? "no header names" : "the table is empty; it needs");
    if (!state->csv->count)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "no rows follow the header of line %" PRIu64,
                          state->header_line);
    state->csv->view = state->reader.header.view;
    TODAI_TRY(todai_rows_finish(&state->reader, error));
    return todai_table_sort(state->csv, error);
}

static toda_status read_table(toda_csv **csv, FILE *file, const void *bytes, size_t size,
                              toda_error *error)
{
    parser *state = todai_allocate(1, sizeof *state);
    toda_csv *table = todai_allocate(1, sizeof *table);
    toda_status status;
    if (state && table) {
        state->lines.file = file;
        state->lines.memory = bytes;
        state->lines.memory_size = size;
        state->csv = table;
        status = take_lines(state, error);
    } else {
        status = TODAI_OUT_OF_MEMORY(error, "a table");
    }
    todai_free(state);
    if (status == TODA_OK)
        *csv = table;
    else
        toda_csv_free(table);
    return status;
}

toda_status toda_csv_parse(toda_csv **csv, const void *bytes, size_t size, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    *csv = NULL;
    if (size)
        TODAI_REQUIRE(bytes, error);
    TODAI_TRY(todai_lines_check_size(size, error));
    return read_table(csv, NULL, bytes, size, error);
}

toda_status toda_csv_open(toda_csv **csv, const char *path, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    *csv = NULL;
    TODAI_REQUIRE(path, error);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return todai_blame_file(path, TODAI_FAIL_IO(error, "open"), error);
    struct stat facts;
    toda_status status = TODA_OK;
    if (fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode))
        status = todai_lines_check_size((uint64_t)facts.st_size, error);
    if (status == TODA_OK)
        status = read_table(csv, file, NULL, 0, error);
    fclose(file);
    return todai_blame_file(path, status, error);
}
