#include "io/rows.h"

#include <math.h>

#include "io/decimal.h"
#include "io/fields.h"

enum { LONGEST_QUOTATION = 40 };

/* A line as one delimiter divides it. */
typedef struct cells {
    todai_text text[TODAI_COLUMNS];
    todai_decimal number[TODAI_COLUMNS];
    size_t fields; /* up to the last that is not empty */
    bool fits;     /* the count of fields suits the header */
    int unread;    /* the first column that holds no number, or TODAI_COLUMNS */
} cells;

static bool divide(const todai_header *header, todai_text line, char delimiter, cells *row)
{
    *row = (cells){.fields = 0};
    int present = 0;
    todai_text field;
    for (size_t position = 0; todai_next_field(&line, delimiter, &field); position++) {
        if (field.from < field.to)
            row->fields = position + 1;
        for (int column = 0; column < TODAI_COLUMNS; column++)
            if (header->position[column] == position) {
                row->text[column] = field;
                present++;
            }
    }
    /* Between spaces, there is no telling which field is the missing one. */
    row->fits = present == TODAI_COLUMNS &&
                (delimiter == ' ' ? row->fields == header->fields : row->fields <= header->fields);
    while (row->fits && row->unread < TODAI_COLUMNS &&
           todai_decimal_parse(row->text[row->unread].from, row->text[row->unread].to,
                               &row->number[row->unread]))
        row->unread++;
    return row->unread == TODAI_COLUMNS;
}

/* On failure, leaves the division that best explains it. */
static bool divide_somehow(todai_row_reader *reader, todai_text line, cells *row)
{
    todai_header *header = &reader->header;
    if (divide(header, line, header->delimiter, row))
        return true;
    /* With columns to spare, another delimiter could shift the fields unnoticed. */
    if (reader->delimiter_confirmed && header->fields > TODAI_COLUMNS)
        return false;
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        cells other;
        if (divide(header, line, *delimiter, &other)) {
            header->delimiter = *delimiter;
            *row = other;
            return true;
        }
        if (other.fits && row->fields <= 1)
            *row = other;
    }
    return false;
}

static toda_status refuse_cell(const todai_row_reader *reader, const cells *row, int column,
                               uint64_t line, const char *fault, toda_error *error)
{
    const char *name = todai_column_name(reader->header.view, column);
    const todai_text text = row->text[column];
    if (text.from == text.to)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, line, "%s is empty", name);
    const bool cut = text.to - text.from > LONGEST_QUOTATION;
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, line, "%s is '%.*s%s', %s", name,
                         cut ? LONGEST_QUOTATION : (int)(text.to - text.from), text.from,
                         cut ? "..." : "", fault);
}

static toda_status refuse_row(const todai_row_reader *reader, const cells *row, uint64_t line,
                              toda_error *error)
{
    if (row->fits)
        return refuse_cell(reader, row, row->unread, line, "which is not a finite number", error);
    const bool commas = reader->header.delimiter == ',' && row->fields > reader->header.fields;
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, line, "%zu field%s where the header has %zu%s",
                         row->fields, row->fields == 1 ? "" : "s", reader->header.fields,
                         commas ? "; decimal commas need quotes, or semicolons between fields"
                                : "");
}

static void note_mark(todai_row_reader *reader, const todai_decimal *number, uint64_t line)
{
    if (!number->mark)
        return;
    todai_mark_use *use = number->mark == '.' ? &reader->point : &reader->comma;
    use->as_decimal |= !number->like_group;
    if (number->like_group && !use->doubtful_line)
        use->doubtful_line = line;
}

/* NULL if the value suits its column. */
static const char *fault_of(toda_view view, int column, double value)
{
    if (!isfinite(value))
        return "which is too large for a double";
    if (column == TODAI_COLUMN_N && value != floor(value))
        return "but a site number is whole, with no thousands separator";
    if (column == TODAI_COLUMN_X && view == TODA_VIEW_AB && value <= 0)
        return "but a must be positive";
    if (column == TODAI_COLUMN_X && view == TODA_VIEW_DEVIATION && value <= -0.5)
        return "but a must be positive";
    return NULL;
}

toda_status todai_row_read(todai_row_reader *reader, todai_text line, todai_row *row,
                           toda_error *error)
{
    cells read;
    if (!divide_somehow(reader, line, &read))
        return refuse_row(reader, &read, row->line, error);
    reader->delimiter_confirmed = true;
    for (int column = 0; column < TODAI_COLUMNS; column++) {
        note_mark(reader, &read.number[column], row->line);
        const char *fault = fault_of(reader->header.view, column, read.number[column].value);
        if (fault)
            return refuse_cell(reader, &read, column, row->line, fault, error);
    }
    if (fabs(read.number[TODAI_COLUMN_N].value) > (double)TODA_MAX_SITE_NUMBER)
        return TODAI_FAIL_AT(error, TODA_ERROR_LIMIT, row->line,
                             "the site number is past the limit of +-%" PRId64,
                             TODA_MAX_SITE_NUMBER);
    row->site = (int64_t)read.number[TODAI_COLUMN_N].value;
    row->x = read.number[TODAI_COLUMN_X].value;
    row->y = read.number[TODAI_COLUMN_Y].value;
    return TODA_OK;
}

toda_status todai_rows_finish(const todai_row_reader *reader, toda_error *error)
{
    const char usual = reader->header.delimiter == ';' ? ',' : '.';
    for (const char *mark = ".,"; *mark; mark++) {
        const todai_mark_use *use = *mark == '.' ? &reader->point : &reader->comma;
        const todai_mark_use *other = *mark == '.' ? &reader->comma : &reader->point;
        if (use->doubtful_line && (other->as_decimal || !(use->as_decimal || *mark == usual)))
            return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, use->doubtful_line,
                                 "'%c' could be a decimal mark or a thousands separator; write "
                                 "all decimals with '%c', and no separators",
                                 *mark, usual);
    }
    return TODA_OK;
}

bool todai_is_bare_row(todai_text line)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        todai_text rest = line, field;
        todai_decimal number;
        size_t numbers = 0, words = 0;
        while (!words && todai_next_field(&rest, *delimiter, &field))
            if (todai_decimal_parse(field.from, field.to, &number))
                numbers++;
            else
                words += field.from < field.to;
        if (!words && numbers >= TODAI_COLUMNS)
            return true;
    }
    return false;
}
