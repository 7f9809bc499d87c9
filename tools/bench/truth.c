/* The true solutions that `toda bench` and `toda score` take their errors from. */
#include "bench/truth.h"

#include <math.h>

#include "common/data.h"
#include "common/progress.h"
#include "common/report.h"
#include "orbit/wave.h"

/* Unless it is asked for, a wave is the reference only while it is known to this part of its
 * height. One that has met an end of the chain, or is unstable, is not. */
#define TRUSTED 1e-7

initial_data initial_data_from_flags(const char *data)
{
    initial_data made = {lattice_with_data(data), NULL};
    made.wave = wave_from_flags(data, made.lattice);
    if (flag_given("frequency")) {
        toda_error error;
        toda_lattice_free(made.lattice);
        require(toda_lattice_clone(&made.lattice, toda_wave_lattice(made.wave), &error), &error);
    }
    return made;
}

void initial_data_free(initial_data data)
{
    toda_lattice_free(data.lattice);
    toda_wave_free(data.wave);
}

static bool is_trusted(const toda_wave *wave, double time)
{
    toda_lattice *state = NULL;
    double estimate = INFINITY;
    toda_status status = toda_wave_at(wave, time, &state, &estimate, NULL);
    toda_lattice_free(state);
    return status == TODA_OK && estimate <= TRUSTED * fabs(toda_wave_describe(wave)->amplitude);
}

void make_truth(const sweep *grid, run_key key, size_t count, initial_data data, uint64_t optional,
                const char *label, toda_reference **references)
{
    const char *name = grid->data.items[key.data];
    const double *times = grid->times.items + key.time;
    progress meter = progress_begin(label);
    toda_reference_options options = {.size = sizeof options,
                                      .convention = grid->convention,
                                      .solver = grid->solver,
                                      .progress = progress_callback,
                                      .context = &meter,
                                      .threads = grid->threads,
                                      .regions = optional};
    for (size_t i = 0; i < grid->regions.count; i++)
        options.regions |= UINT64_C(1) << grid->regions.items[i];
    if (data.wave && (grid->solver == TODA_SOLVER_WAVE || is_trusted(data.wave, times[count - 1])))
        options.wave = data.wave;
    toda_error error;
    toda_status status =
        toda_reference_new_times(references, data.lattice, count, times, &options, &error);
    if (status != TODA_OK && optional) {
        options.regions &= ~optional;
        status = toda_reference_new_times(references, data.lattice, count, times, &options, &error);
    }
    if (status != TODA_OK)
        fail("no reference for %s at T = %g: %s", name, times[count - 1], error.message);
}
