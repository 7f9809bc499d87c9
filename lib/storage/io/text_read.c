/* Sorts the lines of a table into titles, comments, the header and rows. */
#include <string.h>

#include "core/memory.h"
#include "storage/io/fields.h"
#include "storage/io/readers.h"
#include "storage/io/rows.h"

/* These end an endless stream that is no table. A spreadsheet has up to 2^20 empty rows. */
enum { MOST_TITLE_LINES = 1000, MOST_BYTES_WITHOUT_A_ROW = 64 << 20 };

typedef struct parser {
    todai_lines lines;
    todai_row_reader reader;
    toda_csv *csv;
    uint64_t header_line; /* 0 until there is one */
    bool header_is_comment, header_is_standard;
    uint64_t titles;
    bool titles_ended; /* by a line like a row: the names, if any, came before it */
    /* Until three numbers make a row, or as many lines as titles may have pass, a standard header
     * may yet come and show that all above it was a title. A fault is held back for that long. */
    bool committed;
    uint64_t uncommitted_lines;
    toda_error held;
    uint64_t bytes_at_last_row;
    char joined[TODA_CSV_MAX_LINE], expanded[TODA_CSV_MAX_LINE];
} parser;

static bool knows_columns(const parser *state)
{
    return state->header_line || state->reader.names_given;
}

static bool same_variables(const todai_header *one, const todai_header *other)
{
    return one->view == other->view && one->velocities == other->velocities &&
           one->position[TODAI_COLUMN_X] == other->position[TODAI_COLUMN_X] &&
           one->position[TODAI_COLUMN_Y] == other->position[TODAI_COLUMN_Y];
}

static bool parse_header(const parser *state, todai_slice line, todai_header *header)
{
    return todai_header_parse_standard(line, state->csv->options.coefficients, header) ||
           todai_header_parse(line, state->csv->options.coefficients, header);
}

/* A comment may be prose. It overrules no header whose names are as standard as its own, unless
 * that is a comment too. */
static bool comment_counts(const parser *state, const todai_header *header)
{
    if (!state->header_line || header->standard != state->header_is_standard)
        return !state->header_line || (header->standard && !state->committed);
    return state->header_is_comment;
}

static void adopt_header(parser *state, todai_slice line, const todai_header *header,
                         bool is_comment)
{
    todai_row_reader *reader = &state->reader;
    state->csv->overruled = reader->names_given && !same_variables(&reader->header, header) &&
                            todai_header_has(header, TODAI_COLUMN_X) && !header->ambiguity;
    if (!reader->names_given || state->csv->overruled)
        todai_table_note_names(state->csv, line);
    if (reader->names_given)
        return;
    state->held.status = TODA_OK;
    reader->header = *header;
    if (header->delimiter != ' ' || !todai_header_parse(line, false, &reader->without_units) ||
        reader->without_units.fields >= header->fields)
        reader->without_units.fields = 0;
    state->header_line = state->lines.number;
    state->header_is_comment = is_comment;
    state->header_is_standard = header->standard;
}

static toda_status take_second_header(parser *state, const todai_header *header, toda_error *error)
{
    const todai_header *first = &state->reader.header;
    if (!same_variables(first, header) ||
        first->position[TODAI_COLUMN_N] != header->position[TODAI_COLUMN_N] ||
        first->fields != header->fields || header->ambiguity)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, state->lines.number,
                             "a second header, unlike that of line %" PRIu64, state->header_line);
    if (memcmp(first->position, header->position, sizeof first->position) != 0)
        todai_describe(&state->csv->coefficient_fault, TODA_ERROR_FORMAT,
                       "line %" PRIu64 ": a second header, with other coefficients",
                       state->lines.number);
    return TODA_OK;
}

/* The last header before the rows counts. */
static toda_status take_header(parser *state, todai_slice line, const todai_header *header,
                               bool is_comment, toda_error *error)
{
    if (is_comment && !comment_counts(state, header))
        return TODA_OK;
    if (header->standard && !state->committed) {
        todai_table_clear(state->csv);
        state->reader = (todai_row_reader){.buffer = state->expanded};
        state->committed = true;
    }
    if (!state->csv->count)
        adopt_header(state, line, header, is_comment);
    else if (!state->reader.names_given)
        return take_second_header(state, header, error);
    return TODA_OK;
}

static toda_status refuse_headless(const parser *state, const char *start, toda_error *error)
{
    const toda_csv *csv = state->csv;
    const bool found = csv->names[0], stateless = csv->options.coefficients;
    return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                      "%s names the columns %s%s%s%s; name them with %s %s", start,
                      stateless ? "n,mass or another coefficient" : TODAI_HEADER_CHOICES,
                      found ? " (found '" : "", csv->names, found ? "')" : "",
                      todai_columns_option(csv), stateless ? "n,mass" : "n,q,p");
}

static toda_status take_title(parser *state, todai_slice line, toda_error *error)
{
    if (todai_is_bare_row(line) || ++state->titles > MOST_TITLE_LINES) {
        char start[64];
        snprintf(start, sizeof start, "line %" PRIu64 ": no header above it", state->lines.number);
        return refuse_headless(state, start, error);
    }
    state->titles_ended |= todai_resembles_row(line, 2);
    if (!state->titles_ended && !knows_columns(state))
        todai_table_note_names(state->csv, line);
    return TODA_OK;
}

static toda_status take_comment(parser *state, todai_slice line, toda_error *error)
{
    todai_header header;
    if (parse_header(state, line, &header))
        return take_header(state, line, &header, true, error);
    if (!knows_columns(state) && !state->titles && line.from < line.to)
        todai_table_note_names(state->csv, line);
    return TODA_OK;
}

static toda_status take_row(parser *state, const double *values, uint64_t line, toda_error *error)
{
    toda_csv *csv = state->csv;
    if (!csv->count)
        csv->header = state->reader.header;
    if (csv->header.ambiguity)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, state->header_line,
                             "the header %s (found '%s'); keep only one, or choose with %s n,q,p,_",
                             csv->header.ambiguity, csv->names, todai_columns_option(csv));
    state->bytes_at_last_row = state->lines.source->taken;
    return todai_table_append(csv, values, line, error);
}

/* A quoted note may hold line breaks. But a stray quote must not swallow rows. */
static toda_status join_quoted_lines(parser *state, todai_slice *line, toda_error *error)
{
    const uint64_t start = state->lines.number;
    size_t length = 0;
    for (todai_slice part = *line; part.from;) {
        const size_t size = (size_t)(part.to - part.from);
        todai_row_reader trial = state->reader;
        double values[TODAI_COLUMNS];
        if (length + size >= sizeof state->joined ||
            (length && todai_row_read(&trial, part, start, values, NULL) == TODA_OK))
            break;
        memcpy(state->joined + length, part.from, size);
        if (length && todai_has_odd_quotes(part)) {
            *line = (todai_slice){state->joined, state->joined + length + size};
            return TODA_OK;
        }
        length += size;
        state->joined[length++] = ' ';
        TODAI_TRY(todai_lines_next(&state->lines, &part, error));
    }
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, start, "%s", "a quote is not closed");
}

/* A row of units may follow a header, and anything may come before rows that have none. */
static bool may_be_title(const parser *state, todai_slice line)
{
    if (state->csv->count)
        return false;
    return state->header_line ? todai_lacks_values(line)
                              : !state->reader.names_given ||
                                    !todai_resembles_row(line, state->reader.header.fields);
}

static toda_status refuse_line(const parser *state, const toda_error *fault, toda_error *error)
{
    const toda_csv *csv = state->csv;
    if (csv->count || state->reader.names_given || !state->reader.misfit)
        return toda_error_set(error, fault->status, fault->message);
    return TODAI_FAIL(error, fault->status,
                      "%s; if '%s' does not name them all, name the columns with %s n,q,p",
                      fault->message, csv->names, todai_columns_option(csv));
}

static toda_status take_content(parser *state, todai_slice line, toda_error *error)
{
    const uint64_t number = state->lines.number;
    if (knows_columns(state) && todai_ends_inside_quotes(line, state->reader.header.delimiter) &&
        !may_be_title(state, line))
        TODAI_TRY(join_quoted_lines(state, &line, error));
    toda_error fault;
    fault.status = TODA_OK;
    double values[TODAI_COLUMNS];
    if (knows_columns(state) &&
        todai_row_read(&state->reader, line, number, values, &fault) == TODA_OK)
        return take_row(state, values, number, error);
    todai_header header;
    if (parse_header(state, line, &header))
        return take_header(state, line, &header, false, error);
    return may_be_title(state, line) ? take_title(state, line, error)
                                     : refuse_line(state, &fault, error);
}

static toda_status release(const parser *state, toda_error *error)
{
    const toda_error *held = &state->held;
    return held->status == TODA_OK ? TODA_OK : toda_error_set(error, held->status, held->message);
}

static toda_status take_line(parser *state, todai_slice line, toda_error *error)
{
    if (todai_is_empty_row(line))
        return TODA_OK;
    const bool is_comment = todai_strip_comment_mark(&line);
    if (!state->committed && !is_comment &&
        (todai_is_bare_row(line) || state->uncommitted_lines++ > MOST_TITLE_LINES)) {
        state->committed = true;
        TODAI_TRY(release(state, error));
    }
    toda_error fault;
    const toda_status status = (is_comment ? take_comment : take_content)(state, line, &fault);
    if (status == TODA_OK)
        return TODA_OK;
    if (state->committed || status != TODA_ERROR_FORMAT)
        return toda_error_set(error, status, fault.message);
    if (state->held.status == TODA_OK)
        state->held = fault;
    return TODA_OK;
}

static toda_status finish(parser *state, toda_error *error)
{
    toda_csv *csv = state->csv;
    TODAI_TRY(release(state, error));
    if (!knows_columns(state) && state->titles)
        return refuse_headless(state, "no header", error);
    if (!csv->count && state->header_line)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "no rows follow the header of line %" PRIu64,
                          state->header_line);
    if (!csv->count)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the table %s",
                          state->titles ? "has no row of numbers"
                                        : "is empty; it needs the columns " TODAI_HEADER_CHOICES);
    const todai_row_reader *reader = &state->reader;
    (void)todai_marks_check(&reader->all_marks, reader->header.delimiter, &csv->coefficient_fault);
    return todai_marks_check(&reader->state_marks, reader->header.delimiter, error);
}

static toda_status take_lines(parser *state, toda_error *error)
{
    for (;;) {
        todai_slice line;
        TODAI_TRY(todai_lines_next(&state->lines, &line, error));
        if (!line.from)
            return finish(state, error);
        TODAI_TRY(take_line(state, line, error));
        if (state->lines.source->taken - state->bytes_at_last_row > MOST_BYTES_WITHOUT_A_ROW)
            return TODAI_FAIL_AT(error, TODA_ERROR_LIMIT, state->lines.number,
                                 "more than the limit of %d MiB without a row",
                                 MOST_BYTES_WITHOUT_A_ROW >> 20);
    }
}

toda_status todai_read_text(toda_csv *csv, todai_source *source, const todai_header *given,
                            toda_error *error)
{
    parser *state = todai_allocate(1, sizeof *state);
    if (!state)
        return TODAI_OUT_OF_MEMORY(error, "a table");
    state->lines.source = source;
    state->csv = csv;
    state->reader.buffer = state->expanded;
    state->reader.names_given = state->committed = given;
    if (given)
        state->reader.header = *given;
    const toda_status status = take_lines(state, error);
    todai_free(state);
    return status;
}
