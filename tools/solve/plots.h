/* The pictures of toda solve. */
#ifndef TOOLS_PLOTS_H
#define TOOLS_PLOTS_H

#include "common/figure.h"
#include "solve/bytes.h"

/* Rows of numbers for a picture. The first column is the time or the site. */
typedef struct trace {
    size_t width;
    size_t rows;
    buffer values;
    buffer errors;   /* Of the same shape, or empty. */
    bool is_thinned; /* Set this to keep only every second, fourth, ... row of a long trace. */
    size_t halvings;
    uint64_t offered;
} trace;

/* `errors` may be NULL, for all rows or for none. */
void trace_add(trace *rows, const double *values, const double *errors);
double trace_value(const trace *rows, size_t row, size_t column);
double trace_error(const trace *rows, size_t row, size_t column);
void trace_free(trace *rows);

typedef enum plot_form { FORM_BY_SIZE = -1, FORM_CURVES, FORM_MAP } plot_form;

typedef struct plot_request {
    const char *path; /* NULL if there is to be no picture. */
    plot_form form;
    bool axes_are_given, log_x, log_y;
    bool log_time; /* Unless the axes are given. */
} plot_request;

/* --plot and --log, and if `can_map` also --figure. */
plot_request plot_from_flags(bool can_map);

/* A panel of one column against the first, which counts sites or the like. */
void draw_profile(figure *picture, const plot_request *plot, const trace *rows, size_t column,
                  const char *x_label, const char *y_label);

/* Starts a panel for curves against time. */
void start_time_panel(figure *picture, const plot_request *plot, const char *title,
                      const char *y_label);

/* A curve of one column against the first. */
void draw_curve(figure *picture, const trace *rows, size_t column, const char *label,
                curve_style style);

/* Some columns of a trace, which belong to neighbouring sites or the like. */
typedef struct column_block {
    size_t first, count;
    int64_t first_index;
    const char *index_label;
    const char *label;
} column_block;

/* A panel with those columns across, time upwards, and their values as colours. */
void draw_map(figure *picture, const plot_request *plot, const trace *rows, column_block block);

#endif
