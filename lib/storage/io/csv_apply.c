/* Puts a table into a lattice. The state is built aside, so that a failure changes nothing. */
#include <float.h>
#include <math.h>

#include "core/memory.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"
#include "storage/io/numbering.h"

/* The sites [first, first + count), with those that the table leaves out filled in. */
typedef struct columns {
    int64_t first;
    size_t count;
    double *x, *y;
    todai_numbering numbering;
    double stretch; /* of a ring whose table has q */
} columns;

/* How far an entry may be from the value that it must have. */
typedef struct slack {
    double x, y;
} slack;

/* Whether q stays level beyond the table, and does not drop to 0. */
static bool stays_level(const toda_csv *csv, const toda_lattice *lattice)
{
    const toda_ends ends = lattice->model->chain.ends;
    return csv->header.view == TODA_VIEW_QP &&
           (ends == TODA_ENDS_INFINITE || ends == TODA_ENDS_WINDOW);
}

static toda_status check_gaps(const toda_csv *csv, toda_error *error)
{
    for (const todai_table_row *row = csv->rows + 1; row < csv->rows + csv->count; row++)
        if (row->site > row[-1].site + 1 && (row->x != 0 || row[-1].x != 0))
            return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, row->line,
                                 "q is not given between sites %" PRId64 " and %" PRId64
                                 ", and could be 0 or level there; list those sites",
                                 row[-1].site, row->site);
    return TODA_OK;
}

/* At a wall, the mode sin(k pi) is off by up to k pi roundings of its amplitude, and k <= N. */
static slack rounding_of(const toda_csv *csv, const toda_chain *chain)
{
    slack largest = {0, 0};
    for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++)
        largest = (slack){fmax(largest.x, fabs(row->x)), fmax(largest.y, fabs(row->y))};
    const double roundings = 16 * ((double)chain->particles + 1) * DBL_EPSILON;
    return (slack){roundings * largest.x, roundings * largest.y};
}

static bool is_near(const todai_table_row *row, double x, double y, slack allowed)
{
    return fabs(row->x - x) <= allowed.x && fabs(row->y - y) <= allowed.y;
}

/* How much q gains in one turn of a ring, if the rows 0 and N + 1 both say the same; or else 0. */
static double stretch_of(const toda_csv *csv, const toda_chain *chain, todai_numbering numbering)
{
    if (csv->header.view != TODA_VIEW_QP || !numbering.period)
        return 0;
    const todai_table_row *first = todai_table_find(csv, 1),
                          *last = todai_table_find(csv, numbering.period);
    const todai_table_row *before = todai_table_find(csv, 0);
    const todai_table_row *after = todai_table_find(csv, numbering.period + 1);
    if (!first || !last || !before || !after)
        return 0;
    const slack allowed = rounding_of(csv, chain);
    const double stretch = after->x - first->x;
    const bool are_at_rest = is_near(before, 0, 0, allowed) && is_near(after, 0, 0, allowed);
    return fabs(stretch) > allowed.x && !are_at_rest &&
                   is_near(after, after->x, first->y, allowed) &&
                   is_near(before, last->x - stretch, last->y, allowed)
               ? stretch
               : 0;
}

/* A ring's site may have a second row: a copy of the first, or one of background. */
static toda_status check_images(const toda_csv *csv, const toda_chain *chain,
                                todai_numbering numbering, toda_error *error)
{
    const slack allowed = rounding_of(csv, chain);
    for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++) {
        const int64_t site = todai_numbering_site(numbering, row);
        const todai_table_row *chosen =
            site == row->site ? row : todai_numbering_row(csv, numbering, site);
        if (!is_near(row, chosen->x, chosen->y, allowed) &&
            !is_near(row, todai_background(csv->header.view), 0, allowed))
            return TODAI_FAIL_IN(csv, error, TODA_ERROR_ARGUMENT, row->line,
                                 "on a ring of %zu particles, site %" PRId64 " is site %" PRId64
                                 ", but their rows differ",
                                 chain->particles, row->site, chosen->site);
    }
    return TODA_OK;
}

static void spread(const toda_csv *csv, bool level, columns *dense)
{
    const todai_numbering numbering = dense->numbering;
    for (size_t i = 0; i < dense->count; i++) {
        const int64_t number = dense->first + (int64_t)i - numbering.shift;
        dense->x[i] = level && number < csv->lowest    ? csv->rows[0].x
                      : level && number > csv->highest ? csv->rows[csv->count - 1].x
                                                       : todai_background(csv->header.view);
    }
    for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++) {
        const int64_t site = todai_numbering_site(numbering, row);
        if (numbering.period && site != row->site &&
            row != todai_numbering_row(csv, numbering, site))
            continue;
        dense->x[site - dense->first] = row->x;
        dense->y[site - dense->first] = row->y;
    }
}

/* Clears rounding errors from the entries for parts that a fixed or free chain lacks. */
static void tidy_ends(const toda_csv *csv, const toda_chain *chain, const columns *dense)
{
    const slack allowed = rounding_of(csv, chain);
    const double background = todai_background(csv->header.view);
    const int x_kind = csv->header.view == TODA_VIEW_QP ? TODAI_MASS : TODAI_SPRING;
    const int64_t first_x = todai_coefficient_first(chain, x_kind);
    for (size_t i = 0; i < dense->count; i++) {
        const int64_t site = dense->first + (int64_t)i;
        if ((size_t)(site - first_x) >= todai_coefficient_count(chain, x_kind) &&
            fabs(dense->x[i] - background) <= allowed.x)
            dense->x[i] = background;
        if ((size_t)(site - 1) >= chain->particles && fabs(dense->y[i]) <= allowed.y)
            dense->y[i] = 0;
    }
}

static void velocities_to_momenta(const toda_chain *chain, const columns *dense)
{
    for (size_t i = 0; chain->masses && i < dense->count; i++) {
        const size_t index =
            (size_t)(dense->first + (int64_t)i - todai_chain_first_particle(chain));
        if (index < chain->particles)
            dense->y[i] *= chain->masses[index];
    }
}

/* Moves the ends of a lattice at rest to the table's levels before writing q. */
static toda_status write_level(toda_lattice *fresh, const columns *dense, toda_error *error)
{
    fresh->anchor.left = dense->x[fresh->first - dense->first];
    fresh->anchor.beyond = dense->x[dense->count - 1];
    TODAI_TRY(toda_lattice_set(fresh, TODA_VIEW_QP, dense->first, dense->count, dense->x, dense->y,
                               error));
    if (fresh->model->chain.ends == TODA_ENDS_INFINITE)
        fresh->x[todai_lattice_offset(fresh) + (ptrdiff_t)fresh->count - 1] = 0;
    return TODA_OK;
}

static toda_status widen_to_entries(const toda_csv *csv, toda_lattice *fresh, columns *dense,
                                    toda_error *error)
{
    TODAI_TRY(check_gaps(csv, error));
    if (fresh->model->chain.ends == TODA_ENDS_INFINITE)
        TODAI_TRY(todai_lattice_cover(fresh, dense->first, dense->count, error));
    const int64_t last = fresh->first + (int64_t)fresh->count - 1;
    const int64_t highest = dense->first + (int64_t)dense->count - 1;
    dense->first = fresh->first < dense->first ? fresh->first : dense->first;
    dense->count = (size_t)((last > highest ? last : highest) - dense->first) + 1;
    if (dense->count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the table and the window span more than the limit of %d sites",
                          TODA_MAX_SITES);
    return TODA_OK;
}

static toda_status choose_sites(const toda_csv *csv, const toda_chain *chain, columns *dense,
                                toda_error *error)
{
    if (!toda_csv_has_state(csv))
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "'%s' names no state, which needs " TODAI_HEADER_CHOICES, csv->names);
    TODAI_TRY(todai_numbering_find(csv, chain, &dense->numbering, error));
    toda_csv_range(csv, &dense->first, &dense->count);
    dense->first += dense->numbering.shift;
    if (!dense->numbering.period)
        return TODA_OK;
    dense->first = 1;
    dense->count = chain->particles;
    dense->stretch = stretch_of(csv, chain, dense->numbering);
    return dense->stretch != 0 ? TODA_OK : check_images(csv, chain, dense->numbering, error);
}

static toda_status fill(const toda_csv *csv, toda_lattice *fresh, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(fresh);
    columns dense = {.stretch = 0};
    TODAI_TRY(choose_sites(csv, chain, &dense, error));
    const bool level = stays_level(csv, fresh);
    if (level)
        TODAI_TRY(widen_to_entries(csv, fresh, &dense, error));
    dense.x = todai_allocate(dense.count, 2 * sizeof *dense.x);
    if (!dense.x)
        return TODAI_OUT_OF_MEMORY(error, "the table's sites");
    dense.y = dense.x + dense.count;
    spread(csv, level, &dense);
    if (chain->ends == TODA_ENDS_FIXED || chain->ends == TODA_ENDS_FREE)
        tidy_ends(csv, chain, &dense);
    if (csv->header.velocities)
        velocities_to_momenta(chain, &dense);
    if (dense.stretch != 0)
        fresh->anchor.beyond = dense.stretch;
    const toda_status status = level ? write_level(fresh, &dense, error)
                                     : toda_lattice_set(fresh, csv->header.view, dense.first,
                                                        dense.count, dense.x, dense.y, error);
    todai_free(dense.x);
    return todai_suggest_from_zero(csv, chain, status, error);
}

/* Trades all that holds the state. The two have the same chain. */
static void trade_states(toda_lattice *lattice, toda_lattice *fresh)
{
    todai_lattice_refresh(lattice);
    const toda_lattice old = *lattice, new = *fresh;
    *lattice = new;
    lattice->model = old.model;
    lattice->resident = old.resident;
    lattice->listener = old.listener;
    lattice->warnings = old.warnings;
    lattice->own_warnings = old.own_warnings;
    lattice->time = old.time;
    lattice->steps = old.steps;
    lattice->revision = old.revision + 1;
    lattice->clock_revision = old.clock_revision;
    *fresh = old;
    fresh->model = new.model;
    fresh->resident = new.resident;
    fresh->warnings = new.warnings;
    fresh->own_warnings = new.own_warnings;
}

toda_status toda_csv_apply(const toda_csv *csv, toda_lattice *lattice, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    toda_lattice *fresh;
    TODAI_TRY(toda_lattice_new(&fresh, &lattice->model->chain, error));
    const toda_status status = fill(csv, fresh, error);
    if (status == TODA_OK) {
        trade_states(lattice, fresh);
        char text[TODA_MESSAGE_SIZE];
        for (size_t i = 0; toda_csv_warning(csv, &lattice->model->chain, i, text); i++)
            toda_warnings_add(lattice->warnings, TODA_WARNING_TABLE, text);
    }
    toda_lattice_free(fresh);
    return todai_table_blame(csv, status, error);
}

toda_status toda_csv_load(toda_lattice *lattice, const char *path, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    toda_csv *csv;
    TODAI_TRY(toda_csv_open(&csv, path, error));
    const toda_status status = toda_csv_apply(csv, lattice, error);
    toda_csv_free(csv);
    return status;
}
