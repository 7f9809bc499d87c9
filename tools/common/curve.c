#include "common/curve.h"

#include <math.h>
#include <stdlib.h>

#include "common/report.h"

/* A little more than the largest panel has. */
enum { PIXELS_ACROSS = 1000, PIXELS_UP = 400 };

void curve_add(curve *line, point next)
{
    if (line->count == line->capacity) {
        line->capacity = 2 * line->capacity + 64;
        line->points = reallocate(line->points, line->capacity, sizeof next);
    }
    line->points[line->count++] = next;
}

static size_t pixel_of(double value, axis along, size_t pixels)
{
    double share = along.is_log ? (log(value) - log(along.low)) / (log(along.high) - log(along.low))
                                : (value - along.low) / (along.high - along.low);
    return share > 0 ? (size_t)fmin(share * (double)pixels, (double)pixels - 1) : 0;
}

void curve_thin_line(curve *line, axis x)
{
    point *points = line->points;
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < line->count; first = end) {
        size_t pixel = pixel_of(points[first].x, x, PIXELS_ACROSS), low = first, high = first;
        for (; end < line->count && pixel_of(points[end].x, x, PIXELS_ACROSS) == pixel; end++) {
            low = points[end].y < points[low].y ? end : low;
            high = points[end].y > points[high].y ? end : high;
        }
        for (size_t i = first; i < end; i++)
            if (i == first || i == low || i == high || i == end - 1)
                points[kept++] = points[i];
    }
    line->count = kept;
}

void curve_thin_marks(curve *marks, axis x, axis y)
{
    bool(*is_taken)[PIXELS_UP] = allocate(PIXELS_ACROSS, sizeof *is_taken);
    size_t kept = 0;
    for (size_t i = 0; i < marks->count; i++) {
        point mark = marks->points[i];
        bool *pixel = &is_taken[pixel_of(mark.x, x, PIXELS_ACROSS)][pixel_of(mark.y, y, PIXELS_UP)];
        if (!*pixel)
            marks->points[kept++] = mark;
        *pixel = true;
    }
    marks->count = kept;
    free(is_taken);
}
