/* The picture of each kind of result. */
#include <math.h>
#include <stdlib.h>

#include "common/cells.h"
#include "common/report.h"
#include "solve/results.h"

/* More curves than this cannot be told apart. */
enum { MOST_CURVES = 14 };

static void draw_observable(figure *picture, const results *all, const observable *what,
                            size_t first_column)
{
    size_t count = what->indices.count;
    bool is_by_site = what->kind->index == BY_SITE || what->kind->index == BY_BOND;
    bool is_map = all->plot.form == FORM_BY_SIZE
                      ? is_by_site && count > MOST_CURVES && !all->draws_marks
                      : all->plot.form == FORM_MAP && count > 1 && !what->baths;
    if (is_map) {
        draw_map(picture, &all->plot, &all->kept,
                 (column_block){first_column, count, what->indices.first, is_by_site ? "n" : "k",
                                what->kind->name});
        return;
    }
    char *title = count > MOST_CURVES ? text_of("the first %d of %zu", MOST_CURVES, count) : NULL;
    start_time_panel(picture, &all->plot, title, what->kind->name);
    free(title);
    curve_style style = all->draws_marks ? CURVE_MARKS
                        : all->is_mean   ? CURVE_ERROR_BAND
                                         : CURVE_LINE;
    for (size_t i = 0; i < count && i < MOST_CURVES; i++) {
        column_name name = observable_column(what, i);
        draw_curve(picture, &all->kept, first_column + i,
                   what->kind->index == ONE_VALUE ? NULL : name.text, style);
    }
}

static void draw_series(const results *all, const char *title)
{
    figure *picture = figure_new(title, all->observed.count, 1);
    size_t column = 1;
    for (size_t i = 0; i < all->observed.count; i++) {
        draw_observable(picture, all, &all->observed.items[i], column);
        column += all->observed.items[i].indices.count;
    }
    figure_save(picture, all->plot.path);
}

static void draw_state(const results *all, const char *title, double time)
{
    char *timed = isnan(time) ? text_of("%s, at the event", title)
                              : text_of("%s, t = %s", title, plain_number(time).text);
    figure *picture = figure_new(timed, 2, 1);
    free(timed);
    for (int i = 0; i < 2; i++)
        draw_profile(picture, &all->plot, &all->kept, 1 + (size_t)i, "n",
                     view_variable(all->state.view, i));
    figure_save(picture, all->plot.path);
}

void results_draw(const results *all, const char *name, double time)
{
    char *title = all->members > 0 && !all->draws_marks
                      ? text_of("%s, mean of %zu members", name, all->members)
                      : text_of("%s", name);
    if (all->kind == RESULT_STATE)
        draw_state(all, title, time);
    else if (all->kind == RESULT_SERIES)
        draw_series(all, title);
    else if (all->measured.are_correlations)
        correlations_draw(&all->measured, all->tables, &all->plot, title);
    else
        averages_draw(&all->measured, all->tables, &all->plot, title);
    free(title);
}
