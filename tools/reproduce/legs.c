#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/cells.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "reproduce/reproduce.h"

#define NO_LEG SIZE_MAX

typedef enum leg_state { LEG_NOT_OURS, LEG_WAITING, LEG_RUNNING, LEG_DONE } leg_state;

typedef struct leg_run {
    reproduction *work;
    size_t leg;
    toda_lattice *lattice;
    toda_stepper *stepper;
    double clock_at_zero; /* What thread_seconds() would have read when the trajectory began. */
    double last_saved;
    double counted; /* The cost of the trajectory that the meter has accounted for. */
} leg_run;

char *leg_path(const reproduction *work, size_t leg, const char *kind)
{
    const sweep *grid = &work->grid;
    run_key key = sweep_key(grid, leg);
    return text_of("%s/%s_%s_dt%s_T%s.%s", work->folder, grid->data.items[key.data],
                   grid->methods.items[key.method]->name, plain_number(sweep_dt(grid, key)).text,
                   plain_number(grid->times.items[key.time]).text, kind);
}

bool leg_has(const reproduction *work, size_t leg, const char *kind)
{
    char *path = leg_path(work, leg, kind);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

double leg_load(const reproduction *work, size_t leg, const char *kind, toda_lattice **lattice,
                toda_stepper **stepper)
{
    char *path = leg_path(work, leg, kind);
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    if (toda_checkpoint_open(&checkpoint, path, &error) != TODA_OK ||
        toda_checkpoint_restore(lattice, stepper, checkpoint, NULL, &error) != TODA_OK)
        fail("%s; remove %s to compute it again", error.message, path);
    double seconds = strtod(toda_checkpoint_note(checkpoint, NULL), NULL);
    toda_checkpoint_free(checkpoint);
    free(path);
    return seconds;
}

static void save(leg_run *run, const char *kind)
{
    char seconds[32];
    int length = snprintf(seconds, sizeof seconds, "%.6f", thread_seconds() - run->clock_at_zero);
    char *path = leg_path(run->work, run->leg, kind);
    toda_error error;
    require(toda_checkpoint_save(run->stepper, path, seconds, (size_t)length, &error), &error);
    free(path);
    run->last_saved = wall_seconds();
}

static double cost_to(const reproduction *work, size_t leg, double time)
{
    return cone_cost(time, sweep_dt(&work->grid, sweep_key(&work->grid, leg)));
}

static bool is_first_leg(const reproduction *work, size_t leg)
{
    return sweep_key(&work->grid, leg).time == 0;
}

static double end_time(const reproduction *work, size_t leg)
{
    return work->grid.times.items[sweep_key(&work->grid, leg).time];
}

static double remaining_cost(const reproduction *work, size_t leg)
{
    double time = is_first_leg(work, leg) ? 0 : end_time(work, leg - 1);
    if (leg_has(work, leg, "part")) {
        toda_lattice *lattice = NULL;
        leg_load(work, leg, "part", &lattice, NULL);
        time = toda_lattice_time(lattice);
        toda_lattice_free(lattice);
    }
    return cost_to(work, leg, end_time(work, leg)) - cost_to(work, leg, time);
}

static void count_progress(leg_run *run)
{
    double cost = cost_to(run->work, run->leg, toda_lattice_time(run->lattice));
    progress_add(&run->work->meter, cost - run->counted);
    run->counted = cost;
}

static int poll(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    leg_run *run = context;
    count_progress(run);
    if (wall_seconds() - run->last_saved >= run->work->save_interval)
        save(run, "part");
    return signal_caught();
}

static void start(leg_run *run)
{
    const reproduction *work = run->work;
    double seconds = 0;
    if (leg_has(work, run->leg, "part")) {
        seconds = leg_load(work, run->leg, "part", &run->lattice, &run->stepper);
    } else if (!is_first_leg(work, run->leg)) {
        seconds = leg_load(work, run->leg - 1, "state", &run->lattice, &run->stepper);
    } else {
        run_key key = sweep_key(&work->grid, run->leg);
        toda_error error;
        require(toda_lattice_new_named(&run->lattice, work->grid.data.items[key.data], &error),
                &error);
        require(toda_stepper_new(&run->stepper, run->lattice, work->grid.methods.items[key.method],
                                 NULL, &error),
                &error);
    }
    run->clock_at_zero = thread_seconds() - seconds;
    run->last_saved = wall_seconds();
    run->counted = cost_to(work, run->leg, toda_lattice_time(run->lattice));
}

static void finish(leg_run *run, const char *name)
{
    save(run, "state");
    char *path = leg_path(run->work, run->leg, "part");
    remove(path);
    free(path);
    count_progress(run);
    const progress *meter = &run->work->meter;
    double fraction = 0;
#pragma omp critical(progress)
    fraction = meter->done / meter->total;
    note("finished %s; %.1f%% done, %s left", name, 100 * fraction,
         progress_time_left(meter, fraction).text);
}

/* Returns whether the leg was finished. One that fails holds up only its own trajectory. */
static bool run_leg(reproduction *work, size_t leg)
{
    leg_run run = {.work = work, .leg = leg};
    start(&run);
    run_key key = sweep_key(&work->grid, leg);
    toda_observer observer = {.size = sizeof observer, .poll = poll, .context = &run};
    toda_error error;
    toda_status status = cone_advance(run.stepper, run.lattice, end_time(work, leg),
                                      sweep_dt(&work->grid, key), &observer, &error);
    char *name = sweep_run_name(&work->grid, key);
    if (status == TODA_OK)
        finish(&run, name);
    else if (status == TODA_STOPPED)
        save(&run, "part");
    else
        note("%s: %s", name, error.message);
    free(name);
    toda_stepper_free(run.stepper);
    toda_lattice_free(run.lattice);
    return status == TODA_OK;
}

/* Among equals it takes the last, since the later data and methods are the slower ones and
 * should not be left to the end. With none left, every unfinished trajectory has a thread that will
 * carry it on. */
static size_t claim_cheapest(const reproduction *work, leg_state *states)
{
    size_t best = NO_LEG;
    double least = INFINITY;
#pragma omp critical(legs)
    {
        for (size_t leg = 0; leg < work->grid.count; leg++) {
            bool can_start = states[leg] == LEG_WAITING &&
                             (is_first_leg(work, leg) || states[leg - 1] == LEG_DONE);
            double cost = cost_to(work, leg, end_time(work, leg));
            if (can_start && cost <= least) {
                best = leg;
                least = cost;
            }
        }
        if (best != NO_LEG)
            states[best] = LEG_RUNNING;
    }
    return best;
}

/* Trajectories of one dt cost about the same, so each dt is dealt out among the ranks. */
static bool is_ours(const sweep *grid, size_t leg)
{
    run_key key = sweep_key(grid, leg);
    return rank_owns((key.dt * grid->methods.count + key.method) * grid->data.count + key.data);
}

void legs_run(reproduction *work, void (*on_finish)(reproduction *work))
{
    leg_state *states = allocate(work->grid.count, sizeof *states);
    work->meter = progress_begin("reproduce");
    for (size_t leg = 0; leg < work->grid.count; leg++) {
        if (is_ours(&work->grid, leg))
            states[leg] = leg_has(work, leg, "state") ? LEG_DONE : LEG_WAITING;
        if (states[leg] == LEG_WAITING)
            work->meter.total += remaining_cost(work, leg);
    }
#pragma omp parallel num_threads(work->grid.threads)
    for (size_t leg; !signal_caught() && (leg = claim_cheapest(work, states)) != NO_LEG;) {
        if (!run_leg(work, leg))
            continue;
#pragma omp critical(legs)
        states[leg] = LEG_DONE;
#pragma omp critical(on_finish)
        on_finish(work);
    }
    progress_erase();
    free(states);
}
