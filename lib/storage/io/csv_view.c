/* What a table in one view loses of a state. */
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <toda/csv.h>

#include "state/lattice/anchor.h"
#include "state/lattice/variables.h"

enum { BLOCK = 512 };

/* A loss below this share of the state's size is taken for rounding: half of the digits. */
#define TOLERANCE 1e-8

/* Past this strain, a = exp(-r/2) / 2 is beyond the 1e300 that a table may hold, or its inverse. */
#define LARGEST_STRAIN 1380.0

#define USE_STRAIN "use the view strain (--view strain)"

typedef struct table {
    const toda_lattice *lattice;
    toda_view view;
    int64_t first, last;                   /* its sites */
    int64_t first_particle, last_particle; /* the chain's */
    double lowest, highest;                /* of the strains */
    double size;                           /* the largest strain or momentum */
} table;

#define LOSES(rows, ...)                                                                           \
    (todai_warn((rows)->lattice->warnings, TODA_WARNING_VIEW, __VA_ARGS__), true)

static void survey(table *rows, int64_t first, int64_t last)
{
    for (double r[BLOCK], p[BLOCK]; first <= last; first += BLOCK) {
        const size_t count = last - first < BLOCK ? (size_t)(last - first) + 1 : BLOCK;
        toda_lattice_get(rows->lattice, TODA_VIEW_STRAIN, first, count, r, p, NULL);
        for (size_t i = 0; i < count; i++) {
            rows->lowest = r[i] < rows->lowest ? r[i] : rows->lowest;
            rows->highest = r[i] > rows->highest ? r[i] : rows->highest;
            rows->size = fabs(p[i]) > rows->size ? fabs(p[i]) : rows->size;
        }
    }
    rows->size = fmax(rows->size, fmax(rows->highest, -rows->lowest));
}

static double q_at(const table *rows, int64_t site)
{
    double q = 0;
    toda_lattice_get(rows->lattice, TODA_VIEW_QP, site, 1, &q, NULL, NULL);
    return q;
}

static bool loses_large_strains(const table *rows)
{
    const double strain = rows->highest > -rows->lowest ? rows->highest : rows->lowest;
    /* Near a = 0, a - 1/2 has an absolute rounding error, which is a large one of r = -2 log 2a. */
    const bool is_blurred = rows->view == TODA_VIEW_DEVIATION && rows->highest > 1 &&
                            DBL_EPSILON * exp(rows->highest / 2) > TOLERANCE * rows->size;
    return (fabs(strain) > LARGEST_STRAIN || is_blurred) &&
           LOSES(rows,
                 "a = exp(-r/2) / 2 cannot hold the largest strains of this state; " USE_STRAIN);
}

static bool loses_small_strains(const table *rows)
{
    const bool is_qp = rows->view == TODA_VIEW_QP;
    const double beside = is_qp ? fabs(q_at(rows, rows->first_particle)) : 1;
    return rows->highest > rows->lowest && DBL_EPSILON * beside > TOLERANCE * rows->size &&
           LOSES(rows, "the strains are too small to keep their digits beside %s; " USE_STRAIN,
                 is_qp ? "such displacements" : "a = 1/2");
}

static bool loses_length(const table *rows)
{
    const toda_ends ends = rows->lattice->model->chain.ends;
    const int64_t next = rows->last_particle + 1;
    const bool is_ring = ends == TODA_ENDS_PERIODIC, is_fixed = ends == TODA_ENDS_FIXED;
    if (ends == TODA_ENDS_FREE || (rows->lattice->model->terms & TODAI_TERM_DRIVEN_WALL) ||
        (!is_fixed && rows->last >= next && (!is_ring || rows->first <= 0)))
        return false;
    const double stretch = is_ring || is_fixed ? todai_anchor_beyond(rows->lattice)
                                               : q_at(rows, next) - q_at(rows, next - 1);
    /* Strains that came from a carry a rounding error each. */
    if (fabs(stretch) <= TOLERANCE * rows->size + 4 * DBL_EPSILON * (double)rows->lattice->count)
        return false;
    if (is_fixed)
        return LOSES(rows, "q and p cannot say that the chain is stretched; " USE_STRAIN);
    return LOSES(
        rows,
        "q and p of the particles cannot say that %s is stretched; write the sites %" PRId64
        " to %" PRId64 " (--sites %" PRId64 ":%" PRId64 "), or " USE_STRAIN,
        is_ring ? "the ring" : "the last bond", rows->first_particle - is_ring, next,
        rows->first_particle - is_ring, next);
}

/* Strains are read with the left end at q = 0, which matters if the energy depends on q. */
static bool loses_place(const table *rows)
{
    const toda_chain *chain = &rows->lattice->model->chain;
    const bool place_matters =
        (rows->lattice->model->terms & (TODAI_TERM_ONSITE | TODAI_TERM_HOOK)) ||
        ((rows->lattice->model->terms & TODAI_TERM_FORCE) &&
         (chain->force != 0 || chain->tension == 0));
    if (!place_matters || chain->ends == TODA_ENDS_FIXED ||
        fabs(q_at(rows, rows->first_particle)) <= TOLERANCE * rows->size)
        return false;
    return LOSES(rows,
                 "strains cannot say where the chain lies, and its energy depends on that; use the "
                 "view qp (--view qp)%s",
                 chain->ends == TODA_ENDS_PERIODIC
                     ? ", with the sites 0 to N + 1 if the ring is stretched"
                     : "");
}

int toda_csv_check_view(const toda_lattice *lattice, toda_view view, int64_t first, size_t count)
{
    if (!lattice || !count || todai_check_access(view, first, count, NULL) != TODA_OK)
        return 1;
    todai_lattice_refresh(lattice);
    table rows = {
        .lattice = lattice, .view = view, .first = first, .last = first + (int64_t)count - 1};
    size_t particles;
    toda_lattice_range(lattice, &rows.first_particle, &particles);
    rows.last_particle = rows.first_particle + (int64_t)particles - 1;
    const bool is_whole = first <= rows.first_particle && rows.last >= rows.last_particle;
    /* The view in which the state is stored has all that there is of its strains. */
    const bool is_stored = view == lattice->form || view == TODA_VIEW_STRAIN;
    if (is_stored && !(lattice->model->terms & TODAI_TERMS_ADDED))
        return 1;
    survey(&rows, is_whole ? lattice->first : first, is_whole ? rows.last_particle : rows.last);
    bool loses = !is_stored && todai_view_has_b(view) && loses_large_strains(&rows);
    if (is_whole && !is_stored && view != TODA_VIEW_DEVIATION)
        loses |= loses_small_strains(&rows);
    if (is_whole)
        loses |= view == TODA_VIEW_QP ? loses_length(&rows) : loses_place(&rows);
    return !loses;
}
