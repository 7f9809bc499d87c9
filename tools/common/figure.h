/* A grid of panels with one key, drawn by gnuplot. */
#ifndef TOOLS_FIGURE_H
#define TOOLS_FIGURE_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_PANELS = 64 };

typedef struct figure figure;

typedef enum curve_style { CURVE_LINE, CURVE_MARKS, CURVE_MARKED_LINE } curve_style;

typedef struct panel {
    const char *title; /* Or NULL. */
    const char *x_label;
    const char *y_label;
    bool log_x;
    bool log_y;
} panel;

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

/* Writes the file and frees the figure. Printed numbers are flushed first, since this may fail. */
void figure_save(figure *picture, const char *path);

#endif
