#include "bench/sweep.h"

#include <math.h>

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
    return (const char *[]){"dt", "time", "sites", "growth", NULL}[index];
}

/* Only `growth` means something without a picture: it adds to the table. */
static void read_figure(sweep *grid)
{
    grid->plot = figure_path_from_flags();
    grid->figure = (sweep_figure)flag_choice("figure", figure_name,
                                             grid->dts.count > 1 ? FIGURE_DT : FIGURE_TIME);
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

static size_t panels_for_each_region(const sweep *grid)
{
    if (grid->figure == FIGURE_SITES)
        return grid->count;
    return grid->data.count * (grid->figure == FIGURE_GROWTH ? 1 : grid->times.count);
}

void sweep_prepare(sweep *grid)
{
    double count = (double)grid->data.count * (double)grid->methods.count *
                   (double)grid->times.count * (double)grid->dts.count;
    if (count > MOST_RUNS)
        fail_usage("%.0f runs is past the limit of %d", count, MOST_RUNS);
    grid->count = (size_t)count;
    grid->results = flags_allocate(grid->count, sizeof *grid->results);
    size_t panels = grid->regions.count * panels_for_each_region(grid);
    if (grid->plot && panels > MOST_PANELS)
        fail_usage("this figure would have %zu panels, and the limit is %d; list fewer runs",
                   panels, MOST_PANELS);
}

uint64_t sweep_region_bits(const sweep *grid)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < grid->regions.count; i++)
        bits |= UINT64_C(1) << grid->regions.items[i];
    return bits;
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
    key.dt = run % grid->dts.count;
    key.data = run / grid->dts.count;
    return key;
}

run_result *sweep_result(const sweep *grid, run_key key)
{
    size_t trajectory = (key.data * grid->dts.count + key.dt) * grid->methods.count + key.method;
    return &grid->results[trajectory * grid->times.count + key.time];
}

size_t sweep_reference_index(const sweep *grid, run_key key)
{
    return key.data * grid->times.count + key.time;
}

double sweep_dt(const sweep *grid, run_key key)
{
    bool is_adaptive = grid->methods.items[key.method]->flags & TODA_METHOD_ADAPTIVE;
    return grid->has_free_steps && is_adaptive ? 0 : grid->dts.items[key.dt];
}

double sweep_cost(const sweep *grid, run_key key, double time)
{
    double mean_sites = grid->is_finite ? 1 : 200 + fabs(time);
    return mean_sites * fabs(time) / grid->dts.items[key.dt];
}

char *sweep_run_name(const sweep *grid, run_key key)
{
    return text_of("%s, %s, T = %s, dt = %s", grid->data.items[key.data],
                   grid->methods.items[key.method]->name,
                   plain_number(grid->times.items[key.time]).text,
                   plain_number(sweep_dt(grid, key)).text);
}
