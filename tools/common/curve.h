/* The points of one curve, cut down to those that a picture can tell apart. */
#ifndef TOOLS_CURVE_H
#define TOOLS_CURVE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct point {
    double x, y;
    double error; /* Of y, or 0. */
} point;

typedef struct curve {
    point *points;
    size_t count, capacity;
} curve;

typedef struct axis {
    double low, high;
    bool is_log;
} axis;

void curve_add(curve *line, point next);

/* Of each run of points in one column of pixels, it keeps the first, the lowest, the highest and
 * the last. A line through those covers the same pixels. */
void curve_thin_line(curve *line, axis x);

/* Keeps one point in each pixel. */
void curve_thin_marks(curve *marks, axis x, axis y);

#endif
