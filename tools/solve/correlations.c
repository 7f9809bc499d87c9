/* The table and the picture of --correlate. */
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/report.h"
#include "common/warnings.h"
#include "solve/measurements.h"

/* A panel of curves shows this many lags, evenly spaced up to the longest. */
enum { LAGS_SHOWN = 4 };

/* 3 times 0.1 is printed as 0.3. */
static double lag_time(const measurement *pair, size_t lag)
{
    char digits[TODA_CSV_NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.15g", (double)lag * pair->request.interval);
    return strtod(digits, NULL);
}

void correlations_print(const measurement_list *list, toda_statistics *const *tables, output *out)
{
    for (size_t i = 0; i < list->count; i++) {
        estimates row = estimates_new(tables[i]);
        for (size_t lag = 0; lag < row.rows; lag++) {
            estimates_read(&row, tables[i], lag);
            double time = lag_time(&list->items[i], lag);
            for (size_t column = 0; column < row.columns; column++) {
                output_time(out, time);
                output_integer(out, toda_statistics_index(tables[i], column));
                output_word(out, list->items[i].name, i);
                output_number(out, row.means[column]);
                output_number(out, row.errors[column]);
                output_end_row(out);
            }
        }
        warnings_print(toda_statistics_warnings(tables[i]), list->items[i].name);
        estimates_free(&row);
    }
}

/* A row for each lag: its time, and then the table's columns. */
static trace trace_of(const measurement *pair, const toda_statistics *table)
{
    estimates row = estimates_new(table);
    trace lags = {.width = 1 + row.columns};
    double *means = allocate(lags.width, sizeof *means);
    double *errors = allocate(lags.width, sizeof *errors);
    for (size_t lag = 0; lag < row.rows; lag++) {
        estimates_read(&row, table, lag);
        means[0] = lag_time(pair, lag);
        memcpy(means + 1, row.means, row.columns * sizeof *means);
        memcpy(errors + 1, row.errors, row.columns * sizeof *errors);
        trace_add(&lags, means, errors);
    }
    free(means);
    free(errors);
    estimates_free(&row);
    return lags;
}

/* Lag 0 is left out: its spike at n = 0 would dwarf the rest. */
static void draw_lags(figure *picture, const plot_request *plot, const trace *lags,
                      column_block sites)
{
    figure_panel(picture, (panel){NULL, "n", sites.label, plot->log_x, plot->log_y});
    for (size_t i = 1, shown = 0; i <= LAGS_SHOWN && lags->rows > 0; i++) {
        size_t lag = (lags->rows - 1) * i / LAGS_SHOWN;
        if (lag == shown)
            continue;
        shown = lag;
        char *label = text_of("t = %s", plain_number(trace_value(lags, lag, 0)).text);
        figure_curve(picture, label, CURVE_ERROR_BAND);
        free(label);
        for (size_t j = 0; j < sites.count; j++)
            figure_uncertain_point(picture, (double)(sites.first_index + (int64_t)j),
                                   trace_value(lags, lag, 1 + j), trace_error(lags, lag, 1 + j));
    }
}

/* The correlations fade as they spread, so the colours would show only the first lags. */
static void scale_each_lag(trace *lags)
{
    double *values = (double *)(void *)lags->values.bytes;
    for (double *row = values; row < values + lags->rows * lags->width; row += lags->width) {
        double largest = 0;
        for (size_t j = 1; j < lags->width; j++)
            largest = row[j] > largest ? row[j] : -row[j] > largest ? -row[j] : largest;
        for (size_t j = 1; j < lags->width && largest > 0; j++)
            row[j] /= largest;
    }
}

static void draw_pair(figure *picture, const plot_request *plot, const measurement *pair,
                      const toda_statistics *table)
{
    trace lags = trace_of(pair, table);
    column_block sites = {1, lags.width - 1, toda_statistics_index(table, 0), "n", pair->name};
    if (pair->index == ONE_VALUE) {
        start_time_panel(picture, plot, NULL, pair->name);
        draw_curve(picture, &lags, 1, NULL, CURVE_ERROR_BAND);
    } else if (plot->form == FORM_MAP) {
        char *label = text_of("%s over its peak at each t", pair->name);
        sites.label = label;
        scale_each_lag(&lags);
        draw_map(picture, plot, &lags, sites);
        free(label);
    } else {
        draw_lags(picture, plot, &lags, sites);
    }
    trace_free(&lags);
}

void correlations_draw(const measurement_list *list, toda_statistics *const *tables,
                       const plot_request *plot, const char *title)
{
    size_t columns = list->count <= 3 ? 1 : list->count <= 6 ? 2 : 3;
    figure *picture = figure_new(title, (list->count + columns - 1) / columns, columns);
    for (size_t i = 0; i < list->count; i++)
        draw_pair(picture, plot, &list->items[i], tables[i]);
    figure_save(picture, plot->path);
}
