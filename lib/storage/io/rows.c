#include "storage/io/rows.h"

#include <math.h>

#include "storage/io/decimal.h"
#include "storage/io/fields.h"
#include "storage/io/packed_fields.h"

enum { LONGEST_QUOTATION = 40 };

/* A line as one delimiter divides it. */
typedef struct cells {
    todai_slice text[TODAI_COLUMNS]; /* NULL where the line has no such field */
    todai_decimal number[TODAI_COLUMNS];
    size_t fields; /* up to the last that is not empty */
    bool fits;     /* the count of fields suits the header */
    int unread;    /* the first column that holds no number and must, or the end */
} cells;

static void read_numbers(const todai_header *header, cells *row)
{
    /* Beside a state, coefficients may never be wanted, so anything may stand there. */
    const bool stateless = !todai_header_has(header, TODAI_COLUMN_X);
    for (; row->unread < header->columns; row->unread++) {
        const int column = row->unread;
        const todai_slice text = row->text[column];
        if (text.from && todai_decimal_parse(text.from, text.to, &row->number[column]))
            continue;
        row->number[column] = (todai_decimal){.value = NAN};
        if (text.from &&
            (column < TODAI_STATE_COLUMNS || (stateless && column >= TODAI_COLUMN_COEFFICIENT &&
                                              column < TODAI_COLUMN_NAMED && text.from < text.to)))
            return;
    }
}

static bool divide(const todai_header *header, todai_slice line, char delimiter, cells *row)
{
    row->fields = 0;
    row->unread = 0;
    for (int column = 0; column < TODAI_STATE_COLUMNS || column < header->columns; column++)
        row->text[column] = (todai_slice){NULL, NULL};
    todai_slice field;
    size_t position = 0;
    for (; todai_next_field(&line, delimiter, &field); position++) {
        if (field.from < field.to)
            row->fields = position + 1;
        for (int column = 0; column < header->columns; column++)
            if (header->position[column] == position)
                row->text[column] = field;
    }
    /* Between spaces, there is no telling which field is the missing one. */
    row->fits = delimiter == ' ' ? row->fields == header->fields : row->fields <= header->fields;
    row->fits &= position > 1 || header->fields == 1;
    for (int column = 0; column < TODAI_STATE_COLUMNS; column++)
        row->fits &= row->text[column].from || !todai_header_has(header, column);
    if (row->fits)
        read_numbers(header, row);
    return row->unread == header->columns;
}

/* On failure, leaves the division that best explains it. */
static bool divide_somehow(todai_row_reader *reader, todai_slice line, cells *row)
{
    todai_header *header = &reader->header;
    if (divide(header, line, header->delimiter, row))
        return true;
    /* With columns to spare, another delimiter could shift the fields unnoticed. */
    if (reader->delimiter_confirmed && header->fields > TODAI_STATE_COLUMNS)
        return false;
    /* In a single column, 1,4 could be one number or two. */
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter && header->fields > 1; delimiter++) {
        cells other;
        if (divide(header, line, *delimiter, &other)) {
            header->delimiter = *delimiter;
            *row = other;
            return true;
        }
        if (row->fields <= 1 && (other.fits || other.fields > 1))
            *row = other;
    }
    return false;
}

/* R's write.table starts each row with its name, in quotes, and has no header for that. */
static bool drop_row_name(todai_slice line, char delimiter, todai_slice *rest)
{
    todai_slice name;
    *rest = line;
    return todai_next_field(rest, delimiter, &name) && rest->from && name.from > line.from &&
           name.from[-1] == '"' && rest->from < rest->to && *rest->from != '"';
}

/* Tries the forms in which a line has more or fewer fields than its header. */
static bool divide_mended(todai_row_reader *reader, todai_slice line, cells *row)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        todai_slice mended;
        cells other;
        if ((drop_row_name(line, *delimiter, &mended) ||
             todai_fortran_expand(line, *delimiter, reader->buffer, TODA_CSV_MAX_LINE, &mended)) &&
            divide(&reader->header, mended, *delimiter, &other) &&
            other.fields == reader->header.fields) {
            reader->header.delimiter = *delimiter;
            *row = other;
            return true;
        }
    }
    return false;
}

/* The first row shows whether "n q [m] p" has three columns or four. */
static void settle_units(todai_row_reader *reader, todai_slice line)
{
    todai_row_reader trial = *reader;
    trial.header = reader->without_units;
    cells row;
    if ((divide_somehow(&trial, line, &row) || divide_mended(&trial, line, &row)) &&
        row.fields == trial.header.fields)
        reader->header = trial.header;
}

static toda_status refuse_cell(const todai_row_reader *reader, const cells *row, int column,
                               uint64_t line, const char *fault, toda_error *error)
{
    const char *name = todai_header_name(&reader->header, column);
    const todai_slice text = row->text[column];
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
    return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, line, "%zu field%s where the %s has %zu%s",
                         row->fields, row->fields == 1 ? "" : "s",
                         reader->names_given ? "list of columns" : "header", reader->header.fields,
                         commas ? "; decimal commas need quotes, or semicolons between fields"
                                : "");
}

static void note_mark(todai_marks *marks, const todai_decimal *number, uint64_t line)
{
    if (!number->mark)
        return;
    todai_mark_use *use = number->mark == '.' ? &marks->point : &marks->comma;
    use->as_decimal |= !number->like_group;
    if (number->like_group && !use->doubtful_line)
        use->doubtful_line = line;
}

toda_status todai_row_read(todai_row_reader *reader, todai_slice line, uint64_t number,
                           double values[TODAI_COLUMNS], toda_error *error)
{
    if (!reader->delimiter_confirmed && reader->without_units.fields)
        settle_units(reader, line);
    cells read;
    if (!divide_somehow(reader, line, &read) && !divide_mended(reader, line, &read)) {
        reader->misfit = !read.fits;
        return refuse_row(reader, &read, number, error);
    }
    reader->delimiter_confirmed = true;
    for (int column = 0; column < reader->header.columns; column++) {
        values[column] = read.number[column].value;
        if (column == TODAI_COLUMN_LABEL || !read.text[column].from)
            continue;
        note_mark(&reader->all_marks, &read.number[column], number);
        if (column >= TODAI_STATE_COLUMNS)
            continue;
        note_mark(&reader->state_marks, &read.number[column], number);
        const char *fault = todai_value_fault(reader->header.view, column, values[column]);
        if (fault)
            return refuse_cell(reader, &read, column, number, fault, error);
    }
    return TODA_OK;
}

toda_status todai_marks_check(const todai_marks *marks, char delimiter, toda_error *error)
{
    const char usual = delimiter == ';' ? ',' : '.';
    for (const char *mark = ".,"; *mark; mark++) {
        const todai_mark_use *use = *mark == '.' ? &marks->point : &marks->comma;
        const todai_mark_use *other = *mark == '.' ? &marks->comma : &marks->point;
        if (use->doubtful_line && (other->as_decimal || !(use->as_decimal || *mark == usual)))
            return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, use->doubtful_line,
                                 "'%c' could be a decimal mark or a thousands separator; write "
                                 "all decimals with '%c', and no separators",
                                 *mark, usual);
    }
    return TODA_OK;
}

typedef struct census {
    size_t fields, numbers, gaps, words; /* a gap is what programs write for a missing number */
    bool starts_with_word;
} census;

static census count_fields(todai_slice line, char delimiter)
{
    census found = {.numbers = 0};
    todai_decimal number;
    for (todai_slice field; todai_next_field(&line, delimiter, &field);) {
        found.fields++;
        if (field.from == field.to)
            continue;
        if (todai_decimal_parse(field.from, field.to, &number)) {
            found.numbers++;
        } else if (*field.from == '#' || *field.from == '*' ||
                   todai_text_among(field, "nan -nan na n/a inf -inf infinity -infinity")) {
            found.gaps++;
        } else {
            found.starts_with_word |= !found.numbers && !found.gaps;
            found.words++;
        }
    }
    return found;
}

bool todai_is_bare_row(todai_slice line)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        const census found = count_fields(line, *delimiter);
        if (!found.words && !found.gaps && found.numbers >= TODAI_STATE_COLUMNS)
            return true;
    }
    return false;
}

bool todai_lacks_values(todai_slice line)
{
    for (const char *c = line.from; c < line.to; c++)
        if (*c >= '0' && *c <= '9')
            return false;
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++)
        if (count_fields(line, *delimiter).gaps)
            return false;
    return true;
}

bool todai_resembles_row(todai_slice line, size_t fields)
{
    if (fields == 1)
        return !todai_lacks_values(line);
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        const census found = count_fields(line, *delimiter);
        const size_t values = found.numbers + found.gaps;
        /* Between spaces, a title can have any count of words and a number among them. */
        const bool may_be_prose = *delimiter == ' ' && found.starts_with_word;
        if ((values >= 2 && values > found.words) ||
            (values && found.fields == fields && !may_be_prose))
            return true;
    }
    return false;
}
