/* Panels of curves and maps, from the rows of a table. */
#ifndef TOOLS_PLOTS_H
#define TOOLS_PLOTS_H

#include <toda/toda.h>

#include "common/figure.h"
#include "solve/buffer.h"

/* More curves than this cannot be told apart. */
enum { MOST_CURVES = 14 };

typedef enum plot_form { FORM_BY_SIZE = -1, FORM_CURVES, FORM_MAP } plot_form;

typedef struct picture {
    const char *path; /* NULL if there is to be none. */
    plot_form form;
    bool axes_are_given, log_x, log_y;
    bool log_time;    /* Unless the axes are given. */
    bool draws_marks; /* Each row is a mark, and members are not averaged. */

    const char *title;
    toda_table table;
    size_t members;
    size_t width, scanned; /* The scanned columns come first. */
    const toda_column *columns;
    size_t word_count;
    const toda_column *words;

    buffer rows;
    size_t halvings; /* A long series keeps only every second, fourth, ... row. */
    uint64_t offered;
    double *sample; /* The mean of the members so far at this sample. */
    size_t sample_members;
    double last_member;
} picture;

/* Rows that lie `width` numbers apart. */
typedef struct row_span {
    double *first;
    size_t count, width;
} row_span;

static inline double *row_at(row_span rows, size_t row)
{
    return rows.first + row * rows.width;
}

row_span all_rows(const picture *drawing);

/* Takes from the front of `rest` the rows that agree with its first in `count` columns from
 * `column` on. */
row_span take_alike(row_span *rest, size_t column, size_t count);

/* The index of a column; `width` if there is none of that name. */
size_t column_named(const picture *drawing, const char *name);

bool has_errors(const picture *drawing, size_t column);

/* How many columns of values one quantity has, from `column` on. They lie `stride` apart. */
size_t count_parts(const picture *drawing, size_t column, size_t *stride);

/* A curve of column `y` against column `x`, with the errors of `y` if it has any. */
void draw_curve(figure *page, const picture *drawing, row_span rows, size_t x, size_t y,
                const char *label, curve_style style);

/* Starts a panel for curves against time. */
void start_time_panel(figure *page, const picture *drawing, const char *title, const char *y_label);

/* Numbers that lie `stride` apart in each row, from `first` on, and belong to evenly spaced x. */
typedef struct map_plan {
    size_t y, first, count, stride;
    double x_low, x_high;
    const char *title, *x_label, *label;
} map_plan;

/* A panel with those numbers across, column `y` upwards, and their values as colours. */
void draw_map(figure *page, const picture *drawing, row_span rows, map_plan plan);

#endif
