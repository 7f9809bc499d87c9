#include <math.h>
#include <stdlib.h>

#include "bench/sweep.h"
#include "common/cells.h"
#include "common/figure.h"
#include "common/report.h"

#define SMALLEST_TAIL_ERROR 1e-20

static int ascending(const void *left, const void *right)
{
    double x = *(const double *)left, y = *(const double *)right;
    return (x > y) - (x < y);
}

static const char *measure_of(const sweep *grid, run_key key, size_t region)
{
    for (key.method = 0; key.method < grid->methods.count; key.method++)
        for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++)
            if (sweep_cell(grid, sweep_result(grid, key), 2 * region)->absolute)
                return "absolute error of a";
    return "relative error of a";
}

/* `axis` is FIGURE_DT, FIGURE_TIME or FIGURE_FORCES. An adaptive run with no bound has its mean
 * step. */
static double abscissa(const sweep *grid, run_key key, sweep_figure axis)
{
    const run_result *result = sweep_result(grid, key);
    if (axis != FIGURE_DT)
        return axis == FIGURE_TIME ? result->seconds : (double)result->score.forces;
    return sweep_dt(grid, key) > 0
               ? sweep_dt(grid, key)
               : fabs(grid->times.items[key.time]) / (double)result->score.steps;
}

typedef struct point {
    double setting; /* The step or the tolerance. It is first, for ascending(). */
    double x, y;
} point;

static void draw_method(figure *picture, const sweep *grid, run_key key, size_t region,
                        sweep_figure axis)
{
    point *points = allocate(sweep_settings(grid), sizeof *points);
    size_t count = 0;
    for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++) {
        const run_result *result = sweep_result(grid, key);
        if (result->state == RUN_SCORED)
            points[count++] = (point){
                sweep_dt(grid, key) + sweep_tolerance(grid, key), abscissa(grid, key, axis),
                grid->figure == FIGURE_ENERGY ? result->score.energy_error
                                              : sweep_cell(grid, result, 2 * region)->error};
    }
    qsort(points, count, sizeof *points, ascending);
    figure_curve(picture, grid->methods.items[key.method]->name, CURVE_MARKED_LINE);
    for (size_t i = 0; i < count; i++)
        figure_point(picture, points[i].x, points[i].y);
    free(points);
}

/* `part` is a region of the list. The energy has none, and its two parts are two kinds of cost. */
static void draw_errors(figure *picture, const sweep *grid, run_key key, size_t part)
{
    bool of_energy = grid->figure == FIGURE_ENERGY;
    sweep_figure axis = !of_energy ? grid->figure : part ? FIGURE_TIME : FIGURE_FORCES;
    char *title = text_of("%s%s%s, T = %s", grid->data.items[key.data], of_energy ? "" : ", ",
                          of_energy ? "" : toda_region_name(grid->regions.items[part]),
                          plain_number(grid->times.items[key.time]).text);
    const char *cost = axis == FIGURE_DT     ? "dt"
                       : axis == FIGURE_TIME ? "seconds"
                                             : "force evaluations";
    const char *measure = of_energy ? "relative error of the energy" : measure_of(grid, key, part);
    figure_panel(picture, (panel){title, cost, measure, true, true});
    free(title);
    for (key.method = 0; key.method < grid->methods.count; key.method++)
        draw_method(picture, grid, key, part, axis);
}

static void draw_growth(figure *picture, const sweep *grid, run_key key, size_t region)
{
    if (!sweep_has_run(grid, key))
        return;
    const char *name = grid->methods.items[key.method]->name;
    char *setting = sweep_setting_name(grid, key), *label = text_of("%s, %s", name, setting);
    figure_curve(picture, sweep_settings(grid) == 1 ? name : label, CURVE_MARKED_LINE);
    free(label);
    free(setting);
    for (key.time = 0; key.time < grid->times.count; key.time++)
        figure_point(picture, fabs(grid->times.items[key.time]),
                     sweep_cell(grid, sweep_result(grid, key), 2 * region)->error);
}

static void plot_growth(const sweep *grid)
{
    size_t columns = grid->data.count > 1 ? grid->data.count : grid->regions.count;
    figure *picture = figure_new("Growth of the error",
                                 grid->regions.count * grid->data.count / columns, columns);
    run_key key = {.time = grid->times.count - 1};
    for (size_t region = 0; region < grid->regions.count; region++)
        for (key.data = 0; key.data < grid->data.count; key.data++) {
            char *title = text_of("%s, %s", grid->data.items[key.data],
                                  toda_region_name(grid->regions.items[region]));
            figure_panel(picture, (panel){title, "t", measure_of(grid, key, region), true, true});
            free(title);
            for (key.method = 0; key.method < grid->methods.count; key.method++)
                for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++)
                    draw_growth(picture, grid, key, region);
        }
    figure_save(picture, grid->plot);
}

void sweep_plot(const sweep *grid)
{
    if (grid->figure == FIGURE_GROWTH) {
        plot_growth(grid);
        return;
    }
    static const char *const titles[] = {[FIGURE_DT] = "Error against the step",
                                         [FIGURE_TIME] = "Error against run time",
                                         [FIGURE_FORCES] = "Error against force evaluations",
                                         [FIGURE_ENERGY] = "Error of the energy against cost"};
    size_t parts = grid->figure == FIGURE_ENERGY ? 2 : grid->regions.count;
    size_t columns = grid->data.count > 1 ? grid->data.count : parts;
    figure *picture = figure_new(titles[grid->figure],
                                 grid->times.count * parts * grid->data.count / columns, columns);
    run_key key = {0};
    for (key.time = 0; key.time < grid->times.count; key.time++)
        for (size_t part = 0; part < parts; part++)
            for (key.data = 0; key.data < grid->data.count; key.data++)
                draw_errors(picture, grid, key, part);
    figure_save(picture, grid->plot);
}

static void draw_site_errors(figure *picture, const toda_lattice *state,
                             const toda_reference *reference, toda_region region)
{
    int64_t first = 0;
    size_t count = 0, solved = 0;
    toda_reference_region(reference, region, &first, &count, &solved);
    if (!state || solved == 0)
        return;
    if (region != TODA_REGION_SOLITON_RIGHT)
        first += (int64_t)(count - solved);
    double *errors = allocate(solved, sizeof *errors), *truth = allocate(solved, sizeof *truth);
    toda_error error;
    require(toda_reference_get(reference, first, solved, truth, NULL, NULL, &error), &error);
    require(toda_lattice_get(state, TODA_VIEW_DEVIATION, first, solved, errors, NULL, &error),
            &error);
    for (size_t i = 0; i < solved; i++)
        errors[i] = fabs(errors[i] - truth[i]);
    /* The far tail would stretch the axis over dozens of empty decades. */
    size_t tail = 0;
    while (tail + 1 < solved && errors[tail] < SMALLEST_TAIL_ERROR)
        tail++;
    while (tail + 1 < solved && errors[solved - 1] < SMALLEST_TAIL_ERROR)
        solved--;
    for (int is_sorted = 0; is_sorted <= 1; is_sorted++) {
        if (is_sorted)
            qsort(errors + tail, solved - tail, sizeof *errors, ascending);
        figure_curve(picture, is_sorted ? "sorted" : "by site", CURVE_MARKS);
        for (size_t i = tail; i < solved; i++)
            figure_point(picture, (double)(first + (int64_t)i), errors[i]);
    }
    free(errors);
    free(truth);
}

void sweep_plot_sites(const sweep *grid, toda_lattice *const *states,
                      toda_reference *const *references)
{
    size_t rows = 0;
    for (size_t run = 0; run < grid->count; run++)
        rows += sweep_has_run(grid, sweep_key(grid, run));
    figure *picture = figure_new("Errors by site", rows, grid->regions.count);
    for (size_t run = 0; run < grid->count; run++) {
        run_key key = sweep_key(grid, run);
        if (!sweep_has_run(grid, key))
            continue;
        char *name = sweep_run_name(grid, key);
        for (size_t i = 0; i < grid->regions.count; i++) {
            toda_region region = grid->regions.items[i];
            char *where = text_of("n (%s region)", toda_region_name(region));
            figure_panel(picture, (panel){name, where, "absolute error of a", false, true});
            draw_site_errors(picture, states[run], references[sweep_reference_index(grid, key)],
                             region);
            free(where);
        }
        free(name);
    }
    figure_save(picture, grid->plot);
}
