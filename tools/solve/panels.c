#include "solve/panels.h"

#include <math.h>

#include "common/cells.h"

/* A panel of correlations shows this many lags, evenly spaced up to the longest. */
enum { LAGS_SHOWN = 4 };

/* A map of power shows this many decades below its peak. */
enum { DECADES_SHOWN = 6 };

const char *axis_label(const toda_column *quantity)
{
    return !*quantity->axis ? NULL : *quantity->axis == 'k' ? "k" : "n";
}

figure *figure_for(const char *title, size_t panels)
{
    size_t columns = panels <= 3 ? 1 : panels <= 6 ? 2 : 3;
    return figure_new(title, (panels + !panels + columns - 1) / columns, columns);
}

static void draw_profile(figure *page, const picture *drawing, row_span rows, size_t x, size_t y,
                         const char *x_label, const char *y_label)
{
    figure_panel(page, (panel){NULL, x_label, y_label, drawing->log_x, drawing->log_y});
    bool has_marks = rows.count <= MOST_MARKS, is_uncertain = has_errors(drawing, y);
    curve_style plain = has_marks ? CURVE_MARKED_LINE : CURVE_LINE;
    curve_style uncertain = has_marks ? CURVE_ERROR_BARS : CURVE_ERROR_BAND;
    draw_curve(page, drawing, rows, x, y, NULL, is_uncertain ? uncertain : plain);
    /* Keep the outer bars off the frame. */
    if (is_uncertain && has_marks && rows.count > 0 && !drawing->log_x && !drawing->log_y) {
        figure_include(page, rows.first[x] - 1, NAN);
        figure_include(page, row_at(rows, rows.count - 1)[x] + 1, NAN);
    }
}

static figure *draw_state(const picture *drawing, const char *title)
{
    figure *page = figure_new(title, 2, 1);
    for (size_t i = 0, y = 1; i < 2; i++, y += has_errors(drawing, y) ? 2 : 1)
        draw_profile(page, drawing, all_rows(drawing), 0, y, "n", drawing->columns[y].name);
    return page;
}

static void draw_observable(figure *page, const picture *drawing, size_t first, size_t count,
                            size_t stride)
{
    const toda_column *what = &drawing->columns[first];
    bool is_map = drawing->form == FORM_BY_SIZE
                      ? *what->axis == 'n' && count > MOST_CURVES && !drawing->draws_marks
                      : drawing->form == FORM_MAP && count > 1 && strcmp(what->axis, "bath") != 0;
    if (is_map) {
        draw_map(page, drawing, all_rows(drawing),
                 (map_plan){0, first, count, stride, (double)what->index,
                            (double)what->index + (double)count - 1, NULL, what->axis,
                            what->quantity});
        return;
    }
    char *title = count > MOST_CURVES ? text_of("the first %d of %zu", MOST_CURVES, count) : NULL;
    start_time_panel(page, drawing, title, what->quantity);
    free(title);
    curve_style style = drawing->draws_marks ? CURVE_MARKS
                        : stride > 1         ? CURVE_ERROR_BAND
                                             : CURVE_LINE;
    for (size_t i = 0, y = first; i < count && i < MOST_CURVES; i++, y += stride)
        draw_curve(page, drawing, all_rows(drawing), 0, y,
                   *what->axis ? drawing->columns[y].name : NULL, style);
}

static figure *draw_series(const picture *drawing, const char *title)
{
    size_t first = drawing->columns[1].kind == TODA_COLUMN_INTEGER ? 2 : 1, panels = 0, stride = 1;
    for (size_t column = first, count; column < drawing->width; column += count * stride, panels++)
        count = count_parts(drawing, column, &stride);
    figure *page = figure_new(title, panels, 1);
    for (size_t column = first, count; column < drawing->width; column += count * stride) {
        count = count_parts(drawing, column, &stride);
        draw_observable(page, drawing, column, count, stride);
    }
    return page;
}

static figure *draw_averages(const picture *drawing, const char *title)
{
    figure *page = figure_new(title, drawing->word_count, 1);
    for (row_span rest = all_rows(drawing); rest.count > 0;) {
        row_span rows = take_alike(&rest, 0, 1);
        const toda_column *word = &drawing->words[(size_t)*rows.first];
        draw_profile(page, drawing, rows, 1, 2, axis_label(word), word->name);
    }
    return page;
}

/* Correlations and spectra have a block of rows for each lag or frequency, with a row in it for
 * each index. These are the columns of both, and the blocks as long rows. */
typedef struct blocks {
    size_t level, index, mean;
    size_t size;
    row_span levels;
    const toda_column *word;
} blocks;

/* The correlations fade as they spread, so the colours would show only the first lags. */
static void scale_each_lag(const blocks *all, size_t width)
{
    for (size_t lag = 0; lag < all->levels.count; lag++) {
        double *means = row_at(all->levels, lag) + all->mean, largest = 0;
        for (size_t j = 0; j < all->size; j++)
            largest = fmax(largest, fabs(means[j * width]));
        for (size_t j = 0; j < all->size && largest > 0; j++)
            means[j * width] /= largest;
    }
}

/* Returns the power of ten that the decades are counted from. */
static double count_decades(row_span rows, size_t mean)
{
    double peak = 0;
    for (size_t i = 0; i < rows.count; i++)
        peak = fmax(peak, row_at(rows, i)[mean]);
    double least = peak > 0 ? round(log10(peak)) - DECADES_SHOWN : 0;
    for (size_t i = 0; i < rows.count; i++)
        row_at(rows, i)[mean] = fmax(log10(row_at(rows, i)[mean]) - least, 0);
    return least;
}

static void draw_blocks_as_map(figure *page, const picture *drawing, row_span rows,
                               const blocks *all, const char *title)
{
    char *label = NULL;
    if (drawing->table == TODA_TABLE_CORRELATIONS) {
        scale_each_lag(all, rows.width);
        label = text_of("%s over its peak at each t", all->word->name);
    } else {
        label = text_of("power of %s, in decades above 1e%g", all->word->name,
                        count_decades(rows, all->mean));
    }
    draw_map(page, drawing, all->levels,
             (map_plan){all->level, all->mean, all->size, rows.width, rows.first[all->index],
                        row_at(rows, all->size - 1)[all->index], title,
                        drawing->columns[all->index].name, label});
    free(label);
}

/* Lag 0 is left out: its spike at n = 0 would dwarf the rest. */
static void draw_lags(figure *page, const picture *drawing, const blocks *all, const char *title)
{
    figure_panel(page, (panel){title, "n", all->word->name, drawing->log_x, drawing->log_y});
    for (size_t i = 1, shown = 0; i <= LAGS_SHOWN; i++) {
        size_t lag = (all->levels.count - 1) * i / LAGS_SHOWN;
        if (lag == shown)
            continue;
        shown = lag;
        row_span block = {row_at(all->levels, lag), all->size, drawing->width};
        char *label = text_of("t = %s", plain_number(block.first[all->level]).text);
        draw_curve(page, drawing, block, all->index, all->mean, label, CURVE_ERROR_BAND);
        free(label);
    }
}

static void draw_each_index(figure *page, const picture *drawing, const blocks *all,
                            const char *title)
{
    if (drawing->table == TODA_TABLE_CORRELATIONS)
        start_time_panel(page, drawing, title, all->word->name);
    else
        figure_panel(page, (panel){title, "omega", all->word->name, drawing->log_x,
                                   drawing->log_y || !drawing->axes_are_given});
    for (size_t i = 0; i < all->size && i < MOST_CURVES; i++) {
        row_span rows = all->levels;
        rows.first += i * drawing->width;
        char *label = text_of("%s = %g", axis_label(all->word) ? axis_label(all->word) : "",
                              rows.first[all->index]);
        draw_curve(page, drawing, rows, all->level, all->mean, all->size > 1 ? label : NULL,
                   CURVE_ERROR_BAND);
        free(label);
    }
}

void draw_word(figure *page, const picture *drawing, row_span rows, const char *title)
{
    bool is_spectrum = drawing->table == TODA_TABLE_POWER_SPECTRUM;
    size_t first = drawing->scanned;
    blocks all = {.level = first + is_spectrum,
                  .index = first + !is_spectrum,
                  .mean = first + 3,
                  .word = &drawing->words[(size_t)rows.first[first + 2]]};
    row_span rest = rows;
    all.size = take_alike(&rest, all.level, 1).count;
    all.levels = (row_span){rows.first, rows.count / all.size, all.size * rows.width};
    bool is_by_site = *all.word->axis == 'n' && all.size > 1;
    if (all.size > 1 &&
        (is_spectrum ? is_by_site || all.size > MOST_CURVES : drawing->form == FORM_MAP))
        draw_blocks_as_map(page, drawing, rows, &all, title);
    else if (is_by_site)
        draw_lags(page, drawing, &all, title);
    else
        draw_each_index(page, drawing, &all, title);
}

figure *draw_table(const picture *drawing, const char *title)
{
    if (drawing->table == TODA_TABLE_STATE)
        return draw_state(drawing, title);
    if (drawing->table == TODA_TABLE_SERIES)
        return draw_series(drawing, title);
    if (drawing->table == TODA_TABLE_AVERAGES)
        return draw_averages(drawing, title);
    figure *page = figure_for(title, drawing->word_count);
    for (row_span rest = all_rows(drawing); rest.count > 0;)
        draw_word(page, drawing, take_alike(&rest, 2, 1), NULL);
    return page;
}
