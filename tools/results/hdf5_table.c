/* A kill can ruin an HDF5 file that is open for writing, so the file under the table's name never
 * is. Rows go to a draft, which is closed and then takes that name. The file that it replaces
 * becomes the next draft, and has only the newest rows to catch up with. So each publication costs
 * what has been added, however long the series is. */
#include <math.h>

#include "common/files.h"
#include "common/flags.h"
#include "common/progress.h"
#include "results/hdf5_datasets.h"
#include "results/hdf5_files.h"
#include "solve/buffer.h"

/* Rows are written in blocks of this many numbers: 2 MiB. */
enum { BLOCK = 1 << 18 };

/* The least time between two publications that are not urgent, and the most that they may take of
 * a run's time. */
#define SECONDS_BETWEEN_PUBLICATIONS 1.0
#define SHARE_OF_PUBLICATIONS 0.02

struct hdf5_table {
    hdf5_layout layout;
    result_record made;
    size_t row_size, block_rows;
    buffer waiting; /* Rows that follow those of both files. */

    hid_t placed; /* The file under the name, open for reading; or negative. */
    uint64_t placed_rows;
    bool is_own; /* Whether this sitting has published that. */
    struct stat identity;
    double next_publication;

    draft file;
    bool is_made;  /* Whether the draft has its datasets. */
    hid_t drafted; /* The draft, open for writing; or negative. */
    uint64_t drafted_rows;
};

void hdf5_check_output(const char *path)
{
    hdf5_load(path);
    file_check_writable(path);
    if (!file_can_be_drafted(path))
        fail("cannot write to %s: HDF5 needs a regular file, in a folder that takes new ones",
             path);
}

hdf5_table *hdf5_table_new(const char *path, const description *described)
{
    hdf5_check_output(path);
    size_t width = described->summary.columns;
    hdf5_table *table = allocate(1, sizeof *table);
    *table = (hdf5_table){.layout = hdf5_layout_of(described, path),
                          .row_size = width * sizeof(double),
                          .block_rows = (BLOCK + width - 1) / width,
                          .placed = -1,
                          .drafted = -1};
    return table;
}

bool hdf5_table_read(hdf5_table *table, uint64_t first, size_t count, double *rows)
{
    if (table->placed < 0) {
        table->placed = h5.Fopen(table->layout.path, H5F_ACC_RDONLY, h5.unlocked);
        if (table->placed < 0 || !hdf5_has_layout(&table->layout, table->placed))
            return false;
    }
    return hdf5_read_rows(&table->layout, table->placed, first, count, rows);
}

void hdf5_table_begin(hdf5_table *table, const result_record *made, uint64_t kept)
{
    table->made = *made;
    table->placed_rows = kept;
}

static void open_draft(hdf5_table *table, bool can_grow, size_t rows)
{
    const char *path = table->layout.path;
    if (!table->is_made) {
        table->file = draft_begin(path);
        if (!table->file.target)
            fail("cannot write to %s: it can no longer be replaced", path);
        table->drafted =
            hdf5_create(&table->layout, table->file.path, &table->made, can_grow, rows);
        table->drafted_rows = 0;
        table->is_made = true;
    } else if (table->drafted < 0) {
        table->drafted =
            hdf5_require(h5.Fopen(table->file.path, H5F_ACC_RDWR, h5.unlocked), "write to", path);
    }
}

/* Gives the open draft the placed rows that it lacks, and then those that wait. */
static void fill_draft(hdf5_table *table)
{
    while (table->drafted_rows < table->placed_rows) {
        uint64_t left = table->placed_rows - table->drafted_rows;
        size_t count = left < table->block_rows ? (size_t)left : table->block_rows;
        double *rows = allocate(count, table->row_size);
        if (!hdf5_table_read(table, table->drafted_rows, count, rows))
            fail("cannot read the earlier rows of %s", table->layout.path);
        hdf5_write_rows(&table->layout, table->drafted, table->drafted_rows, count, rows);
        table->drafted_rows += count;
        free(rows);
    }
    size_t count = table->waiting.size / table->row_size;
    hdf5_write_rows(&table->layout, table->drafted, table->drafted_rows, count,
                    (const double *)(void *)table->waiting.bytes);
    table->drafted_rows += count;
    table->waiting.size = 0;
}

void hdf5_table_append(hdf5_table *table, size_t count, const double *rows)
{
    for (size_t i = 0; i < count; i++) {
        if (table->waiting.size == table->block_rows * table->row_size) {
            open_draft(table, true, 0);
            fill_draft(table);
        }
        buffer_append(&table->waiting, (const char *)rows + i * table->row_size, table->row_size);
    }
}

static void close_files(hdf5_table *table)
{
    hdf5_require(h5.Fclose(table->drafted), "write to", table->layout.path);
    hdf5_close(table->placed);
    table->drafted = table->placed = -1;
}

/* The placed file is held open, so its rows stay at hand even if someone moves it. */
static void publish(hdf5_table *table)
{
    open_draft(table, true, 0);
    fill_draft(table);
    close_files(table);
    table->placed = hdf5_require(h5.Fopen(table->file.path, H5F_ACC_RDONLY, h5.unlocked), "read",
                                 table->layout.path);
    uint64_t old_rows = table->placed_rows;
    table->placed_rows = table->drafted_rows;
    table->drafted_rows = old_rows;
    table->is_made = draft_exchange(&table->file, &table->identity);
    table->is_own = true;
}

static bool has_news(const hdf5_table *table)
{
    return table->waiting.size > 0 || table->drafted >= 0;
}

void hdf5_table_publish(hdf5_table *table, bool is_urgent)
{
    double start = wall_seconds();
    if ((table->is_own && !has_news(table)) || (!is_urgent && start < table->next_publication))
        return;
    publish(table);
    table->next_publication = start + fmax(SECONDS_BETWEEN_PUBLICATIONS,
                                           (wall_seconds() - start) / SHARE_OF_PUBLICATIONS);
}

/* A series that has been published is written once more, in the blocks of one that never was. */
void hdf5_table_finish(hdf5_table *table)
{
    if (table->is_own || table->placed_rows > 0) {
        if (has_news(table))
            publish(table);
        draft_discard(&table->file);
        table->is_made = false;
    }
    uint64_t rows = table->placed_rows + table->waiting.size / table->row_size;
    open_draft(table, rows > table->block_rows, (size_t)rows);
    fill_draft(table);
    close_files(table);
    draft_place(&table->file);
}

void hdf5_table_free(hdf5_table *table)
{
    if (!table)
        return;
    hdf5_close(table->drafted);
    hdf5_close(table->placed);
    draft_discard(&table->file);
    buffer_free(&table->waiting);
    free(table);
}
