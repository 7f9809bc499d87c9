#include "common/figure.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/flags.h"
#include "common/gnuplot.h"
#include "common/report.h"

enum { KEY_ENTRY_WIDTH = 150, KEY_ROW_HEIGHT = 22, TITLE_HEIGHT = 36, MOST_KEY_ENTRIES = 48 };

typedef struct key_entry {
    char *label;
    curve_style style;
} key_entry;

/* The extent of one axis. */
typedef struct extent {
    double low, high;
} extent;

struct figure {
    char *title;
    size_t rows, columns, panels, curves;
    FILE *body;    /* The panels so far. */
    FILE *command; /* The open panel's plot command; NULL if none is open. */
    panel settings;
    extent x, y;
    bool curve_is_open;
    key_entry key[MOST_KEY_ENTRIES];
    size_t key_count;
};

static bool ends_with(const char *path, const char *suffix)
{
    size_t length = strlen(path), suffix_length = strlen(suffix);
    return length >= suffix_length && strcasecmp(path + length - suffix_length, suffix) == 0;
}

const char *figure_path_from_flags(void)
{
    const char *path = flag_text("plot", NULL);
    if (path && !ends_with(path, ".png") && !ends_with(path, ".svg"))
        fail_usage("--plot: '%s' must end in .png or .svg", path);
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

static void put_style(FILE *script, size_t index, curve_style style)
{
    /* Okabe and Ito's palette, without its yellow. */
    static const char *const colours[] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                          "E69F00", "56B4E9", "000000"};
    static const int marks[] = {2, 8, 4, 6, 1, 10, 12, 7, 5, 9, 11, 13, 3};
    fprintf(script, " with %s lc rgb '#%s'",
            style == CURVE_LINE    ? "lines"
            : style == CURVE_MARKS ? "points"
                                   : "linespoints",
            colours[index % COUNT_OF(colours)]);
    if (style != CURVE_MARKS)
        fprintf(script, " lw 1.3 dt %zu", 1 + index / COUNT_OF(colours) % 5);
    if (style != CURVE_LINE)
        fprintf(script, " pt %d ps 0.9", marks[index % COUNT_OF(marks)]);
}

/* Gnuplot refuses an axis with no points, and cannot label one that only rounding spans. */
static void put_axis(FILE *script, char axis, extent range, bool is_log)
{
    if (range.low > range.high)
        range = (extent){1, 1};
    if (is_log) {
        double low = floor(log10(range.low)), high = fmax(ceil(log10(range.high)), low + 1);
        fprintf(script, "set logscale %c\nset format %c '10^{%%T}'\nset %crange [1e%g:1e%g]\n",
                axis, axis, axis, fmax(low, -307), fmin(fmax(high, -306), 308));
        fprintf(script, "set %ctics 1e%g\nunset m%ctics\n", axis, ceil((high - low) / 7), axis);
        return;
    }
    double size = fmax(fabs(range.low), fabs(range.high)), span = range.high - range.low;
    double margin = span <= 1e-11 * size + 1e-290 ? (size > 1e-290 ? 0.01 * size : 1)
                    : axis == 'y'                 ? 0.05 * span
                                                  : 0;
    fprintf(script, "unset logscale %c\nset format %c '%%.13g'\nset %ctics autofreq\n", axis, axis,
            axis);
    fprintf(script, "set %crange [%.17g:%.17g]\n", axis, range.low - margin, range.high + margin);
}

static void close_curve(figure *picture)
{
    if (picture->curve_is_open)
        fputs("END\n", picture->body);
    picture->curve_is_open = false;
}

static void append(FILE *from, FILE *to)
{
    if (gnuplot_copy(from, to))
        fail("cannot write a temporary file for the plot: %s", strerror(errno));
}

static void close_panel(figure *picture)
{
    if (!picture->command)
        return;
    close_curve(picture);
    put_axis(picture->body, 'x', picture->x, picture->settings.log_x);
    put_axis(picture->body, 'y', picture->y, picture->settings.log_y);
    fputc('\n', picture->command);
    append(picture->command, picture->body);
    picture->command = NULL;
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
    picture->settings = settings;
    picture->x = picture->y = (extent){INFINITY, -INFINITY};
    picture->command = gnuplot_scratch();
    fputs("plot NaN", picture->command);
}

static size_t key_index(figure *picture, const char *label, curve_style style)
{
    for (size_t i = 0; i < picture->key_count; i++)
        if (strcmp(picture->key[i].label, label) == 0)
            return i;
    if (picture->key_count == MOST_KEY_ENTRIES)
        return picture->curves;
    picture->key[picture->key_count] = (key_entry){text_of("%s", label), style};
    return picture->key_count++;
}

void figure_curve(figure *picture, const char *label, curve_style style)
{
    close_curve(picture);
    fprintf(picture->command, ", $curve%zu", picture->curves);
    put_style(picture->command, label ? key_index(picture, label, style) : 0, style);
    fprintf(picture->body, "$curve%zu << END\n", picture->curves++);
    picture->curve_is_open = true;
}

static bool can_show(double value, bool is_log)
{
    return isfinite(value) && (!is_log || value > 0);
}

void figure_include(figure *picture, double x, double y)
{
    picture->x = (extent){fmin(picture->x.low, x), fmax(picture->x.high, x)};
    picture->y = (extent){fmin(picture->y.low, y), fmax(picture->y.high, y)};
}

void figure_point(figure *picture, double x, double y)
{
    if (!can_show(x, picture->settings.log_x) || !can_show(y, picture->settings.log_y))
        return;
    figure_include(picture, x, y);
    fprintf(picture->body, "%.17g %.17g\n", x, y);
}

static void put_page(const figure *picture, FILE *script, bool is_svg)
{
    size_t width =
        picture->columns == 1 ? 1000 : (picture->columns == 2 ? 520 : 400) * picture->columns;
    size_t panels_height = picture->rows * (picture->rows == 1 ? 420 : 310);
    size_t per_row = width / KEY_ENTRY_WIDTH;
    size_t key_height = (picture->key_count + per_row - 1) / per_row * KEY_ROW_HEIGHT * 6 / 5 + 12;
    size_t height = TITLE_HEIGHT + panels_height + key_height;
    fputs("set encoding utf8\n", script);
    fprintf(script, "set terminal %s size %zu,%zu font 'sans,%d' background 'white'\n",
            is_svg ? "svg" : "pngcairo", width, height, is_svg ? 14 : 11);
    fprintf(script, "key_height = %zu. / %zu\nwide = 1. / %zu\nhigh = %zu. / %zu\n", key_height,
            height, picture->columns, panels_height, height * picture->rows);
    fputs("set multiplot\nset size wide, high\nunset key\nset grid lc rgb '#dddddd' lt 1\n",
          script);
    if (picture->columns == 1)
        fputs("set lmargin 16\nset rmargin 4\n", script);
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
    put_page(picture, script, ends_with(path, ".svg"));
    append(picture->body, script);
    put_title_and_key(picture, script);
    gnuplot_draw(script, path);
    for (size_t i = 0; i < picture->key_count; i++)
        free(picture->key[i].label);
    free(picture->title);
    free(picture);
}
