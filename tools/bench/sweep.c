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
    return (const char *[]){"dt", "time", "sites", NULL}[index];
}

static void read_figure(sweep *grid)
{
    grid->plot = figure_path_from_flags();
    if (!grid->plot)
        return;
    grid->figure = (sweep_figure)flag_choice("figure", figure_name,
                                             grid->dts.count > 1 ? FIGURE_DT : FIGURE_TIME);
    size_t panels =
        sweep_regions(grid) *
        (grid->figure == FIGURE_SITES ? grid->count : grid->data.count * grid->times.count);
    if (panels > MOST_PANELS)
        fail_usage("this figure would have %zu panels, and the limit is %d; list fewer runs",
                   panels, MOST_PANELS);
}

void sweep_prepare(sweep *grid)
{
    double count = (double)grid->data.count * (double)grid->methods.count *
                   (double)grid->times.count * (double)grid->dts.count;
    if (count > MOST_RUNS)
        fail_usage("%.0f runs is past the limit of %d", count, MOST_RUNS);
    grid->count = (size_t)count;
    grid->results = flags_allocate(grid->count, sizeof *grid->results);
    grid->convention =
        (toda_convention)flag_choice("convention", convention_name, (int)grid->convention);
    grid->format = (sweep_format)flag_choice("format", format_name, FORMAT_TABLE);
    grid->threads = thread_count(threads_from_flags(TODA_ALL_THREADS));
    read_figure(grid);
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

size_t sweep_regions(const sweep *grid)
{
    return grid->is_finite ? 1 : 2;
}

toda_region sweep_region(const sweep *grid, size_t index)
{
    return grid->is_finite ? TODA_REGION_CHAIN
           : index == 0    ? TODA_REGION_SOLITON
                           : TODA_REGION_DISPERSIVE;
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
