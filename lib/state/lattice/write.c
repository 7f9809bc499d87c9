/* Writing the state in any view. Everything is checked before anything changes. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/status.h"
#include "state/lattice/anchor.h"
#include "state/lattice/variables.h"

/* Keeps differences of q, and p = -2 b, finite. */
#define LARGEST_VALUE 1e300

typedef struct edit {
    toda_view view;
    int64_t first;
    size_t count;
    const double *x, *y;
} edit;

static const char *const x_names[] = {"a", "a - 1/2", "q", "the strain"};
static const char *const y_names[] = {"b", "b", "p", "p"};

static toda_status check_sizes(const double *values, const edit *change, const char *name,
                               toda_error *error)
{
    for (size_t i = 0; values && i < change->count; i++)
        if (!(fabs(values[i]) <= LARGEST_VALUE))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "%s at site %" PRId64 " is %g; it must be finite, and at most 1e300",
                              name, change->first + (int64_t)i, values[i]);
    return TODA_OK;
}

static toda_status check_values(const edit *change, toda_error *error)
{
    TODAI_TRY(check_sizes(change->x, change, x_names[change->view], error));
    TODAI_TRY(check_sizes(change->y, change, y_names[change->view], error));
    for (size_t i = 0; change->x && todai_view_has_b(change->view) && i < change->count; i++)
        if (!todai_bond_is_valid(change->x[i], change->view))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "%s at site %" PRId64 " is %g; a must be positive",
                              x_names[change->view], change->first + (int64_t)i, change->x[i]);
    return TODA_OK;
}

/* Which of the caller's values fall on the entries in `live`. */
static todai_span values_within(const toda_lattice *lattice, const edit *change, todai_span live)
{
    const int64_t shift = lattice->first - change->first;
    return todai_span_within((todai_span){live.from + shift, live.to + shift},
                             (todai_span){0, (ptrdiff_t)change->count});
}

static todai_span live_x(const toda_lattice *lattice, toda_view view)
{
    return view == TODA_VIEW_QP ? todai_lattice_live_particles(lattice)
                                : todai_lattice_live_bonds(lattice);
}

/* Values for parts that the chain lacks must say what it already has there. */
static toda_status check_outside(const toda_lattice *lattice, const edit *change, bool is_x,
                                 toda_error *error)
{
    const double *values = is_x ? change->x : change->y;
    const todai_span inside =
        values_within(lattice, change,
                      is_x ? live_x(lattice, change->view) : todai_lattice_live_particles(lattice));
    const todai_span sides[] = {{0, inside.from}, {inside.to, (ptrdiff_t)change->count}};
    for (int side = 0; values && side < 2; side++) {
        double expected = is_x ? todai_background(change->view) : 0;
        const bool is_q = is_x && change->view == TODA_VIEW_QP;
        for (ptrdiff_t i = sides[side].from; i < sides[side].to; i++) {
            if (is_q && (i == sides[side].from || lattice->model->chain.ends == TODA_ENDS_PERIODIC))
                toda_lattice_get(lattice, TODA_VIEW_QP, change->first + i, 1, &expected, NULL,
                                 NULL);
            if (values[i] != expected)
                return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                  "%s at site %" PRId64 " is %g, but the chain has no %s there",
                                  (is_x ? x_names : y_names)[change->view], change->first + i,
                                  values[i], is_x && !is_q ? "bond" : "moving particle");
        }
    }
    return TODA_OK;
}

static double *entry_for(const toda_lattice *lattice, double *plane, const edit *change,
                         ptrdiff_t value)
{
    return plane + (change->first + value - lattice->origin);
}

/* A write of every bond needs no conversion of the old ones, which might not fit. */
static toda_status adopt_form(toda_lattice *lattice, const edit *change, toda_view form,
                              toda_error *error)
{
    if (form == lattice->form)
        return TODA_OK;
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    if (change->first > first || change->first + (int64_t)change->count < first + (int64_t)count)
        return todai_lattice_convert(lattice, form, error);
    double *x = lattice->x + todai_lattice_offset(lattice);
    double *y = lattice->y + todai_lattice_offset(lattice);
    for (size_t i = 0; i < lattice->count; i++)
        x[i] = todai_background(form);
    todai_convert_motions(y, y, lattice->count, lattice->form, form);
    lattice->form = form;
    return TODA_OK;
}

static void copy_live_x(toda_lattice *lattice, const edit *change, double *plane)
{
    const todai_span inside = values_within(lattice, change, live_x(lattice, change->view));
    if (inside.from < inside.to)
        memcpy(entry_for(lattice, plane, change, inside.from), change->x + inside.from,
               (size_t)(inside.to - inside.from) * sizeof(double));
}

static toda_status write_bonds(toda_lattice *lattice, const edit *change, toda_error *error)
{
    const todai_anchor before = lattice->anchor;
    todai_anchor_pin(lattice);
    const toda_status status = adopt_form(lattice, change, change->view, error);
    if (status != TODA_OK) {
        lattice->anchor = before;
        return status;
    }
    copy_live_x(lattice, change, lattice->x);
    lattice->anchor.beyond_stale = true;
    lattice->q_cached = false;
    return TODA_OK;
}

static void write_displacements(toda_lattice *lattice, const edit *change)
{
    const toda_ends ends = lattice->model->chain.ends;
    const ptrdiff_t offset = todai_lattice_offset(lattice), last = (ptrdiff_t)lattice->count - 1;
    double *r = lattice->x + offset, *q = lattice->next_x + offset, *y = lattice->y + offset;
    const double beyond = todai_anchor_beyond(lattice);
    todai_anchor_cache(lattice);
    copy_live_x(lattice, change, lattice->next_x);

    for (ptrdiff_t i = 0; i < last; i++)
        r[i] = q[i + 1] - q[i];
    r[last] = ends == TODA_ENDS_FREE       ? 0
              : ends == TODA_ENDS_PERIODIC ? q[0] + beyond - q[last]
                                           : beyond - q[last];
    todai_convert_motions(y, y, lattice->count, lattice->form, TODA_VIEW_STRAIN);
    lattice->form = TODA_VIEW_STRAIN;
    lattice->anchor = (todai_anchor){.left = q[0], .beyond = beyond, .pinned = true};
}

static void write_motions(toda_lattice *lattice, const edit *change)
{
    todai_anchor_pin(lattice);
    const todai_span inside = values_within(lattice, change, todai_lattice_live_particles(lattice));
    if (inside.from < inside.to)
        todai_convert_motions(entry_for(lattice, lattice->y, change, inside.from),
                              change->y + inside.from, (size_t)(inside.to - inside.from),
                              change->view, lattice->form);
}

toda_status toda_lattice_set(toda_lattice *lattice, toda_view view, int64_t first, size_t count,
                             const double *x, const double *y, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    TODAI_TRY(todai_check_access(view, first, count, error));
    if (count > TODA_MAX_SITES + 2)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites is past the limit of %d", count,
                          TODA_MAX_SITES);
    if (count == 0 || (!x && !y))
        return TODA_OK;
    const edit change = {view, first, count, x, y};
    TODAI_TRY(check_values(&change, error));
    todai_lattice_refresh(lattice);
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE) {
        /* Moving a particle strains the bond on its left too. */
        const int extra = x && view == TODA_VIEW_QP;
        const size_t count_before = lattice->count;
        TODAI_TRY(todai_lattice_cover(lattice, first - extra, count + (size_t)extra, error));
        lattice->revision += lattice->count != count_before;
    } else {
        TODAI_TRY(check_outside(lattice, &change, true, error));
        TODAI_TRY(check_outside(lattice, &change, false, error));
    }

    if (x && view == TODA_VIEW_QP)
        write_displacements(lattice, &change);
    else if (x)
        TODAI_TRY(write_bonds(lattice, &change, error));
    if (y)
        write_motions(lattice, &change);
    lattice->revision++;
    return TODA_OK;
}

toda_status toda_lattice_clear(toda_lattice *lattice, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    todai_lattice_refresh(lattice);
    /* An empty window at the origin fits the planes, so this cannot fail. */
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        todai_lattice_set_window(lattice, lattice->origin, 0, NULL);
    memset(lattice->x, 0, lattice->count * sizeof(double));
    memset(lattice->y, 0, lattice->count * sizeof(double));
    lattice->form = TODA_VIEW_STRAIN;
    lattice->q_cached = false;
    lattice->anchor = (todai_anchor){.pinned = true};
    lattice->revision++;
    return TODA_OK;
}
