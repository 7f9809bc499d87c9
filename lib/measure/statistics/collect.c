/* Turns a measurement's blocks into one member's means and errors. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "measure/statistics/flows.h"
#include "measure/statistics/measurement.h"
#include "measure/statistics/spectrum.h"
#include "measure/statistics/table.h"

typedef struct harvest {
    const todai_measurement *from;
    size_t count; /* of blocks, with the open one unless it is empty */
    const todai_time_block *blocks[TODAI_MOST_BLOCKS];
    double weights[TODAI_MOST_BLOCKS], weight;
    double widening;        /* of the variances */
    todai_time_block *open; /* a copy, with what has flowed */
    int64_t *indices;
    todai_estimate *estimates;
    double *means; /* two for each column */
    double *rows;  /* for a correlation by distance: each block's sums at one lag */
    todai_fourier *fourier;
} harvest;

static bool gather_blocks(harvest *all)
{
    const todai_blocks *blocks = &all->from->blocks;
    if (!(all->open = todai_time_block_new(blocks->width)))
        return false;
    memcpy(all->open, blocks->open, (blocks->width + 1) * sizeof(double));
    if (!todai_flow_peek(all->from, all->open))
        return false;
    for (; all->count < blocks->count; all->count++)
        all->blocks[all->count] = blocks->closed[all->count];
    if (all->open->weight != 0)
        all->blocks[all->count++] = all->open;
    for (size_t i = 0; i < all->count; i++)
        all->weight += all->weights[i] = all->blocks[i]->weight;
    return true;
}

static bool allocate_rest(harvest *all)
{
    const toda_measurement *plan = &all->from->plan;
    const bool transforms = plan->lags && all->from->window.is_spatial;
    all->indices = todai_allocate(plan->count, sizeof *all->indices);
    all->estimates = todai_allocate(plan->count, sizeof *all->estimates);
    all->means = todai_allocate(2 * plan->count, sizeof *all->means);
    if (transforms) {
        all->rows = todai_allocate(all->count * plan->count, sizeof *all->rows);
        all->fourier = todai_fourier_new(plan->count);
    }
    return all->indices && all->estimates && all->means &&
           (!transforms || (all->rows && all->fourier));
}

static int64_t index_of(const todai_measurement *from, size_t column)
{
    return from->window.is_spatial ? todai_window_distance(from->plan.count, column)
                                   : todai_gauge_index(from->gauges[0], column);
}

static void estimate(const harvest *all, size_t column, double *series)
{
    all->estimates[column] =
        todai_estimate_series(&all->from->blocks, series, all->weights, all->count);
    all->estimates[column].variance *= all->widening;
}

static todai_row_entry average(const harvest *all)
{
    for (size_t column = 0; column < all->from->plan.count; column++) {
        double series[TODAI_MOST_BLOCKS];
        for (size_t i = 0; i < all->count; i++)
            series[i] = all->blocks[i]->sums[column];
        estimate(all, column, series);
    }
    return (todai_row_entry){.estimates = all->estimates};
}

static double mean_at(const harvest *all, size_t place)
{
    double sum = 0;
    for (size_t i = 0; i < all->count; i++)
        sum += all->blocks[i]->sums[place];
    return sum / all->weight;
}

/* The covariance x - a b has the error of x - b da - a db. */
static todai_row_entry correlate(const harvest *all, size_t lag)
{
    const todai_window *window = &all->from->window;
    const size_t sites = window->sites, means = todai_window_means(window);
    const size_t row = lag * todai_window_row_length(window);
    const size_t of_means = row + todai_window_sample_length(window);
    for (size_t i = 0; i < 2 * means; i++)
        all->means[i] = mean_at(all, of_means + i);
    for (size_t i = 0; all->rows && i < all->count; i++)
        todai_window_transform_back(all->fourier, sites, all->blocks[i]->sums + row,
                                    all->rows + i * sites);
    for (size_t column = 0; column < sites; column++) {
        const size_t mean = window->is_spatial ? 0 : column;
        const double a = all->means[mean], b = all->means[means + mean];
        double series[TODAI_MOST_BLOCKS];
        for (size_t i = 0; i < all->count; i++) {
            const double *sums = all->blocks[i]->sums;
            series[i] = (all->rows ? all->rows[i * sites + column] : sums[row + column]) -
                        b * sums[of_means + mean] -
                        a * (sums[of_means + means + mean] - b * all->weights[i]);
        }
        estimate(all, column, series);
    }
    for (size_t i = 0; i < 2 * means; i++)
        all->means[i] += window->centres[i % (window->fields * means)];
    return (todai_row_entry){all->estimates, all->means, all->means + means};
}

static todai_row_entry take_spectrum(const harvest *all, size_t row)
{
    const todai_window *window = &all->from->window;
    for (size_t column = 0; column < window->sites; column++) {
        double series[TODAI_MOST_BLOCKS], mean = 0;
        for (size_t i = 0; row < 2 && i < all->count; i++)
            mean += todai_spectrum_mean(window, all->blocks[i]->sums, column) / all->weight;
        for (size_t i = 0; i < all->count; i++)
            series[i] = todai_spectrum_value(window, all->blocks[i]->sums, all->weights[i], row,
                                             column, mean);
        estimate(all, column, series);
    }
    return (todai_row_entry){.estimates = all->estimates};
}

static toda_status fail_empty(const todai_measurement *from, toda_error *error)
{
    const toda_measurement *plan = &from->plan;
    const char *name = from->gauges[0]->quantity->name;
    if (from->window.lags)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the %s of %s has no sample yet: it needs a run of %g after t = %g",
                          plan->lags ? "correlation" : "power spectrum", name,
                          (double)(from->window.lags - 1) * plan->interval, plan->start);
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                      "the average of %s has no sample yet: it needs steps after t = %g", name,
                      plan->start);
}

static toda_status add_rows(const harvest *all, toda_statistics *table, toda_error *error)
{
    const todai_measurement *from = all->from;
    const toda_measurement *plan = &from->plan;
    for (size_t column = 0; column < plan->count; column++)
        all->indices[column] = index_of(from, column);
    const size_t rows = plan->lags ? plan->lags : todai_spectrum_rows(&from->window);
    const todai_table_kind kind = !plan->lags               ? TODAI_TABLE_AVERAGES
                                  : from->window.is_spatial ? TODAI_TABLE_CORRELATIONS
                                                            : TODAI_TABLE_PAIRS;
    TODAI_TRY(todai_table_admit(table, kind, rows, plan->count, all->indices, error));
    double variances = 0, squares = 0;
    for (size_t row = 0; row < rows; row++) {
        todai_table_add(table, row,
                        plan->lags      ? correlate(all, row)
                        : plan->segment ? take_spectrum(all, row)
                                        : average(all));
        for (size_t column = 0; column < plan->count; column++) {
            variances += all->estimates[column].variance;
            squares += all->estimates[column].mean * all->estimates[column].mean;
        }
    }
    const bool is_profile =
        !from->window.lags && from->gauges[0]->quantity->indexing != TODAI_TOTAL;
    todai_table_add_verdict(table, todai_mixing_judge(&from->mixing, from->stepper, is_profile,
                                                      sqrt(variances / squares)));
    return TODA_OK;
}

static toda_status collect(harvest *all, toda_statistics *table, toda_error *error)
{
    const todai_measurement *from = all->from;
    if (!gather_blocks(all) || !allocate_rest(all))
        return TODAI_OUT_OF_MEMORY(error, "statistics");
    if (all->count == 0)
        return fail_empty(from, error);
    if (from->gauges[0]->quantity->needs != TODAI_NEEDS_MEMBERS)
        return add_rows(all, table, error);
    for (size_t i = 0; i < from->plan.count; i++)
        all->means[i] = mean_at(all, i);
    /* Members' seeds are consecutive. */
    return toda_statistics_add_spectrum(table, 0, toda_stepper_get_options(from->stepper)->seed,
                                        from->plan.count, all->means, error);
}

toda_status toda_stepper_collect(const toda_stepper *stepper, size_t index,
                                 toda_statistics *statistics, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(statistics, error);
    harvest all = {.from = todai_measurement_at(stepper, index)};
    if (!all.from)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the stepper has no measurement %zu", index);
    all.widening = todai_mixing_widening(&all.from->mixing, stepper);
    const toda_status status = collect(&all, statistics, error);
    todai_free(all.open);
    todai_free(all.indices);
    todai_free(all.estimates);
    todai_free(all.means);
    todai_free(all.rows);
    todai_fourier_free(all.fourier);
    return status;
}
