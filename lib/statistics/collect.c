/* Turns a measurement's blocks into one member's means and errors. */
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "statistics/flows.h"
#include "statistics/measurement.h"
#include "statistics/table.h"

typedef struct harvest {
    const todai_measurement *from;
    size_t count; /* of blocks, with the open one unless it is empty */
    const todai_block *blocks[TODAI_MOST_BLOCKS];
    double weights[TODAI_MOST_BLOCKS];
    todai_block *open; /* a copy, with what has flowed */
    int64_t *indices;
    todai_estimate *estimates;
    double *rows; /* for a correlation: each block's sums at one lag, by distance */
    todai_fourier *fourier;
} harvest;

static bool gather_blocks(harvest *all)
{
    const todai_blocks *blocks = &all->from->blocks;
    if (!(all->open = todai_block_new(blocks->width)))
        return false;
    memcpy(all->open, blocks->open, (blocks->width + 1) * sizeof(double));
    if (!todai_flow_peek(all->from, all->open))
        return false;
    for (; all->count < blocks->count; all->count++)
        all->blocks[all->count] = blocks->closed[all->count];
    if (all->open->weight != 0)
        all->blocks[all->count++] = all->open;
    for (size_t i = 0; i < all->count; i++)
        all->weights[i] = all->blocks[i]->weight;
    return true;
}

static bool allocate_rest(harvest *all)
{
    const toda_measurement *plan = &all->from->plan;
    all->indices = todai_allocate(plan->count, sizeof *all->indices);
    all->estimates = todai_allocate(plan->count, sizeof *all->estimates);
    if (plan->lags) {
        all->rows = todai_allocate(all->count * plan->count, sizeof *all->rows);
        all->fourier = todai_fourier_new(plan->count);
    }
    return all->indices && all->estimates && (!plan->lags || (all->rows && all->fourier));
}

static int64_t index_of(const todai_measurement *from, size_t column)
{
    if (from->plan.lags)
        return todai_window_distance(from->plan.count, column);
    if (from->plan.quantity == TODA_QUANTITY_HEAT)
        return toda_stepper_get_options(from->stepper)->baths[column].site;
    return from->plan.first + (int64_t)column;
}

static todai_row_entry average(const harvest *all)
{
    for (size_t column = 0; column < all->from->plan.count; column++) {
        double series[TODAI_MOST_BLOCKS];
        for (size_t i = 0; i < all->count; i++)
            series[i] = all->blocks[i]->sums[column];
        all->estimates[column] =
            todai_estimate_series(&all->from->blocks, series, all->weights, all->count);
    }
    return (todai_row_entry){.estimates = all->estimates};
}

/* The table takes off the product of the means, so the error is that of x - b da - a db. */
static todai_row_entry correlate(const harvest *all, size_t lag)
{
    const size_t sites = all->from->plan.count, length = todai_window_row_length(sites);
    double sums_a[TODAI_MOST_BLOCKS], sums_b[TODAI_MOST_BLOCKS], weight = 0;
    todai_row_entry entry = {.estimates = all->estimates};
    for (size_t i = 0; i < all->count; i++) {
        const double *row = all->blocks[i]->sums + lag * length;
        todai_window_transform_back(all->fourier, sites, row, all->rows + i * sites);
        entry.a += sums_a[i] = row[length - 2];
        entry.b += sums_b[i] = row[length - 1];
        weight += all->weights[i];
    }
    entry.a /= weight;
    entry.b /= weight;
    for (size_t column = 0; column < sites; column++) {
        double series[TODAI_MOST_BLOCKS];
        for (size_t i = 0; i < all->count; i++)
            series[i] = all->rows[i * sites + column] -
                        entry.b * (sums_a[i] - entry.a * all->weights[i]) -
                        entry.a * (sums_b[i] - entry.b * all->weights[i]);
        all->estimates[column] =
            todai_estimate_series(&all->from->blocks, series, all->weights, all->count);
    }
    return entry;
}

static toda_status fail_empty(const toda_measurement *plan, toda_error *error)
{
    const char *name = toda_quantity_name(plan->quantity);
    if (plan->lags)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the correlation of %s has no sample yet: it needs a run of %g after "
                          "t = %g",
                          name, (double)(plan->lags - 1) * plan->interval, plan->start);
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                      "the average of %s has no sample yet: it needs steps after t = %g", name,
                      plan->start);
}

static toda_status collect(harvest *all, toda_statistics *table, toda_error *error)
{
    const toda_measurement *plan = &all->from->plan;
    if (!gather_blocks(all) || !allocate_rest(all))
        return TODAI_OUT_OF_MEMORY(error, "statistics");
    if (all->count == 0)
        return fail_empty(plan, error);
    for (size_t column = 0; column < plan->count; column++)
        all->indices[column] = index_of(all->from, column);
    const size_t rows = plan->lags ? plan->lags : 1;
    TODAI_TRY(todai_table_admit(table, plan->lags ? TODAI_TABLE_CORRELATIONS : TODAI_TABLE_AVERAGES,
                                rows, plan->count, all->indices, error));
    for (size_t row = 0; row < rows; row++)
        todai_table_add(table, row, plan->lags ? correlate(all, row) : average(all));
    return TODA_OK;
}

toda_status toda_stepper_collect(const toda_stepper *stepper, size_t index,
                                 toda_statistics *statistics, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(statistics, error);
    harvest all = {.from = todai_measurement_at(stepper, index)};
    if (!all.from)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the stepper has no measurement %zu", index);
    const toda_status status = collect(&all, statistics, error);
    todai_free(all.open);
    todai_free(all.indices);
    todai_free(all.estimates);
    todai_free(all.rows);
    todai_fourier_free(all.fourier);
    return status;
}
