/* The callbacks that one chain and an ensemble share. */
#include "common/signals.h"
#include "solve/simulation.h"

/* Someone who follows the output sees each row at most this late. */
#define SECONDS_BETWEEN_FLUSHES 0.1

static int watch_call(double fraction, void *context)
{
    const simulation *run = context;
    progress_of_call(fraction, NULL);
    return run->call_may_stop && signal_caught();
}

void simulation_watch_calls(simulation *run, toda_lattice *lattice)
{
    toda_lattice_set_progress(lattice, watch_call, run, NULL);
}

void simulation_show(simulation *run, double fraction)
{
    run->fraction = fraction;
    progress_show(&run->meter, fraction);
    double now = wall_seconds();
    if (now - run->last_flush < SECONDS_BETWEEN_FLUSHES)
        return;
    output_flush(&run->results.out);
    run->last_flush = now;
}

int simulation_event(const toda_lattice *lattice, double *value, void *run)
{
    return sampling_event(&((const simulation *)run)->samples, lattice, value);
}
