#include "bench/growth.h"

#include <math.h>

#include "common/report.h"

/* Halving the time 16 times spans nearly five decades. Times that double cost the exact ring next
 * to nothing. A short run gets no time below 1, unless that leaves too few to fit. */
enum { MOST_HALVINGS = 16, LEAST_HALVINGS = 4 };

/* Past this relative error, the phases are lost and the error stops growing. */
#define SATURATED 0.1

/* The fit takes the last times before that, back to this fraction of the latest. Earlier, the
 * error may still be its bounded part. */
#define FITTED_SPAN (1.0 / 1024)

number_list growth_times(number_list asked)
{
    for (size_t i = 1; i < asked.count; i++)
        if (!(asked.items[i] / asked.items[i - 1] > 1))
            fail_usage("--figure growth scores one run, so --time must move away from 0");
    if (asked.count > 1)
        return asked;
    int halvings = (int)fmin(fmax(logb(asked.items[0]), LEAST_HALVINGS), MOST_HALVINGS);
    double *times = flags_allocate((size_t)halvings + 1, sizeof *times);
    for (int i = 0; i <= halvings; i++)
        times[i] = ldexp(asked.items[0], i - halvings);
    return (number_list){(size_t)halvings + 1, times};
}

double *growth_rising_times(number_list times)
{
    double *rising = allocate(times.count, sizeof *rising);
    for (size_t i = 0; i < times.count; i++)
        rising[i] = times.items[times.items[0] > 0 ? i : times.count - 1 - i];
    return rising;
}

static const toda_cell *cell_at(const sweep *grid, run_key key, size_t region, size_t time)
{
    key.time = time;
    return sweep_cell(grid, sweep_result(grid, key), 2 * region);
}

/* Least squares on the logarithms. */
double growth_power(const sweep *grid, run_key key, size_t region)
{
    size_t end = 0;
    while (end < grid->times.count && cell_at(grid, key, region, end)->error < SATURATED)
        end++;
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (size_t i = 0; i < end; i++) {
        const toda_cell *cell = cell_at(grid, key, region, i);
        double fraction = grid->times.items[i] / grid->times.items[end - 1];
        if (cell->unresolved || cell->error == 0 || fraction < FITTED_SPAN ||
            cell->absolute != cell_at(grid, key, region, end - 1)->absolute)
            continue;
        double x = log(fraction), y = log(cell->error);
        count++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    return count < 3 ? NAN : (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
}
