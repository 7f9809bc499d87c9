/* The table and the picture of --average. */
#include "common/warnings.h"
#include "solve/measurements.h"

/* The library takes a custom quantity's `first` for its first index, but there it names the kind.
 */
static int64_t index_of(const measurement *item, const toda_statistics *table, size_t column)
{
    return item->request.quantity == TODA_QUANTITY_CUSTOM ? (int64_t)column + 1
                                                          : toda_statistics_index(table, column);
}

void averages_print(const measurement_list *list, toda_statistics *const *tables, output *out)
{
    for (size_t i = 0; i < list->count; i++) {
        estimates row = estimates_new(tables[i]);
        if (row.rows > 0)
            estimates_read(&row, tables[i], 0);
        for (size_t column = 0; column < row.columns; column++) {
            output_word(out, list->items[i].name, i);
            output_integer(out, index_of(&list->items[i], tables[i], column));
            output_number(out, row.means[column]);
            output_number(out, row.errors[column]);
            output_end_row(out);
        }
        warnings_print(toda_statistics_warnings(tables[i]), list->items[i].name);
        estimates_free(&row);
    }
}

static void draw_average(figure *picture, const plot_request *plot, const measurement *item,
                         const toda_statistics *table)
{
    estimates row = estimates_new(table);
    if (row.rows > 0)
        estimates_read(&row, table, 0);
    trace points = {.width = 2};
    for (size_t column = 0; column < row.columns; column++)
        trace_add(&points, (double[]){(double)index_of(item, table, column), row.means[column]},
                  (double[]){0, row.errors[column]});
    const char *x_label = item->index >= BY_MODE ? "k" : item->index == ONE_VALUE ? NULL : "n";
    draw_profile(picture, plot, &points, 1, x_label, item->name);
    trace_free(&points);
    estimates_free(&row);
}

void averages_draw(const measurement_list *list, toda_statistics *const *tables,
                   const plot_request *plot, const char *title)
{
    figure *picture = figure_new(title, list->count, 1);
    for (size_t i = 0; i < list->count; i++)
        draw_average(picture, plot, &list->items[i], tables[i]);
    figure_save(picture, plot->path);
}
