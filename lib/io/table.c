#include "io/table.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

enum { FIRST_CAPACITY = 256 };

static int by_site_then_line(const void *left, const void *right)
{
    const todai_row *one = left, *other = right;
    if (one->site != other->site)
        return one->site < other->site ? -1 : 1;
    return (one->line > other->line) - (one->line < other->line);
}

/* The first row whose site does not rise, or the count. */
static size_t first_disorder(const toda_csv *csv)
{
    size_t i = 1;
    while (i < csv->count && csv->rows[i - 1].site < csv->rows[i].site)
        i++;
    return i;
}

toda_status todai_table_sort(toda_csv *csv, toda_error *error)
{
    if (first_disorder(csv) < csv->count)
        qsort(csv->rows, csv->count, sizeof *csv->rows, by_site_then_line);
    const size_t repeat = first_disorder(csv);
    if (repeat < csv->count)
        return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, csv->rows[repeat].line,
                             "site %" PRId64 " is repeated from line %" PRIu64,
                             csv->rows[repeat].site, csv->rows[repeat - 1].line);
    return TODA_OK;
}

static toda_status grow(toda_csv *csv, toda_error *error)
{
    const size_t capacity = csv->capacity ? 2 * csv->capacity : FIRST_CAPACITY;
    todai_row *rows = todai_allocate(capacity, sizeof *rows);
    if (!rows)
        return TODAI_OUT_OF_MEMORY(error, "the table's rows");
    if (csv->count)
        memcpy(rows, csv->rows, csv->count * sizeof *rows);
    todai_free(csv->rows);
    csv->rows = rows;
    csv->capacity = capacity;
    return TODA_OK;
}

toda_status todai_table_append(toda_csv *csv, const todai_row *row, toda_error *error)
{
    if (!csv->count || row->site < csv->lowest)
        csv->lowest = row->site;
    if (!csv->count || row->site > csv->highest)
        csv->highest = row->site;
    const uint64_t span = (uint64_t)(csv->highest - csv->lowest) + 1;
    if (span > TODA_MAX_SITES)
        return TODAI_FAIL_AT(error, TODA_ERROR_LIMIT, row->line,
                             "sites %" PRId64 " to %" PRId64 " span more than the limit of %d",
                             csv->lowest, csv->highest, TODA_MAX_SITES);
    if (csv->count == csv->capacity)
        TODAI_TRY(grow(csv, error));
    csv->rows[csv->count++] = *row;
    /* More rows than sites hold a repeat: there is no need to read on. */
    return csv->count > span ? todai_table_sort(csv, error) : TODA_OK;
}

void toda_csv_free(toda_csv *csv)
{
    if (csv)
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
    return csv ? csv->view : TODA_VIEW_AB;
}
