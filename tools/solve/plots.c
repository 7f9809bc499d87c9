#include "solve/plots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/flags.h"
#include "common/report.h"

/* A thinned trace stays under this many numbers, unless that would leave too few rows for a map. */
enum { MOST_KEPT = 1 << 23 };

/* About the pixels of a map. */
enum { MAP_ROWS = 300, MAP_COLUMNS = 800 };

static void keep_even_rows(buffer *table, size_t row_size)
{
    size_t rows = table->size / row_size;
    for (size_t row = 2; row < rows; row += 2)
        memcpy(table->bytes + row / 2 * row_size, table->bytes + row * row_size, row_size);
    table->size = (rows + 1) / 2 * row_size;
}

void trace_add(trace *rows, const double *values, const double *errors)
{
    size_t row_size = rows->width * sizeof *values;
    if (rows->offered++ % ((uint64_t)1 << rows->halvings) != 0)
        return;
    buffer_append(&rows->values, values, row_size);
    if (errors)
        buffer_append(&rows->errors, errors, row_size);
    rows->rows++;
    if (rows->is_thinned && rows->rows > MAP_ROWS && rows->rows * rows->width > MOST_KEPT) {
        keep_even_rows(&rows->values, row_size);
        keep_even_rows(&rows->errors, row_size);
        rows->rows = rows->values.size / row_size;
        rows->halvings++;
    }
}

double trace_value(const trace *rows, size_t row, size_t column)
{
    return ((const double *)(void *)rows->values.bytes)[row * rows->width + column];
}

double trace_error(const trace *rows, size_t row, size_t column)
{
    const double *errors = (const double *)(void *)rows->errors.bytes;
    return errors ? errors[row * rows->width + column] : 0;
}

void trace_free(trace *rows)
{
    buffer_free(&rows->values);
    buffer_free(&rows->errors);
}

static const char *form_name(int index)
{
    static const char *const names[] = {"curves", "map", NULL};
    return names[index];
}

/* The index has a bit for each axis. */
static const char *axes_name(int index)
{
    static const char *const names[] = {"none", "x", "y", "xy", NULL};
    return names[index];
}

plot_request plot_from_flags(bool can_map)
{
    plot_request plot = {.path = figure_path_from_flags(), .form = FORM_BY_SIZE};
    if (!plot.path)
        return plot;
    if (can_map)
        plot.form = (plot_form)flag_choice("figure", form_name, FORM_BY_SIZE);
    int axes = flag_choice("log", axes_name, 0);
    plot.axes_are_given = flag_given("log");
    plot.log_x = axes & 1;
    plot.log_y = axes & 2;
    return plot;
}

void draw_curve(figure *picture, const trace *rows, size_t column, const char *label,
                curve_style style)
{
    figure_curve(picture, label, style);
    for (size_t row = 0; row < rows->rows; row++)
        figure_uncertain_point(picture, trace_value(rows, row, 0), trace_value(rows, row, column),
                               trace_error(rows, row, column));
}

void draw_profile(figure *picture, const plot_request *plot, const trace *rows, size_t column,
                  const char *x_label, const char *y_label)
{
    figure_panel(picture, (panel){NULL, x_label, y_label, plot->log_x, plot->log_y});
    bool has_marks = rows->rows <= MOST_MARKS;
    curve_style plain = has_marks ? CURVE_MARKED_LINE : CURVE_LINE;
    curve_style uncertain = has_marks ? CURVE_ERROR_BARS : CURVE_ERROR_BAND;
    draw_curve(picture, rows, column, NULL, rows->errors.bytes ? uncertain : plain);
    /* Keep the outer bars off the frame. */
    if (rows->errors.bytes && has_marks && rows->rows > 0 && !plot->log_x && !plot->log_y) {
        figure_include(picture, trace_value(rows, 0, 0) - 1, NAN);
        figure_include(picture, trace_value(rows, rows->rows - 1, 0) + 1, NAN);
    }
}

void start_time_panel(figure *picture, const plot_request *plot, const char *title,
                      const char *y_label)
{
    bool log_time = plot->axes_are_given ? plot->log_x : plot->log_time;
    figure_panel(picture, (panel){title, "t", y_label, log_time, plot->log_y});
}

/* The times of a trace as a map's axis shows them, from the lowest up. */
typedef struct time_axis {
    const trace *rows;
    bool is_log, is_reversed;
} time_axis;

static size_t row_at(time_axis times, size_t place)
{
    return times.is_reversed ? times.rows->rows - 1 - place : place;
}

static double height_at(time_axis times, size_t place)
{
    double time = trace_value(times.rows, row_at(times, place), 0);
    return times.is_log ? log(time) : time;
}

/* Where several sites share a cell, the largest in size shows, so that a narrow pulse stays. */
static void fill_cells(double *cells, size_t count, const trace *rows, size_t row,
                       column_block block)
{
    for (size_t i = 0; i < block.count; i++) {
        double value = trace_value(rows, row, block.first + i);
        double *cell = &cells[i * count / block.count];
        if (!(fabs(value) <= fabs(*cell)))
            *cell = value;
    }
}

void draw_map(figure *picture, const plot_request *plot, const trace *rows, column_block block)
{
    size_t last = rows->rows - 1, place = 0;
    time_axis times = {rows, plot->axes_are_given ? plot->log_y : plot->log_time,
                       rows->rows > 0 && trace_value(rows, last, 0) < trace_value(rows, 0, 0)};
    figure_panel(picture, (panel){NULL, block.index_label, "t", false, times.is_log});
    while (place < rows->rows && !isfinite(height_at(times, place)))
        place++;
    if (place == rows->rows || block.count == 0)
        return;
    colour_map map = {.label = block.label,
                      .rows = MAP_ROWS,
                      .columns = block.count < MAP_COLUMNS ? block.count : MAP_COLUMNS,
                      .x_low = (double)block.first_index,
                      .x_high = (double)block.first_index + (double)block.count - 1,
                      .y_low = trace_value(rows, row_at(times, place), 0),
                      .y_high = trace_value(rows, row_at(times, last), 0)};
    double *cells = allocate(map.rows * map.columns, sizeof *cells);
    double low = height_at(times, place), high = height_at(times, last);
    for (size_t line = 0; line < map.rows; line++) {
        double height = low + (high - low) * (double)line / (MAP_ROWS - 1);
        while (place < last && height_at(times, place + 1) + height_at(times, place) < 2 * height)
            place++;
        fill_cells(cells + line * map.columns, map.columns, rows, row_at(times, place), block);
    }
    map.values = cells;
    figure_map(picture, &map);
    free(cells);
}
