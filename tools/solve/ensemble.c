/* toda solve --members. Every rank stops at the same times, which depend on the flags alone. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "solve/solve.h"

/* Between two looks at the signals: about a second's work, and for an adaptive method a time. */
#define SITE_STEPS_PER_BATCH 2e8
#define ADAPTIVE_BATCH_TIME 256.0

typedef struct crowd {
    simulation *run;
    double direction;
    bool is_adaptive;
    double steps;     /* Fixed steps taken by this command. */
    bool *has_failed; /* For each of this rank's members. */
    size_t failures;
} crowd;

static void retire(crowd *all, size_t index, const toda_error *error)
{
    note("member %zu: %s", all->run->first_member + index, error->message);
    all->has_failed[index] = true;
    all->failures++;
}

/* Takes `count` steps, or with a count of 0 goes to `time`. */
static void move(crowd *all, uint64_t count, double time)
{
    simulation *run = all->run;
    toda_error error;
    if (count > 0)
        require(toda_ensemble_run(run->ensemble, all->direction * run->dt, count, &error), &error);
    else
        require(toda_ensemble_advance(run->ensemble, time, run->dt, &error), &error);
    for (size_t i = 0; i < run->count; i++)
        if (!all->has_failed[i] && toda_ensemble_status(run->ensemble, i, &error) != TODA_OK)
            retire(all, i, &error);
    run->clock = time;
}

/* The first multiple of `interval` that the clock has not reached, up to rounding. */
static double next_multiple(const crowd *all, double interval)
{
    double passed = all->direction * all->run->clock / interval;
    return all->direction * interval * (floor(passed + 8 * DBL_EPSILON * fabs(passed)) + 1);
}

static double steps_until(const crowd *all, double time)
{
    const simulation *run = all->run;
    double rounding = 8 * DBL_EPSILON * fmax(fabs(time), fabs(run->start));
    return fmax(ceil((fabs(time - run->start) - rounding) / run->dt) - all->steps, 1);
}

static double batch_steps(const simulation *run)
{
    const toda_chain *chain = toda_lattice_chain(run->lattices[0]);
    double sites = chain->particles ? (double)chain->particles : 200 + 2 * fabs(run->clock);
    return fmax(floor(SITE_STEPS_PER_BATCH / (sites * (double)run->members)), 64);
}

/* These go on to the next stop, and return whether that is a sample. */
static bool next_fixed_stop(crowd *all)
{
    simulation *run = all->run;
    double to_sample =
        run->table.count
            ? steps_until(all, next_multiple(all, fmax(run->table.interval, run->dt / 2)))
            : INFINITY;
    double count = fmin(to_sample, batch_steps(run));
    if (count >= steps_until(all, run->time)) {
        move(all, 0, run->time);
        return true;
    }
    all->steps += count;
    move(all, (uint64_t)count, run->start + all->direction * all->steps * run->dt);
    return count == to_sample;
}

static bool next_adaptive_stop(crowd *all)
{
    simulation *run = all->run;
    double stop = next_multiple(all, run->table.count ? run->table.interval : ADAPTIVE_BATCH_TIME);
    bool is_last = all->direction * (run->time - stop) <= 8 * DBL_EPSILON * fabs(run->time);
    move(all, 0, is_last ? run->time : stop);
    return true;
}

/* A failed member's row has no time. */
static double *measure_members(crowd *all)
{
    simulation *run = all->run;
    double *rows = allocate(run->members, run->table.width * sizeof *rows);
    for (size_t i = 0; i < run->count; i++) {
        double *row = rows + (run->first_member + i) * run->table.width;
        toda_error error;
        if (!all->has_failed[i] &&
            series_measure(&run->table, run->lattices[i], run->steppers[i], row, &error) != TODA_OK)
            retire(all, i, &error);
        if (all->has_failed[i])
            row[0] = NAN;
    }
    ranks_merge(rows, run->members * run->table.width * sizeof *rows);
    return rows;
}

static void sample(crowd *all)
{
    series *table = &all->run->table;
    if (table->count == 0)
        return;
    double *rows = measure_members(all), *mean = allocate(table->width, sizeof *mean), running = 0;
    for (size_t member = 0; rank_index() == 0 && member < all->run->members; member++) {
        const double *row = rows + member * table->width;
        if (isnan(row[0]))
            continue;
        char cell[32];
        snprintf(cell, sizeof cell, ",%zu", member);
        series_print_row(table, row, cell);
        running++;
        for (size_t i = 0; i < table->width; i++)
            mean[i] += (row[i] - mean[i]) / running;
    }
    if (all->run->plot && running > 0)
        series_keep(table, mean);
    free(rows);
    free(mean);
}

static void print_states(const crowd *all)
{
    const simulation *run = all->run;
    char *text = NULL;
    size_t size = 0;
    FILE *file = rank_index() == 0 ? stdout : open_memstream(&text, &size);
    if (!file)
        fail("out of memory for the output");
    if (rank_index() == 0)
        profile_write_header(&run->request, "member,", file);
    for (size_t i = 0; i < run->count; i++) {
        if (all->has_failed[i])
            continue;
        char cell[32];
        snprintf(cell, sizeof cell, "%zu,", run->first_member + i);
        profile state = profile_of_lattice(run->request, run->lattices[i]);
        profile_write_rows(&state, cell, file);
        profile_free(&state);
    }
    if (file != stdout && (ferror(file) || fclose(file) != 0))
        fail("out of memory for the output");
    ranks_join(&text, &size);
    if (rank_index() == 0 && size > 0)
        fwrite(text, 1, size, stdout);
    free(text);
}

static int stop_at_once(const toda_lattice *lattice, void *context)
{
    (void)lattice, (void)context;
    return 1;
}

/* The library sees only one batch at a time, so have it judge the whole span first. */
static void check_span(const simulation *run)
{
    toda_observer observer = {
        .size = sizeof observer, .observe = stop_at_once, .interval = run->table.interval};
    toda_error error;
    toda_status status =
        toda_stepper_advance(run->steppers[0], run->time, run->dt, &observer, &error);
    if (status != TODA_STOPPED)
        require(status, &error);
}

/* Returns false if a signal stopped it. */
static bool run_to_end(crowd *all)
{
    simulation *run = all->run;
    if (run->table.count > 0 && rank_index() == 0)
        series_print_header(&run->table, ",member");
    if (!run->is_resumed)
        sample(all);
    while (run->clock != run->time && ranks_any(all->failures < run->count)) {
        if (simulation_poll(run))
            return false;
        if (all->is_adaptive ? next_adaptive_stop(all) : next_fixed_stop(all))
            sample(all);
    }
    progress_erase();
    simulation_save(run);
    return true;
}

int simulate_ensemble(simulation *run)
{
    crowd all = {.run = run,
                 .direction = run->time < run->start ? -1 : 1,
                 .is_adaptive = chooses_its_steps(toda_stepper_method(run->steppers[0]),
                                                  toda_stepper_get_options(run->steppers[0])),
                 .has_failed = flags_allocate(run->count, sizeof(bool))};
    check_span(run);
    if (!run_to_end(&all))
        return signal_exit_code();
    if (run->table.count == 0) {
        print_states(&all);
    } else if (run->plot && rank_index() == 0) {
        char *title = text_of("%s, mean of %zu members", run->title, run->members);
        series_plot(&run->table, run->plot, title);
        free(title);
    }
    return ranks_any(all.failures > 0) ? EXIT_FAILURE : EXIT_SUCCESS;
}
