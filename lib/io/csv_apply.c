/* Puts a table into a lattice. The state is built aside, so that a failure changes nothing. */
#include "core/memory.h"
#include "io/files.h"
#include "io/table.h"
#include "lattice/state.h"
#include "lattice/variables.h"

/* The sites [first, first + count), with those that the table leaves out filled in. */
typedef struct columns {
    int64_t first;
    size_t count;
    double *x, *y;
} columns;

/* Whether q stays level beyond the table, and does not drop to 0. */
static bool stays_level(const toda_csv *csv, const toda_lattice *lattice)
{
    const toda_ends ends = lattice->chain.ends;
    return csv->view == TODA_VIEW_QP && (ends == TODA_ENDS_INFINITE || ends == TODA_ENDS_WINDOW);
}

static toda_status check_gaps(const toda_csv *csv, toda_error *error)
{
    for (const todai_row *row = csv->rows + 1; row < csv->rows + csv->count; row++)
        if (row->site > row[-1].site + 1 && (row->x != 0 || row[-1].x != 0))
            return TODAI_FAIL_AT(error, TODA_ERROR_FORMAT, row->line,
                                 "q is not given between sites %" PRId64 " and %" PRId64
                                 ", and could be 0 or level there; list those sites",
                                 row[-1].site, row->site);
    return TODA_OK;
}

static void spread(const toda_csv *csv, bool level, columns *dense)
{
    for (size_t i = 0; i < dense->count; i++) {
        const int64_t site = dense->first + (int64_t)i;
        dense->x[i] = level && site < csv->lowest    ? csv->rows[0].x
                      : level && site > csv->highest ? csv->rows[csv->count - 1].x
                                                     : todai_background(csv->view);
    }
    for (const todai_row *row = csv->rows; row < csv->rows + csv->count; row++) {
        dense->x[row->site - dense->first] = row->x;
        dense->y[row->site - dense->first] = row->y;
    }
}

/* Moves the ends of a lattice at rest to the table's levels before writing q. */
static toda_status write_level(toda_lattice *fresh, const columns *dense, toda_error *error)
{
    fresh->anchor.left = dense->x[fresh->first - dense->first];
    fresh->anchor.beyond = dense->x[dense->count - 1];
    TODAI_TRY(toda_lattice_set(fresh, TODA_VIEW_QP, dense->first, dense->count, dense->x, dense->y,
                               error));
    if (fresh->chain.ends == TODA_ENDS_INFINITE)
        fresh->x[todai_lattice_offset(fresh) + (ptrdiff_t)fresh->count - 1] = 0;
    return TODA_OK;
}

static toda_status widen_to_entries(const toda_csv *csv, toda_lattice *fresh, columns *dense,
                                    toda_error *error)
{
    TODAI_TRY(check_gaps(csv, error));
    if (fresh->chain.ends == TODA_ENDS_INFINITE)
        TODAI_TRY(todai_lattice_cover(fresh, dense->first, dense->count, error));
    const int64_t last = fresh->first + (int64_t)fresh->count - 1;
    dense->first = fresh->first < csv->lowest ? fresh->first : csv->lowest;
    dense->count = (size_t)((last > csv->highest ? last : csv->highest) - dense->first) + 1;
    if (dense->count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the table and the window span more than the limit of %d sites",
                          TODA_MAX_SITES);
    return TODA_OK;
}

static toda_status fill(const toda_csv *csv, toda_lattice *fresh, toda_error *error)
{
    columns dense;
    toda_csv_range(csv, &dense.first, &dense.count);
    const bool level = stays_level(csv, fresh);
    if (level)
        TODAI_TRY(widen_to_entries(csv, fresh, &dense, error));
    dense.x = todai_allocate(dense.count, 2 * sizeof *dense.x);
    if (!dense.x)
        return TODAI_OUT_OF_MEMORY(error, "the table's sites");
    dense.y = dense.x + dense.count;
    spread(csv, level, &dense);
    const toda_status status = level ? write_level(fresh, &dense, error)
                                     : toda_lattice_set(fresh, csv->view, dense.first, dense.count,
                                                        dense.x, dense.y, error);
    todai_free(dense.x);
    return status;
}

/* Each keeps its own chain, to which callers may hold pointers. */
static void trade_states(toda_lattice *lattice, toda_lattice *fresh)
{
    const toda_lattice old = *lattice, new = *fresh;
    *lattice = new;
    lattice->chain = old.chain;
    lattice->time = old.time;
    lattice->steps = old.steps;
    lattice->revision = old.revision + 1;
    *fresh = old;
    fresh->chain = new.chain;
}

toda_status toda_csv_apply(const toda_csv *csv, toda_lattice *lattice, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    toda_lattice *fresh;
    TODAI_TRY(toda_lattice_new(&fresh, &lattice->chain, error));
    const toda_status status = fill(csv, fresh, error);
    if (status == TODA_OK)
        trade_states(lattice, fresh);
    toda_lattice_free(fresh);
    return status;
}

toda_status toda_csv_load(toda_lattice *lattice, const char *path, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    toda_csv *csv;
    TODAI_TRY(toda_csv_open(&csv, path, error));
    const toda_status status = toda_csv_apply(csv, lattice, error);
    toda_csv_free(csv);
    return todai_blame_file(path, status, error);
}
