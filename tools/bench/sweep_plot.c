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

typedef struct step_entry {
    double dt; /* First, for ascending(). */
    size_t index;
} step_entry;

static bool is_absolute(const sweep *grid, run_key key, size_t region)
{
    for (key.method = 0; key.method < grid->methods.count; key.method++)
        for (key.dt = 0; key.dt < grid->dts.count; key.dt++)
            if (sweep_result(grid, key)->score.cells[2 * region].absolute)
                return true;
    return false;
}

static void draw_errors(figure *picture, const sweep *grid, run_key key, size_t region,
                        const step_entry *steps)
{
    bool against_dt = grid->figure == FIGURE_DT;
    char *title = text_of("%s, %s, T = %s", grid->data.items[key.data],
                          toda_region_name(sweep_region(grid, region)),
                          plain_number(grid->times.items[key.time]).text);
    const char *measure =
        is_absolute(grid, key, region) ? "absolute error of a" : "relative error of a";
    figure_panel(picture, (panel){title, against_dt ? "dt" : "seconds", measure, true, true});
    free(title);
    for (key.method = 0; key.method < grid->methods.count; key.method++) {
        figure_curve(picture, grid->methods.items[key.method]->name, CURVE_MARKED_LINE);
        for (size_t i = 0; i < grid->dts.count; i++) {
            key.dt = steps[i].index;
            const run_result *result = sweep_result(grid, key);
            if (result->state == RUN_SCORED)
                figure_point(picture, against_dt ? sweep_dt(grid, key) : result->seconds,
                             result->score.cells[2 * region].error);
        }
    }
}

void sweep_plot(const sweep *grid)
{
    step_entry *steps = allocate(grid->dts.count, sizeof *steps);
    for (size_t i = 0; i < grid->dts.count; i++)
        steps[i] = (step_entry){grid->dts.items[i], i};
    qsort(steps, grid->dts.count, sizeof *steps, ascending);
    size_t regions = sweep_regions(grid);
    size_t columns = grid->data.count > 1 ? grid->data.count : regions;
    figure *picture =
        figure_new(grid->figure == FIGURE_DT ? "Error against the step" : "Error against run time",
                   grid->times.count * regions * grid->data.count / columns, columns);
    run_key key = {0};
    for (key.time = 0; key.time < grid->times.count; key.time++)
        for (size_t region = 0; region < regions; region++)
            for (key.data = 0; key.data < grid->data.count; key.data++)
                draw_errors(picture, grid, key, region, steps);
    free(steps);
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
    figure *picture = figure_new("Errors by site", grid->count, sweep_regions(grid));
    for (size_t run = 0; run < grid->count; run++) {
        run_key key = sweep_key(grid, run);
        char *name = sweep_run_name(grid, key);
        for (size_t i = 0; i < sweep_regions(grid); i++) {
            toda_region region = sweep_region(grid, i);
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
