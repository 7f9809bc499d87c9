#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/variables.h"
#include "storage/io/decimal.h"
#include "storage/io/files.h"
#include "storage/io/header.h"

enum { BLOCK = 4096, LONGEST_ROW = 3 * TODA_CSV_NUMBER_SIZE };

typedef struct request {
    const toda_lattice *lattice;
    toda_view view;
    int64_t first;
    size_t count;
} request;

static void select_whole_chain(request *table)
{
    const toda_ends ends = toda_lattice_chain(table->lattice)->ends;
    const bool is_qp = table->view == TODA_VIEW_QP;
    (ends == TODA_ENDS_FIXED && !is_qp ? toda_lattice_bonds : toda_lattice_range)(
        table->lattice, &table->first, &table->count);
    /* The last bond's strain shows only in the next q. And a table needs a row. */
    if (!table->count || (is_qp && (ends == TODA_ENDS_INFINITE || ends == TODA_ENDS_WINDOW)))
        table->count++;
}

static toda_status check_request(request *table, toda_error *error)
{
    if (!table->count)
        select_whole_chain(table);
    if (table->count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites is past the limit of %d",
                          table->count, TODA_MAX_SITES);
    TODAI_TRY(todai_check_access(table->view, table->first, table->count, error));
    toda_csv_check_view(table->lattice, table->view, table->first, table->count);
    return TODA_OK;
}

static toda_status write_rows(FILE *file, int64_t first, size_t count, const double *x,
                              const double *y, toda_error *error)
{
    char text[64 * LONGEST_ROW], *end = text;
    for (size_t i = 0; i < count; i++) {
        end = todai_spell_integer(end, first + (int64_t)i);
        *end++ = ',';
        end = todai_spell_double(end, x[i]);
        *end++ = ',';
        end = todai_spell_double(end, y[i]);
        *end++ = '\n';
        const size_t length = (size_t)(end - text);
        if (i + 1 < count && length + LONGEST_ROW <= sizeof text)
            continue;
        if (fwrite(text, 1, length, file) != length)
            return TODAI_FAIL_IO(error, "write");
        end = text;
    }
    return TODA_OK;
}

static toda_status write_blocks(FILE *file, const request *table, size_t block, double *x,
                                toda_error *error)
{
    if (fprintf(file, "n,%s,%s\n", todai_column_name(table->view, TODAI_COLUMN_X),
                todai_column_name(table->view, TODAI_COLUMN_Y)) < 0)
        return TODAI_FAIL_IO(error, "write");
    for (size_t done = 0; done < table->count; done += block) {
        const int64_t first = table->first + (int64_t)done;
        const size_t count = table->count - done < block ? table->count - done : block;
        TODAI_TRY(toda_lattice_get(table->lattice, table->view, first, count, x, x + block, error));
        TODAI_TRY(write_rows(file, first, count, x, x + block, error));
    }
    return fflush(file) ? TODAI_FAIL_IO(error, "write") : TODA_OK;
}

static toda_status write_table(FILE *file, const void *context, toda_error *error)
{
    const request *table = context;
    /* Each read of q sums the strains from the left end. */
    const size_t block = table->view == TODA_VIEW_QP ? table->count : BLOCK;
    double *values = todai_allocate(block, 2 * sizeof *values);
    if (!values)
        return TODAI_OUT_OF_MEMORY(error, "the table's sites");
    const toda_status status = write_blocks(file, table, block, values, error);
    todai_free(values);
    return status;
}

toda_status toda_csv_write(const toda_lattice *lattice, toda_view view, int64_t first, size_t count,
                           FILE *file, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(file, error);
    request table = {lattice, view, first, count};
    TODAI_TRY(check_request(&table, error));
    return todai_blame_file("the table", write_table(file, &table, error), error);
}

toda_status toda_csv_save(const toda_lattice *lattice, toda_view view, int64_t first, size_t count,
                          const char *path, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(path, error);
    request table = {lattice, view, first, count};
    TODAI_TRY(check_request(&table, error));
    toda_csv_check_name(lattice, path);
    return todai_file_replace(path, write_table, &table, error);
}
