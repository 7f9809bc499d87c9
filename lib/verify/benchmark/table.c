/* Scoring a state that another program has written as a table. */
#include <inttypes.h>
#include <math.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "storage/io/numbering.h"
#include "verify/benchmark/reference.h"

/* A tail below this part of the region's largest value may be left out, and counts as zeros. */
#define NEGLIGIBLE 1e-12

/* From the first to the last site at which the true solution is more than background. If there is
 * none, one site still shows that the table has looked at the region. */
static todai_interval sites_with_waves(const todai_truth *truth)
{
    const size_t count = todai_interval_count(truth->solved);
    todai_interval waves = {truth->solved.end, truth->solved.first};
    for (int variable = 0; variable < TODAI_VARIABLES; variable++) {
        const double *values = truth->values[variable];
        double largest = 0;
        for (size_t i = 0; i < count; i++)
            largest = fmax(largest, fabs(values[i]));
        for (size_t i = 0; !truth->yardsticks[variable].absolute && i < count; i++) {
            const int64_t site = truth->solved.first + (int64_t)i;
            if (fabs(values[i]) <= NEGLIGIBLE * largest + truth->estimate[i])
                continue;
            waves.first = site < waves.first ? site : waves.first;
            waves.end = site >= waves.end ? site + 1 : waves.end;
        }
    }
    if (waves.first < waves.end)
        return waves;
    const int64_t nearest = truth->is_mirrored ? truth->sites.first : truth->sites.end - 1;
    return (todai_interval){nearest, nearest + !truth->is_unbounded};
}

static todai_interval sites_needed(const toda_reference *reference, toda_region region,
                                   toda_view view)
{
    const todai_truth *truth = &reference->regions[region];
    todai_interval sites = truth->sites;
    if (toda_lattice_chain(reference->data)->ends != TODA_ENDS_INFINITE) {
        /* The left wall has a bond, but no q or p. */
        if (view == TODA_VIEW_QP)
            toda_lattice_range(reference->data, &sites.first, NULL);
        return sites;
    }
    if (region != TODA_REGION_DISPERSIVE && region != TODA_REGION_DISPERSIVE_RIGHT)
        sites = sites_with_waves(truth);
    /* The last bond needs the q beyond it. */
    const bool ends_with_bond = !truth->is_mirrored || sites.end < truth->sites.end;
    sites.end += view == TODA_VIEW_QP && ends_with_bond && sites.first < sites.end;
    return sites;
}

static toda_status check_covered(const toda_reference *reference, toda_region region,
                                 const toda_csv *table, toda_error *error)
{
    todai_numbering numbering;
    TODAI_TRY(todai_numbering_find(table, toda_lattice_chain(reference->data), &numbering, error));
    const todai_interval needed = sites_needed(reference, region, toda_csv_view(table));
    todai_interval gap = {0, 0}; /* the first */
    size_t missing = 0;
    for (int64_t site = needed.first; site < needed.end; site++) {
        if (todai_numbering_row(table, numbering, site))
            continue;
        if (missing++ == 0)
            gap = (todai_interval){site, site};
        gap.end += gap.end == site;
    }
    if (missing == 0)
        return TODA_OK;
    char last[32] = "", others[48] = "";
    if (todai_interval_count(gap) > 1)
        snprintf(last, sizeof last, " to %" PRId64, gap.end - 1);
    if (missing > todai_interval_count(gap))
        snprintf(others, sizeof others, " and %zu more", missing - todai_interval_count(gap));
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                      "the region '%s' needs the sites %" PRId64 " to %" PRId64
                      ", but the table lacks site%s %" PRId64 "%s%s",
                      toda_region_name(region), needed.first, needed.end - 1, *last ? "s" : "",
                      gap.first, last, others);
}

static toda_status check_regions(const toda_reference *reference, const toda_csv *table,
                                 toda_error *error)
{
    for (int region = 0; region < TODAI_REGIONS; region++)
        if (reference->regions[region].exists)
            TODAI_TRY(check_covered(reference, (toda_region)region, table, error));
    return TODA_OK;
}

/* Takes driven walls from where they were at the time `start` to where they are now. The particles
 * are left anywhere. */
static toda_status move_walls(toda_lattice *state, double start, toda_error *error)
{
    const todai_model *model = state->model;
    if (!(model->terms & TODAI_TERM_DRIVEN_WALL))
        return TODA_OK;
    double moved[2], strain;
    for (int i = 0; i < 2; i++) {
        const ptrdiff_t wall = i * (ptrdiff_t)state->count;
        moved[i] =
            todai_model_drive(model, wall, state->time) - todai_model_drive(model, wall, start);
    }
    TODAI_TRY(toda_lattice_get(state, TODA_VIEW_STRAIN, 0, 1, &strain, NULL, error));
    strain += moved[1] - moved[0];
    TODAI_TRY(toda_lattice_set(state, TODA_VIEW_STRAIN, 0, 1, &strain, NULL, error));
    state->anchor.left += moved[0];
    state->anchor.beyond += moved[0];
    return TODA_OK;
}

/* The particles' q say nothing of where the walls are, or of how far a ring is stretched. Those
 * come from the data. */
static toda_status place_particles(const toda_csv *table, toda_lattice *state, toda_error *error)
{
    int64_t first;
    size_t count;
    toda_lattice_range(state, &first, &count);
    double *q = todai_allocate(count, 2 * sizeof *q);
    if (!q)
        return TODAI_OUT_OF_MEMORY(error, "the table's sites");
    toda_lattice *read = NULL;
    toda_status status = toda_lattice_clone(&read, state, error);
    if (status == TODA_OK)
        status = toda_csv_apply(table, read, error);
    if (status == TODA_OK)
        status = toda_lattice_get(read, TODA_VIEW_QP, first, count, q, q + count, error);
    if (status == TODA_OK)
        status = toda_lattice_set(state, TODA_VIEW_QP, first, count, q, q + count, error);
    toda_lattice_free(read);
    todai_free(q);
    return status;
}

static toda_status score_in(const toda_reference *reference, const toda_csv *table,
                            toda_lattice *state, toda_score *score, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(state);
    const bool is_infinite = chain->ends == TODA_ENDS_INFINITE;
    TODAI_TRY(toda_lattice_set_clock(state, reference->time, toda_lattice_steps(state), error));
    TODAI_TRY(move_walls(state, toda_lattice_time(reference->data), error));
    TODAI_TRY(!is_infinite && toda_csv_view(table) == TODA_VIEW_QP
                  ? place_particles(table, state, error)
                  : toda_csv_apply(table, state, error));
    const toda_status covered = check_regions(reference, table, error);
    TODAI_TRY(
        todai_table_blame(table, todai_suggest_from_zero(table, chain, covered, error), error));
    toda_score ours = {.size = sizeof ours};
    TODAI_TRY(toda_reference_score(reference, state, &ours, error));
    /* The table may hold only a part of the waves, or not say where the chain lies. */
    const bool lacks_q = toda_csv_view(table) != TODA_VIEW_QP &&
                         state->model->terms & (TODAI_TERM_ONSITE | TODAI_TERM_FORCE);
    if (lacks_q || (is_infinite && !reference->regions[TODA_REGION_WHOLE].exists))
        ours.energy_error = NAN;
    return todai_sized_write(score, &ours, sizeof ours, "toda_score", error);
}

toda_status toda_reference_score_table(const toda_reference *reference, const toda_csv *table,
                                       toda_score *score, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    TODAI_REQUIRE(table, error);
    toda_lattice *state;
    TODAI_TRY(toda_lattice_clone(&state, reference->data, error));
    const toda_status status = score_in(reference, table, state, score, error);
    toda_lattice_free(state);
    return status;
}
