#include "solve/plots.h"

#include <math.h>

/* About the pixels of a map. */
enum { MAP_ROWS = 300, MAP_COLUMNS = 800 };

row_span all_rows(const picture *drawing)
{
    return (row_span){(double *)(void *)drawing->rows.bytes,
                      drawing->rows.size / sizeof(double) / drawing->width, drawing->width};
}

row_span take_alike(row_span *rest, size_t column, size_t count)
{
    row_span taken = {rest->first, 0, rest->width};
    for (; rest->count > 0; rest->count--, rest->first += rest->width, taken.count++)
        for (size_t i = column; taken.count > 0 && i < column + count; i++)
            if (rest->first[i] != taken.first[i])
                return taken;
    return taken;
}

size_t column_named(const picture *drawing, const char *name)
{
    size_t column = drawing->scanned;
    while (column < drawing->width && strcmp(drawing->columns[column].name, name) != 0)
        column++;
    return column;
}

bool has_errors(const picture *drawing, size_t column)
{
    return column + 1 < drawing->width && drawing->columns[column + 1].kind == TODA_COLUMN_ERROR;
}

size_t count_parts(const picture *drawing, size_t column, size_t *stride)
{
    const char *quantity = drawing->columns[column].quantity;
    size_t count = 0;
    *stride = has_errors(drawing, column) ? 2 : 1;
    for (; column < drawing->width && strcmp(drawing->columns[column].quantity, quantity) == 0;
         column += *stride)
        count++;
    return count;
}

void draw_curve(figure *page, const picture *drawing, row_span rows, size_t x, size_t y,
                const char *label, curve_style style)
{
    bool is_uncertain = has_errors(drawing, y);
    figure_curve(page, label, style);
    for (size_t i = 0; i < rows.count; i++) {
        const double *row = row_at(rows, i);
        figure_uncertain_point(page, row[x], row[y], is_uncertain ? row[y + 1] : 0);
    }
}

void start_time_panel(figure *page, const picture *drawing, const char *title, const char *y_label)
{
    bool log_time = drawing->axes_are_given ? drawing->log_x : drawing->log_time;
    figure_panel(page, (panel){title, "t", y_label, log_time, drawing->log_y});
}

/* The rows as a map's upright axis shows them, from the lowest up. */
typedef struct upright {
    row_span rows;
    size_t column;
    bool is_log, is_reversed;
} upright;

static const double *line_at(upright axis, size_t place)
{
    return row_at(axis.rows, axis.is_reversed ? axis.rows.count - 1 - place : place);
}

static double height_at(upright axis, size_t place)
{
    double value = line_at(axis, place)[axis.column];
    return axis.is_log ? log(value) : value;
}

/* Where several sites share a cell, the largest in size shows, so that a narrow pulse stays. */
static void fill_cells(double *cells, size_t count, const double *row, map_plan plan)
{
    for (size_t i = 0; i < plan.count; i++) {
        double value = row[plan.first + i * plan.stride];
        double *cell = &cells[i * count / plan.count];
        if (!(fabs(value) <= fabs(*cell)))
            *cell = value;
    }
}

void draw_map(figure *page, const picture *drawing, row_span rows, map_plan plan)
{
    size_t last = rows.count - 1, place = 0;
    upright axis = {rows, plan.y, drawing->axes_are_given ? drawing->log_y : drawing->log_time,
                    rows.count > 0 && row_at(rows, last)[plan.y] < rows.first[plan.y]};
    figure_panel(
        page, (panel){plan.title, plan.x_label, drawing->columns[plan.y].name, false, axis.is_log});
    while (place < rows.count && !isfinite(height_at(axis, place)))
        place++;
    if (place == rows.count || plan.count == 0)
        return;
    colour_map map = {.label = plan.label,
                      .rows = MAP_ROWS,
                      .columns = plan.count < MAP_COLUMNS ? plan.count : MAP_COLUMNS,
                      .x_low = plan.x_low,
                      .x_high = plan.x_high,
                      .y_low = line_at(axis, place)[plan.y],
                      .y_high = line_at(axis, last)[plan.y]};
    double *cells = allocate(map.rows * map.columns, sizeof *cells);
    double low = height_at(axis, place), high = height_at(axis, last);
    for (size_t line = 0; line < map.rows; line++) {
        double height = low + (high - low) * (double)line / (MAP_ROWS - 1);
        while (place < last && height_at(axis, place + 1) + height_at(axis, place) < 2 * height)
            place++;
        fill_cells(cells + line * map.columns, map.columns, line_at(axis, place), plan);
    }
    map.values = cells;
    figure_map(page, &map);
    free(cells);
}
