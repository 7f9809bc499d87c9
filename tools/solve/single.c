/* toda solve on one chain. */
#include <stdlib.h>

#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "solve/solve.h"

typedef struct watcher {
    simulation *run;
    double *row;
    bool skips_next; /* The run that wrote the checkpoint has dealt with the start. */
} watcher;

static int observe(const toda_lattice *lattice, void *context)
{
    watcher *watch = context;
    simulation *run = watch->run;
    if (watch->skips_next) {
        watch->skips_next = false;
        return 0;
    }
    toda_error error;
    require(series_measure(&run->table, lattice, run->steppers[0], watch->row, &error), &error);
    series_print_row(&run->table, watch->row, "");
    if (run->plot)
        series_keep(&run->table, watch->row);
    return 0;
}

static int poll(const toda_lattice *lattice, void *context)
{
    simulation *run = ((watcher *)context)->run;
    run->clock = toda_lattice_time(lattice);
    return simulation_poll(run);
}

int simulate_single(simulation *run)
{
    if (rank_index() > 0)
        return EXIT_SUCCESS;
    watcher watch = {run, allocate(run->table.width, sizeof(double)), run->is_resumed};
    toda_observer observer = {.size = sizeof observer, .poll = poll, .context = &watch};
    if (run->table.count > 0) {
        observer.observe = observe;
        observer.interval = run->table.interval;
        series_print_header(&run->table, "");
    }
    toda_error error;
    toda_status status =
        toda_stepper_advance(run->steppers[0], run->time, run->dt, &observer, &error);
    free(watch.row);
    progress_erase();
    if (status == TODA_STOPPED)
        return signal_exit_code();
    require(status, &error);
    run->clock = run->time;
    simulation_save(run);
    if (run->table.count == 0) {
        profile state = profile_of_lattice(run->request, run->lattices[0]);
        profile_publish(&state, run->plot, run->title, run->time);
    } else if (run->plot) {
        series_plot(&run->table, run->plot, run->title);
    }
    return EXIT_SUCCESS;
}
