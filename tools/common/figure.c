#include "common/figure.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/curve.h"
#include "common/flags.h"
#include "common/gnuplot.h"
#include "common/report.h"
#include "common/text.h"

enum { COLOURS = 7 };
enum { KEY_ENTRY_WIDTH = 150, KEY_ROW_HEIGHT = 22, TITLE_HEIGHT = 36, MOST_KEY_ENTRIES = 48 };

typedef struct key_entry {
    char *label;
    curve_style style;
} key_entry;

typedef struct styled_curve {
    curve data;
    curve_style style;
    size_t look; /* Its colour, dashes and marks. */
} styled_curve;

struct figure {
    char *title;
    size_t rows, columns, panels;
    FILE *body; /* The panels so far. */
    bool panel_is_open;
    bool has_map;
    axis x, y;
    styled_curve *curves; /* Those of the open panel. */
    size_t curve_count;
    key_entry key[MOST_KEY_ENTRIES];
    size_t key_count;
};

const char *figure_path_from_flags(void)
{
    const char *path = flag_text("plot", NULL);
    if (path && !has_suffix(path, ".png") && !has_suffix(path, ".svg") && !has_suffix(path, ".pdf"))
        fail_usage("--plot: '%s' must end in .pdf, .png or .svg", path);
    return path;
}

figure *figure_new(const char *title, size_t rows, size_t columns)
{
    figure *picture = allocate(1, sizeof *picture);
    *picture = (figure){
        .title = text_of("%s", title), .rows = rows, .columns = columns, .body = gnuplot_scratch()};
    return picture;
}

static void set_text(FILE *script, const char *what, const char *text)
{
    fprintf(script, "set %s ", what);
    gnuplot_quote(script, text ? text : "");
    fputs(" noenhanced\n", script);
}

static const char *colour_of(size_t look)
{
    /* Okabe and Ito's palette, without its yellow. */
    static const char *const colours[COLOURS] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                                 "E69F00", "56B4E9", "000000"};
    return colours[look % COLOURS];
}

static void put_style(FILE *script, size_t look, curve_style style)
{
    static const int marks[] = {2, 8, 4, 6, 1, 10, 12, 7, 5, 9, 11, 13, 3};
    static const char *const names[] = {[CURVE_LINE] = "lines",
                                        [CURVE_MARKS] = "points",
                                        [CURVE_MARKED_LINE] = "linespoints",
                                        [CURVE_ERROR_BARS] = "points",
                                        [CURVE_ERROR_BAND] = "lines"};
    fprintf(script, " with %s lc rgb '#%s'", names[style], colour_of(look));
    if (style != CURVE_MARKS)
        fprintf(script, " lw 1.3 dt %zu", 1 + look / COLOURS % 5);
    if (style == CURVE_MARKS || style == CURVE_MARKED_LINE)
        fprintf(script, " pt %d ps 0.9", marks[look % COUNT_OF(marks)]);
    if (style == CURVE_ERROR_BARS)
        fputs(" pt 7 ps 0.5", script);
}

/* Gnuplot refuses an axis with no points, and cannot label one that only rounding spans. */
static void put_axis(FILE *script, char name, axis range)
{
    if (range.low > range.high)
        range.low = range.high = 1;
    if (range.is_log) {
        double low = floor(log10(range.low)), high = fmax(ceil(log10(range.high)), low + 1);
        fprintf(script, "set logscale %c\nset format %c '10^{%%T}'\nset %crange [1e%g:1e%g]\n",
                name, name, name, fmax(low, -307), fmin(fmax(high, -306), 308));
        /* Given only their spacing, gnuplot 6 puts no tics on an axis of one decade. */
        int stride = (int)ceil((high - low) / 7);
        fprintf(script, "unset m%ctics\nset %ctics (", name, name);
        int first = stride * (int)ceil(fmax(low, -307) / stride);
        for (int power = first; power == first || power <= fmin(high, 308); power += stride)
            fprintf(script, "%s1e%d", power > first ? ", " : "", power);
        fputs(")\n", script);
        return;
    }
    double size = fmax(fabs(range.low), fabs(range.high)), span = range.high - range.low;
    double margin = span <= 1e-11 * size + 1e-290 ? (size > 1e-290 ? 0.01 * size : 1)
                    : name == 'y'                 ? 0.05 * span
                                                  : 0;
    fprintf(script, "unset logscale %c\nset format %c '%%.13g'\nset %ctics autofreq\n", name, name,
            name);
    fprintf(script, "set %crange [%.17g:%.17g]\n", name, range.low - margin, range.high + margin);
}

static void put_points(figure *picture, size_t index)
{
    styled_curve *shown = &picture->curves[index];
    if (shown->style == CURVE_MARKS)
        curve_thin_marks(&shown->data, picture->x, picture->y);
    else
        curve_thin_line(&shown->data, picture->x);
    fprintf(picture->body, "$curve%zu << END\n", index);
    for (size_t i = 0; i < shown->data.count; i++) {
        point at = shown->data.points[i];
        fprintf(picture->body, "%.17g %.17g", at.x, at.y);
        if (shown->style == CURVE_ERROR_BARS || shown->style == CURVE_ERROR_BAND)
            fprintf(picture->body, " %.17g %.17g", fmax(at.y - at.error, picture->y.low),
                    at.y + at.error);
        fputc('\n', picture->body);
    }
    fputs("END\n", picture->body);
    free(shown->data.points);
}

static void close_panel(figure *picture)
{
    if (!picture->panel_is_open)
        return;
    for (size_t i = 0; i < picture->curve_count; i++)
        put_points(picture, i);
    put_axis(picture->body, 'x', picture->x);
    put_axis(picture->body, 'y', picture->y);
    fputs("plot NaN", picture->body);
    for (size_t i = 0; i < picture->curve_count; i++) {
        const styled_curve *shown = &picture->curves[i];
        if (shown->style == CURVE_ERROR_BAND)
            fprintf(picture->body,
                    ", $curve%zu using 1:3:4 with filledcurves fc rgb '#%s' "
                    "fs transparent solid 0.25 noborder",
                    i, colour_of(shown->look));
        /* Gnuplot's own error bars blank a disc about each mark, which hides a short bar. */
        if (shown->style == CURVE_ERROR_BARS)
            fprintf(picture->body,
                    ", $curve%zu using 1:3:(0):($4 - $3) with vectors nohead lw 1.3 lc rgb '#%s'",
                    i, colour_of(shown->look));
        fprintf(picture->body, ", $curve%zu using 1:2", i);
        put_style(picture->body, shown->look, shown->style);
    }
    fputc('\n', picture->body);
    picture->curve_count = 0;
    picture->panel_is_open = false;
}

void figure_panel(figure *picture, panel settings)
{
    close_panel(picture);
    fprintf(picture->body, "set origin %zu * wide, key_height + %zu * high\n",
            picture->panels % picture->columns,
            picture->rows - 1 - picture->panels / picture->columns);
    picture->panels++;
    set_text(picture->body, "title", settings.title);
    set_text(picture->body, "xlabel", settings.x_label);
    set_text(picture->body, "ylabel", settings.y_label);
    picture->x = (axis){INFINITY, -INFINITY, settings.log_x};
    picture->y = (axis){INFINITY, -INFINITY, settings.log_y};
    picture->panel_is_open = true;
}

static size_t key_index(figure *picture, const char *label, curve_style style)
{
    for (size_t i = 0; i < picture->key_count; i++)
        if (strcmp(picture->key[i].label, label) == 0)
            return i;
    if (picture->key_count == MOST_KEY_ENTRIES)
        return picture->curve_count;
    picture->key[picture->key_count] =
        (key_entry){text_of("%s", label), style == CURVE_ERROR_BARS ? CURVE_LINE : style};
    return picture->key_count++;
}

void figure_curve(figure *picture, const char *label, curve_style style)
{
    styled_curve next = {.style = style, .look = label ? key_index(picture, label, style) : 0};
    picture->curves = reallocate(picture->curves, picture->curve_count + 1, sizeof next);
    picture->curves[picture->curve_count++] = next;
}

static bool can_show(double value, axis along)
{
    return isfinite(value) && (!along.is_log || value > 0);
}

static void widen(axis *along, double value)
{
    along->low = fmin(along->low, value);
    along->high = fmax(along->high, value);
}

void figure_include(figure *picture, double x, double y)
{
    widen(&picture->x, x);
    widen(&picture->y, y);
}

void figure_uncertain_point(figure *picture, double x, double y, double error)
{
    if (!can_show(x, picture->x) || !can_show(y, picture->y))
        return;
    if (!isfinite(y + error) || !isfinite(y - error))
        error = 0;
    figure_include(picture, x, y + error);
    widen(&picture->y, picture->y.is_log ? fmax(y - error, y / 2) : y - error);
    curve_add(&picture->curves[picture->curve_count - 1].data, (point){x, y, error});
}

void figure_point(figure *picture, double x, double y)
{
    figure_uncertain_point(picture, x, y, 0);
}

/* Values of both signs get colours that are white at zero; others go from white to dark. */
static void put_palette(FILE *script, const colour_map *map)
{
    axis range = {INFINITY, -INFINITY, false};
    for (size_t i = 0; i < map->rows * map->columns; i++)
        if (isfinite(map->values[i]))
            widen(&range, map->values[i]);
    if (!(range.high - range.low > 1e-11 * fabs(range.high) + 1e-290))
        range = (axis){fmin(range.low, 0) - 1, fmax(range.high, 0) + 1, false};
    double size = fmax(-range.low, range.high);
    if (fmin(-range.low, range.high) > 0.01 * size)
        fprintf(script,
                "set cbrange [%.17g:%.17g]\nset palette defined (-1 '#08306b', -0.4 '#4292c6', "
                "0 'white', 0.4 '#e8742a', 1 '#7f1d04')\n",
                -size, size);
    else
        fprintf(script,
                "set cbrange [%.17g:%.17g]\nset palette defined (0 'white', 0.15 '#fdd49e', "
                "0.4 '#e8742a', 0.7 '#9c1c3a', 1 '#1b0c41')\n",
                range.low, range.high);
}

/* Returns the distance between two cells. */
static double put_map_axis(FILE *script, char name, double low, double high, size_t cells)
{
    double spacing = cells > 1 && high > low ? (high - low) / (double)(cells - 1) : 1;
    fprintf(script, "unset logscale %c\nset format %c '%%.13g'\nset %ctics autofreq\n", name, name,
            name);
    fprintf(script, "set %crange [%.17g:%.17g]\n", name, low - spacing / 2,
            low + spacing * ((double)cells - 0.5));
    return spacing;
}

/* Gnuplot cannot put an image on a log axis, so a linear axis shows the logarithm. Nor does it draw
 * a single row or column, so a second one is added outside the axes. */
void figure_map(figure *picture, const colour_map *map)
{
    FILE *script = picture->body;
    fputs("$map << END\n", script);
    for (size_t row = 0; row < map->rows || row < 2; row++) {
        for (size_t column = 0; column < map->columns || column < 2; column++)
            fprintf(script, "%.6g ",
                    row < map->rows && column < map->columns
                        ? map->values[row * map->columns + column]
                        : 0);
        fputc('\n', script);
    }
    fputs("END\n", script);
    bool is_log = picture->y.is_log;
    double y_low = is_log ? log10(map->y_low) : map->y_low;
    double y_high = is_log ? log10(map->y_high) : map->y_high;
    double dx = put_map_axis(script, 'x', map->x_low, map->x_high, map->columns);
    double dy = put_map_axis(script, 'y', y_low, y_high, map->rows);
    if (is_log)
        fprintf(script, "set format y '10^{%%g}'\n%s", y_high - y_low > 2 ? "set ytics 1\n" : "");
    put_palette(script, map);
    set_text(script, "cblabel", map->label);
    fputs("set format cb '%.4g'\nset cblabel offset 1.5, 0\n", script);
    fprintf(script,
            "plot $map matrix using (%.17g + %.17g * $1):(%.17g + %.17g * $2):3 with image\n",
            map->x_low, dx, y_low, dy);
    picture->panel_is_open = false;
    picture->has_map = true;
}

static void put_page(const figure *picture, FILE *script, const char *path)
{
    bool is_svg = has_suffix(path, ".svg");
    size_t width =
        picture->columns == 1 ? 1000 : (picture->columns == 2 ? 520 : 400) * picture->columns;
    size_t panels_height = picture->rows * (picture->rows == 1 ? 420 : 310);
    size_t per_row = width / KEY_ENTRY_WIDTH;
    size_t key_height = (picture->key_count + per_row - 1) / per_row * KEY_ROW_HEIGHT * 6 / 5 + 12;
    size_t height = TITLE_HEIGHT + panels_height + key_height;
    fputs("set encoding utf8\n", script);
    /* A pixel is 1/96 of an inch, and gnuplot's PDF would halve the font unless told otherwise. */
    if (has_suffix(path, ".pdf"))
        fprintf(script,
                "set terminal pdfcairo size %zu./96,%zu./96 font 'sans,11' fontscale 0.75 "
                "background 'white'\n",
                width, height);
    else
        fprintf(script, "set terminal %s size %zu,%zu font 'sans,%d' background 'white'\n",
                is_svg ? "svg" : "pngcairo", width, height, is_svg ? 14 : 11);
    fprintf(script, "key_height = %zu. / %zu\nwide = 1. / %zu\nhigh = %zu. / %zu\n", key_height,
            height, picture->columns, panels_height, height * picture->rows);
    fputs("set multiplot\nset size wide, high\nunset key\nset grid lc rgb '#dddddd' lt 1\n",
          script);
    if (picture->columns == 1)
        fputs(picture->has_map ? "set lmargin 16\nset rmargin at screen 0.85\n"
                               : "set lmargin 16\nset rmargin 4\n",
              script);
}

/* The title and the key are a last, empty plot over the whole page. */
static void put_title_and_key(const figure *picture, FILE *script)
{
    fputs("reset\nset origin 0, 0\nset size 1, 1\nunset border\nunset tics\n"
          "set margins 0, 0, 0, 0\nset label 1 at screen 0.5, screen 1 center offset 0, -1.1\n",
          script);
    set_text(script, "label 1", picture->title);
    fputs("set key at screen 0.5, screen 0.85 * key_height center top horizontal Left reverse "
          "noenhanced "
          "samplen 3 width 1\nplot [0:1] [0:1] NaN notitle",
          script);
    for (size_t i = 0; i < picture->key_count; i++) {
        fputs(", NaN", script);
        put_style(script, i, picture->key[i].style);
        fputs(" title ", script);
        gnuplot_quote(script, picture->key[i].label);
    }
    fputs("\nunset multiplot\n", script);
}

void figure_save(figure *picture, const char *path)
{
    flush_output();
    close_panel(picture);
    FILE *script = gnuplot_scratch();
    put_page(picture, script, path);
    if (gnuplot_copy(picture->body, script))
        fail("cannot write a temporary file for the plot: %s", strerror(errno));
    put_title_and_key(picture, script);
    gnuplot_draw(script, path);
    for (size_t i = 0; i < picture->key_count; i++)
        free(picture->key[i].label);
    free(picture->curves);
    free(picture->title);
    free(picture);
}
