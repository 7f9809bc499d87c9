/* A grid of panels with one key, drawn by gnuplot. */
#ifndef TOOLS_FIGURE_H
#define TOOLS_FIGURE_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_PANELS = 64 };

/* With more points than this, marks run into each other. */
enum { MOST_MARKS = 130 };

typedef struct figure figure;

typedef enum curve_style {
    CURVE_LINE,
    CURVE_MARKS,
    CURVE_MARKED_LINE,
    CURVE_ERROR_BARS, /* A mark and a bar at each point. */
    CURVE_ERROR_BAND  /* A line in a pale band. */
} curve_style;

typedef struct panel {
    const char *title; /* Or NULL. */
    const char *x_label;
    const char *y_label;
    bool log_x;
    bool log_y;
} panel;

/* Values on a grid, to be shown as colours. */
typedef struct colour_map {
    const char *label;
    size_t rows, columns;
    const double *values; /* Row by row, from the lowest y. */
    double x_low, x_high; /* The centres of the outer cells. */
    double y_low, y_high; /* The rows are evenly spaced on the panel's axis, which may be a log. */
} colour_map;

/* The value of --plot, if it names a kind of picture that can be drawn; NULL if it is absent. */
const char *figure_path_from_flags(void);

figure *figure_new(const char *title, size_t rows, size_t columns);

/* Starts the next panel, row by row. */
void figure_panel(figure *picture, panel settings);

/* Starts a curve in that panel. Curves of one label look alike; a NULL label is left off the key.
 */
void figure_curve(figure *picture, const char *label, curve_style style);

/* Widens the axes of that panel to hold a point. */
void figure_include(figure *picture, double x, double y);

/* Adds a point to that curve, unless its axes cannot show it. */
void figure_point(figure *picture, double x, double y);

/* The same, with an error for the curve's bars or band. */
void figure_uncertain_point(figure *picture, double x, double y, double error);

/* Fills that panel, which then takes no curves. */
void figure_map(figure *picture, const colour_map *map);

/* Writes the file and frees the figure. Printed numbers are flushed first, since this may fail. */
void figure_save(figure *picture, const char *path);

#endif
