#include "bench/sweep.h"

#include <math.h>
#include <stdlib.h>

#include "common/cells.h"
#include "common/figure.h"
#include "common/report.h"

enum { MOST_RUNS = 1000000 };

static const char *convention_name(int index)
{
    return toda_convention_name((toda_convention)index);
}

static const char *format_name(int index)
{
    return (const char *[]){"table", "csv", NULL}[index];
}

static const char *figure_name(int index)
{
    return (const char *[]){"dt", "time", "sites", "growth", "forces", "energy", NULL}[index];
}

/* Only `growth` means something without a picture: it adds to the table. */
static void read_figure(sweep *grid)
{
    grid->plot = figure_path_from_flags();
    bool is_about_steps = grid->dts.count > 1 && !grid->tolerances.count && !grid->shows_cost;
    grid->figure =
        (sweep_figure)flag_choice("figure", figure_name, is_about_steps ? FIGURE_DT : FIGURE_TIME);
    if (!grid->plot && flag_given("figure") && grid->figure != FIGURE_GROWTH)
        fail_usage("--figure %s needs --plot", figure_name((int)grid->figure));
}

void sweep_read_flags(sweep *grid)
{
    grid->convention =
        (toda_convention)flag_choice("convention", convention_name, (int)grid->convention);
    grid->format = (sweep_format)flag_choice("format", format_name, FORMAT_TABLE);
    grid->threads = threads_from_flags();
    grid->regions = grid->is_finite
                        ? (region_list){1, {TODA_REGION_CHAIN}}
                        : (region_list){2, {TODA_REGION_SOLITON, TODA_REGION_DISPERSIVE}};
    read_figure(grid);
}

static const char *solver_name(int index)
{
    return toda_solver_name((toda_solver)index);
}

static const char *region_name(int index)
{
    return toda_region_name((toda_region)index);
}

void sweep_read_truth(sweep *grid)
{
    word_list names = flag_word_set("regions", NULL);
    if (names.count)
        grid->regions.count = 0;
    for (size_t i = 0; i < names.count; i++) {
        toda_region region = (toda_region)parse_choice("regions", names.items[i], region_name);
        if (region != TODA_REGION_WHOLE && grid->is_finite != (region == TODA_REGION_CHAIN))
            fail_usage("--regions: %s has no region '%s'; use whole",
                       grid->is_finite ? "a finite chain" : "the infinite lattice", names.items[i]);
        grid->regions.items[grid->regions.count++] = region;
    }
    grid->solver = (toda_solver)flag_choice("reference", solver_name, TODA_SOLVER_QUICKEST);
}

static size_t count_panels(const sweep *grid)
{
    if (grid->figure == FIGURE_SITES)
        return grid->regions.count * grid->count;
    return (grid->figure == FIGURE_ENERGY ? 2 : grid->regions.count) * grid->data.count *
           (grid->figure == FIGURE_GROWTH ? 1 : grid->times.count);
}

void sweep_prepare(sweep *grid)
{
    double count = (double)grid->data.count * (double)grid->methods.count *
                   (double)grid->times.count * (double)sweep_settings(grid);
    if (count > MOST_RUNS)
        fail_usage("%.0f runs is past the limit of %d", count, MOST_RUNS);
    grid->count = (size_t)count;
    grid->results = flags_allocate(grid->count, sizeof *grid->results);
    size_t panels = count_panels(grid);
    if (grid->plot && panels > MOST_PANELS)
        fail_usage("this figure would have %zu panels, and the limit is %d; list fewer runs",
                   panels, MOST_PANELS);
}

const toda_cell *sweep_cell(const sweep *grid, const run_result *result, size_t cell)
{
    return &result->score.by_region[2 * (size_t)grid->regions.items[cell / 2] + cell % 2];
}

bool sweep_has_region(const sweep *grid, const run_result *result, size_t region)
{
    return result->score.regions >> grid->regions.items[region] & 1;
}

run_key sweep_key(const sweep *grid, size_t run)
{
    run_key key = {.time = run % grid->times.count};
    run /= grid->times.count;
    key.method = run % grid->methods.count;
    run /= grid->methods.count;
    key.dt = run % sweep_settings(grid);
    key.data = run / sweep_settings(grid);
    return key;
}

run_result *sweep_result(const sweep *grid, run_key key)
{
    size_t trajectory =
        (key.data * sweep_settings(grid) + key.dt) * grid->methods.count + key.method;
    return &grid->results[trajectory * grid->times.count + key.time];
}

size_t sweep_reference_index(const sweep *grid, run_key key)
{
    return key.data * grid->times.count + key.time;
}

size_t sweep_settings(const sweep *grid)
{
    return grid->dts.count > grid->tolerances.count ? grid->dts.count : grid->tolerances.count;
}

static bool is_adaptive(const sweep *grid, run_key key)
{
    return grid->methods.items[key.method]->flags & TODA_METHOD_ADAPTIVE;
}

static bool follows_tolerances(const sweep *grid, run_key key)
{
    return grid->tolerances.count && is_adaptive(grid, key);
}

bool sweep_has_run(const sweep *grid, run_key key)
{
    return key.dt < (follows_tolerances(grid, key) ? grid->tolerances : grid->dts).count;
}

double sweep_dt(const sweep *grid, run_key key)
{
    bool is_free = grid->has_free_steps && is_adaptive(grid, key);
    return is_free || !sweep_has_run(grid, key) ? 0 : grid->dts.items[key.dt];
}

double sweep_tolerance(const sweep *grid, run_key key)
{
    return follows_tolerances(grid, key) && sweep_has_run(grid, key)
               ? grid->tolerances.items[key.dt]
               : 0;
}

char *sweep_setting_name(const sweep *grid, run_key key)
{
    return follows_tolerances(grid, key)
               ? text_of("tol = %g", sweep_tolerance(grid, key))
               : text_of("dt = %s", plain_number(sweep_dt(grid, key)).text);
}

double sweep_cost(const sweep *grid, run_key key, double time)
{
    double mean_sites = grid->is_finite ? 1 : 200 + fabs(time);
    return mean_sites * fabs(time) / grid->dts.items[key.dt < grid->dts.count ? key.dt : 0];
}

char *sweep_run_name(const sweep *grid, run_key key)
{
    char *setting = sweep_setting_name(grid, key);
    char *name = text_of("%s, %s, T = %s, %s", grid->data.items[key.data],
                         grid->methods.items[key.method]->name,
                         plain_number(grid->times.items[key.time]).text, setting);
    free(setting);
    return name;
}
