#include "solve/series.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/figure.h"
#include "common/report.h"

enum { MOST_CURVES = 14 };

bool series_needs_tangent(void)
{
    word_list items = flag_words("observe", NULL);
    for (size_t i = 0; i < items.count; i++)
        if (strcmp(items.items[i], "lyapunov") == 0)
            return true;
    return false;
}

series series_from_flags(const toda_lattice *lattice, const toda_stepper *stepper)
{
    if (strcmp(flag_text("observe", "none"), "none") == 0)
        return (series){0};
    word_list items = flag_words("observe", NULL);
    series table = {items.count, flags_allocate(items.count, sizeof(observable)), .width = 1};
    for (size_t i = 0; i < items.count; i++) {
        table.observables[i] = observable_parse(items.items[i], lattice);
        table.width += table.observables[i].indices.count;
        for (size_t j = 0; j < i; j++)
            if (table.observables[j].kind == table.observables[i].kind)
                fail_usage("--observe lists %s twice", observable_name(table.observables[i].kind));
    }
    flag_require("every", "--observe");
    table.interval = flag_number("every", POSITIVE, 0);
    double *row = allocate(table.width, sizeof *row);
    toda_error error;
    require(series_measure(&table, lattice, stepper, row, &error), &error);
    free(row);
    return table;
}

toda_status series_measure(series *table, const toda_lattice *lattice, const toda_stepper *stepper,
                           double *row, toda_error *error)
{
    table->instruments.lattice = lattice;
    table->instruments.stepper = stepper;
    *row++ = toda_lattice_time(lattice);
    toda_status status = TODA_OK;
    for (size_t i = 0; i < table->count && status == TODA_OK; i++) {
        status = observable_measure(&table->observables[i], &table->instruments, row, error);
        row += table->observables[i].indices.count;
    }
    return status;
}

static char *column_name(const observable *what, size_t index)
{
    return what->is_indexed
               ? text_of("%s%" PRId64, what->column, what->indices.first + (int64_t)index)
               : text_of("%s", what->column);
}

void series_print_header(const series *table, const char *second)
{
    printf("t%s", second);
    for (size_t i = 0; i < table->count; i++) {
        for (size_t j = 0; j < table->observables[i].indices.count; j++) {
            char *name = column_name(&table->observables[i], j);
            printf(",%s", name);
            free(name);
        }
    }
    putchar('\n');
}

void series_print_row(const series *table, const double *row, const char *second)
{
    printf("%s%s", plain_number(row[0]).text, second);
    for (size_t i = 1; i < table->width; i++)
        put_next_number(stdout, row[i]);
    putchar('\n');
    if (ferror(stdout))
        flush_output();
}

void series_keep(series *table, const double *row)
{
    size_t rows = table->kept_rows++, row_size = table->width * sizeof *row;
    bool is_full = (rows & (rows - 1)) == 0;
    if (is_full)
        table->kept = reallocate(table->kept, rows ? 2 * rows : 1, row_size);
    memcpy(table->kept + rows * table->width, row, row_size);
}

static void draw_observable(figure *picture, const series *table, const observable *what,
                            size_t first_column)
{
    size_t count = what->indices.count;
    char *title = count > MOST_CURVES ? text_of("the first %d of %zu", MOST_CURVES, count) : NULL;
    figure_panel(picture, (panel){title, "t", observable_name(what->kind), false, false});
    free(title);
    for (size_t i = 0; i < count && i < MOST_CURVES; i++) {
        char *name = column_name(what, i);
        figure_curve(picture, what->is_indexed ? name : NULL, CURVE_LINE);
        free(name);
        for (size_t row = 0; row < table->kept_rows; row++) {
            const double *values = table->kept + row * table->width;
            figure_point(picture, values[0], values[first_column + i]);
        }
    }
}

void series_plot(const series *table, const char *path, const char *title)
{
    figure *picture = figure_new(title, table->count, 1);
    size_t column = 1;
    for (size_t i = 0; i < table->count; i++) {
        draw_observable(picture, table, &table->observables[i], column);
        column += table->observables[i].indices.count;
    }
    figure_save(picture, path);
}

void series_free(series *table)
{
    toda_modes_free(table->instruments.modes);
    free(table->kept);
}
