/* Steps the segments, and keeps their checkpoints. */
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/cells.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "reproduce/reproduce.h"

#define NO_SEGMENT SIZE_MAX

typedef enum segment_state {
    SEGMENT_NOT_OURS,
    SEGMENT_WAITING,
    SEGMENT_RUNNING,
    SEGMENT_DONE
} segment_state;

typedef struct segment_run {
    reproduction *work;
    size_t segment;
    toda_lattice *lattice;
    toda_stepper *stepper;
    double clock_at_zero; /* What thread_seconds() would have read when the trajectory began. */
    double last_saved;
    double counted; /* The cost of the trajectory that the meter has accounted for. */
} segment_run;

char *segment_path(const reproduction *work, size_t segment, const char *kind)
{
    const sweep *grid = &work->grid;
    run_key key = sweep_key(grid, segment);
    return text_of("%s/%s_%s_dt%s_T%s.%s", work->folder, grid->data.items[key.data],
                   grid->methods.items[key.method]->name, plain_number(sweep_dt(grid, key)).text,
                   plain_number(grid->times.items[key.time]).text, kind);
}

bool segment_has(const reproduction *work, size_t segment, const char *kind)
{
    char *path = segment_path(work, segment, kind);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

double segment_load(const reproduction *work, size_t segment, const char *kind,
                    toda_lattice **lattice, toda_stepper **stepper)
{
    char *path = segment_path(work, segment, kind);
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

static void save(segment_run *run, const char *kind)
{
    char seconds[32];
    int length = snprintf(seconds, sizeof seconds, "%.6f", thread_seconds() - run->clock_at_zero);
    char *path = segment_path(run->work, run->segment, kind);
    toda_error error;
    require(toda_checkpoint_save(run->stepper, path, seconds, (size_t)length, &error), &error);
    free(path);
    run->last_saved = wall_seconds();
}

static double cost_to(const reproduction *work, size_t segment, double time)
{
    return cone_cost(time, sweep_dt(&work->grid, sweep_key(&work->grid, segment)));
}

static bool is_first_segment(const reproduction *work, size_t segment)
{
    return sweep_key(&work->grid, segment).time == 0;
}

static double end_time(const reproduction *work, size_t segment)
{
    return work->grid.times.items[sweep_key(&work->grid, segment).time];
}

static double remaining_cost(const reproduction *work, size_t segment)
{
    double time = is_first_segment(work, segment) ? 0 : end_time(work, segment - 1);
    if (segment_has(work, segment, "part")) {
        toda_lattice *lattice = NULL;
        segment_load(work, segment, "part", &lattice, NULL);
        time = toda_lattice_time(lattice);
        toda_lattice_free(lattice);
    }
    return cost_to(work, segment, end_time(work, segment)) - cost_to(work, segment, time);
}

static void count_progress(segment_run *run)
{
    double cost = cost_to(run->work, run->segment, toda_lattice_time(run->lattice));
    progress_add(&run->work->meter, cost - run->counted);
    run->counted = cost;
}

static int poll(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    segment_run *run = context;
    count_progress(run);
    if (wall_seconds() - run->last_saved >= run->work->save_interval)
        save(run, "part");
    return signal_caught();
}

static void start(segment_run *run)
{
    const reproduction *work = run->work;
    double seconds = 0;
    if (segment_has(work, run->segment, "part")) {
        seconds = segment_load(work, run->segment, "part", &run->lattice, &run->stepper);
    } else if (!is_first_segment(work, run->segment)) {
        seconds = segment_load(work, run->segment - 1, "state", &run->lattice, &run->stepper);
    } else {
        run_key key = sweep_key(&work->grid, run->segment);
        toda_error error;
        require(toda_lattice_new_named(&run->lattice, work->grid.data.items[key.data], &error),
                &error);
        require(toda_stepper_new(&run->stepper, run->lattice, work->grid.methods.items[key.method],
                                 NULL, &error),
                &error);
    }
    run->clock_at_zero = thread_seconds() - seconds;
    run->last_saved = wall_seconds();
    run->counted = cost_to(work, run->segment, toda_lattice_time(run->lattice));
}

static void finish(segment_run *run, const char *name)
{
    save(run, "state");
    char *path = segment_path(run->work, run->segment, "part");
    remove(path);
    free(path);
    count_progress(run);
    const progress *meter = &run->work->meter;
    double fraction = progress_fraction(meter);
    note("finished %s; %.1f%% done, %s left", name, 100 * fraction,
         progress_time_left(meter, fraction).text);
}

/* Returns whether the segment was finished. One that fails holds up only its own trajectory. */
static bool run_segment(reproduction *work, size_t segment)
{
    segment_run run = {.work = work, .segment = segment};
    start(&run);
    run_key key = sweep_key(&work->grid, segment);
    toda_observer observer = {.size = sizeof observer, .poll = poll, .context = &run};
    toda_error error;
    toda_status status = cone_advance(run.stepper, run.lattice, end_time(work, segment),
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

typedef struct schedule {
    reproduction *work;
    segment_state *states;
    void (*on_finish)(reproduction *work);
    pthread_mutex_t states_lock, finish_lock;
} schedule;

/* Among equals it takes the last, since the later data and methods are the slower ones and
 * should not be left to the end. With none left, every unfinished trajectory has a thread that will
 * carry it on. */
static size_t claim_cheapest(schedule *plan)
{
    const reproduction *work = plan->work;
    segment_state *states = plan->states;
    size_t best = NO_SEGMENT;
    double least = INFINITY;
    pthread_mutex_lock(&plan->states_lock);
    for (size_t segment = 0; segment < work->grid.count; segment++) {
        bool can_start = states[segment] == SEGMENT_WAITING &&
                         (is_first_segment(work, segment) || states[segment - 1] == SEGMENT_DONE);
        double cost = cost_to(work, segment, end_time(work, segment));
        if (can_start && cost <= least) {
            best = segment;
            least = cost;
        }
    }
    if (best != NO_SEGMENT)
        states[best] = SEGMENT_RUNNING;
    pthread_mutex_unlock(&plan->states_lock);
    return best;
}

static void run_until_done(size_t thread, void *context)
{
    (void)thread;
    schedule *plan = context;
    for (size_t segment; !signal_caught() && (segment = claim_cheapest(plan)) != NO_SEGMENT;) {
        if (!run_segment(plan->work, segment))
            continue;
        pthread_mutex_lock(&plan->states_lock);
        plan->states[segment] = SEGMENT_DONE;
        pthread_mutex_unlock(&plan->states_lock);
        pthread_mutex_lock(&plan->finish_lock);
        plan->on_finish(plan->work);
        pthread_mutex_unlock(&plan->finish_lock);
    }
}

/* Trajectories of one dt cost about the same, so each dt is dealt out among the ranks. */
static bool is_ours(const sweep *grid, size_t segment)
{
    run_key key = sweep_key(grid, segment);
    return rank_owns((key.dt * grid->methods.count + key.method) * grid->data.count + key.data);
}

void segments_run(reproduction *work, void (*on_finish)(reproduction *work))
{
    segment_state *states = allocate(work->grid.count, sizeof *states);
    work->meter = progress_begin("reproduce");
    for (size_t segment = 0; segment < work->grid.count; segment++) {
        if (is_ours(&work->grid, segment))
            states[segment] = segment_has(work, segment, "state") ? SEGMENT_DONE : SEGMENT_WAITING;
        if (states[segment] == SEGMENT_WAITING)
            work->meter.total += remaining_cost(work, segment);
    }
    schedule plan = {work, states, on_finish, PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
    toda_run_jobs(work->grid.threads, (size_t)work->grid.threads, run_until_done, &plan);
    progress_erase();
    free(states);
}
