#include "storage/io/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "storage/io/files.h"

enum { FIRST_CAPACITY = 256 };

const char *todai_value_fault(toda_view view, int column, double value)
{
    if (isnan(value))
        return "which is not a finite number";
    if (isinf(value))
        return "which is too large for a double";
    if (column == TODAI_COLUMN_N && value != floor(value))
        return "but a site number is whole, with no thousands separator";
    if (column == TODAI_COLUMN_X && view == TODA_VIEW_AB && value <= 0)
        return "but a must be positive";
    if (column == TODAI_COLUMN_X && view == TODA_VIEW_DEVIATION && value <= -0.5)
        return "but a must be positive";
    return NULL;
}

static int by_site(const void *left, const void *right)
{
    const todai_table_row *one = left, *other = right;
    return (one->site > other->site) - (one->site < other->site);
}

static int by_site_then_line(const void *left, const void *right)
{
    const todai_table_row *one = left, *other = right;
    return one->site != other->site ? by_site(left, right)
                                    : (one->line > other->line) - (one->line < other->line);
}

/* The first row whose site does not rise, or the count. */
static size_t first_disorder(const toda_csv *csv)
{
    size_t i = 1;
    while (i < csv->count && csv->rows[i - 1].site < csv->rows[i].site)
        i++;
    return i;
}

static toda_status sort(toda_csv *csv, toda_error *error)
{
    if (first_disorder(csv) < csv->count)
        qsort(csv->rows, csv->count, sizeof *csv->rows, by_site_then_line);
    const size_t repeat = first_disorder(csv);
    if (repeat < csv->count)
        return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, csv->rows[repeat].line,
                             "site %" PRId64 " is repeated from %s %" PRIu64,
                             csv->rows[repeat].site, todai_table_unit(csv),
                             csv->rows[repeat - 1].line);
    return TODA_OK;
}

/* How many of the coefficients before `end` the header names. */
static size_t coefficients_before(const toda_csv *csv, int end)
{
    size_t count = 0;
    for (int i = 0; i < end; i++)
        count += todai_table_has(csv, i);
    return count;
}

static toda_status grow(toda_csv *csv, toda_error *error)
{
    const size_t capacity = csv->capacity ? 2 * csv->capacity : FIRST_CAPACITY;
    const size_t width = csv->width =
        coefficients_before(csv, TODAI_COEFFICIENTS + TODAI_MOST_NAMED);
    todai_table_row *rows = todai_allocate(capacity, sizeof *rows + width * sizeof(double));
    if (!rows)
        return TODAI_OUT_OF_MEMORY(error, "the table's rows");
    double *coefficients = (double *)(rows + capacity);
    if (csv->count) {
        memcpy(rows, csv->rows, csv->count * sizeof *rows);
        memcpy(coefficients, csv->coefficients, csv->count * width * sizeof(double));
    }
    todai_free(csv->rows);
    csv->rows = rows;
    csv->coefficients = coefficients;
    csv->capacity = capacity;
    return TODA_OK;
}

static toda_status cover(toda_csv *csv, double number, uint64_t line, toda_error *error)
{
    if (fabs(number) > (double)TODA_MAX_SITE_NUMBER)
        return TODAI_FAIL_IN(csv, error, TODA_ERROR_LIMIT, line,
                             "the site number is past the limit of +-%" PRId64,
                             TODA_MAX_SITE_NUMBER);
    const int64_t site = (int64_t)number;
    if (!csv->count || site < csv->lowest)
        csv->lowest = site;
    if (!csv->count || site > csv->highest)
        csv->highest = site;
    if (csv->highest - csv->lowest >= TODA_MAX_SITES)
        return TODAI_FAIL_IN(csv, error, TODA_ERROR_LIMIT, line,
                             "sites %" PRId64 " to %" PRId64 " span more than the limit of %d",
                             csv->lowest, csv->highest, TODA_MAX_SITES);
    return TODA_OK;
}

static void note_label(toda_csv *csv, double label)
{
    csv->labels_skip |= csv->count ? label != csv->label + 1 : label != 0 && label != 1;
    csv->label = label;
}

toda_status todai_table_append(toda_csv *csv, const double values[TODAI_COLUMNS], uint64_t line,
                               toda_error *error)
{
    const double site = toda_csv_is_numbered(csv) ? values[TODAI_COLUMN_N] : (double)csv->count + 1;
    TODAI_TRY(cover(csv, site, line, error));
    if (csv->count == csv->capacity)
        TODAI_TRY(grow(csv, error));
    if (todai_header_has(&csv->header, TODAI_COLUMN_LABEL))
        note_label(csv, values[TODAI_COLUMN_LABEL]);
    double *next = csv->coefficients + csv->count * csv->width;
    for (int column = TODAI_COLUMN_COEFFICIENT; column < csv->header.columns; column++)
        if (todai_header_has(&csv->header, column))
            *next++ = values[column];
    csv->rows[csv->count] = (todai_table_row){(int64_t)site, values[TODAI_COLUMN_X],
                                              values[TODAI_COLUMN_Y], line, csv->count};
    csv->count++;
    /* More rows than sites hold a repeat: there is no need to read on. */
    return csv->count > (uint64_t)(csv->highest - csv->lowest) + 1 ? sort(csv, error) : TODA_OK;
}

void todai_table_clear(toda_csv *csv)
{
    /* Later rows may have more coefficients, and so need room of their own. */
    csv->count = csv->capacity = 0;
    csv->labels_skip = false;
    csv->coefficient_fault.status = TODA_OK;
}

toda_status todai_table_finish(toda_csv *csv, toda_error *error)
{
    TODAI_TRY(sort(csv, error));
    if (!csv->options.from_zero || !toda_csv_is_numbered(csv))
        return TODA_OK;
    for (size_t i = 0; i < csv->count; i++)
        csv->rows[i].site++;
    csv->lowest++;
    csv->highest++;
    return TODA_OK;
}

const todai_table_row *todai_table_find(const toda_csv *csv, int64_t site)
{
    const todai_table_row key = {.site = site};
    return bsearch(&key, csv->rows, csv->count, sizeof key, by_site);
}

double todai_table_coefficient(const toda_csv *csv, const todai_table_row *row, int coefficient)
{
    return csv->coefficients[row->order * csv->width + coefficients_before(csv, coefficient)];
}

void todai_table_note_names(toda_csv *csv, todai_slice names)
{
    const bool cut = names.to - names.from > TODAI_NAMES_SHOWN;
    snprintf(csv->names, sizeof csv->names, "%.*s%s",
             cut ? TODAI_NAMES_SHOWN : (int)(names.to - names.from), names.from, cut ? "..." : "");
    for (char *c = csv->names; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = *c == '\t' ? ' ' : '?';
}

toda_status todai_table_blame(const toda_csv *csv, toda_status status, toda_error *error)
{
    return csv->name ? todai_blame_file(csv->name, status, error) : status;
}

void todai_loan_free(todai_loan *loan)
{
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        todai_free(loan->values[i]);
    todai_free(loan->named_values);
}

void toda_csv_free(toda_csv *csv)
{
    if (!csv)
        return;
    todai_loan_free(&csv->loan);
    todai_free(csv->name);
    todai_free(csv->rows);
    todai_free(csv);
}

void toda_csv_range(const toda_csv *csv, int64_t *first, size_t *count)
{
    if (first)
        *first = csv ? csv->lowest : 0;
    if (count)
        *count = csv ? (size_t)(csv->highest - csv->lowest) + 1 : 0;
}

toda_view toda_csv_view(const toda_csv *csv)
{
    return csv ? csv->header.view : TODA_VIEW_AB;
}

int toda_csv_has_state(const toda_csv *csv)
{
    return csv && todai_header_has(&csv->header, TODAI_COLUMN_X);
}

int toda_csv_is_numbered(const toda_csv *csv)
{
    return csv && todai_header_has(&csv->header, TODAI_COLUMN_N);
}
