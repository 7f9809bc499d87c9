/* The true solutions that `toda bench` and `toda score` take their errors from. */
#include "bench/truth.h"

#include <math.h>
#include <string.h>

#include "common/progress.h"
#include "common/report.h"

/* Unless it is asked for, a wave is the reference only while it is known to this part of its
 * height. One that has met an end of the chain, or is unstable, is not. */
#define TRUSTED 1e-7

static const char *polarity_name(int index)
{
    return toda_polarity_name((toda_polarity)index);
}

/* The wave that --data solitary starts from. */
static toda_wave *solitary_wave(const toda_lattice *data)
{
    int64_t first = 0;
    size_t count = 0;
    if (toda_lattice_chain(data)->ends != TODA_ENDS_INFINITE)
        toda_lattice_range(data, &first, &count);
    int64_t middle = first + (int64_t)(count / 2);
    toda_wave *wave = NULL;
    toda_error error;
    require(toda_wave_new_solitary(&wave, data, flag_number("speed", ANY_NUMBER, 0),
                                   flag_number("at", ANY_NUMBER, (double)middle),
                                   (toda_polarity)flag_choice("polarity", polarity_name, 0),
                                   &error),
            &error);
    return wave;
}

static bool is_trusted(const toda_wave *wave, double time)
{
    toda_lattice *state = NULL;
    double estimate = INFINITY;
    toda_status status = toda_wave_at(wave, time, &state, &estimate, NULL);
    toda_lattice_free(state);
    return status == TODA_OK && estimate <= TRUSTED * fabs(toda_wave_describe(wave)->amplitude);
}

/* Flags such as --spread change the data after it is made. */
static bool starts_as(const toda_wave *wave, const toda_lattice *data)
{
    toda_reference_options options = {.size = sizeof options, .wave = wave};
    toda_reference *start = NULL;
    toda_status status = toda_reference_new(&start, data, toda_lattice_time(data), &options, NULL);
    toda_reference_free(start);
    return status == TODA_OK;
}

void make_truth(const sweep *grid, run_key key, size_t count, const toda_lattice *data,
                uint64_t optional, const char *label, toda_reference **references)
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
    bool may_be_wave = grid->solver != TODA_SOLVER_IST && grid->solver != TODA_SOLVER_EXTENDED;
    toda_wave *wave = may_be_wave && strcmp(name, "solitary") == 0 ? solitary_wave(data) : NULL;
    if (wave && (grid->solver == TODA_SOLVER_WAVE ||
                 (is_trusted(wave, times[count - 1]) && starts_as(wave, data))))
        options.wave = wave;
    toda_error error;
    toda_status status = toda_reference_new_times(references, data, count, times, &options, &error);
    if (status != TODA_OK && optional) {
        options.regions &= ~optional;
        status = toda_reference_new_times(references, data, count, times, &options, &error);
    }
    toda_wave_free(wave);
    if (status != TODA_OK)
        fail("no reference for %s at T = %g: %s", name, times[count - 1], error.message);
}
