/* Scoring a state, or a whole run, against a reference. */
#include <math.h>
#include <time.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "steppers/driver/health.h"
#include "verify/benchmark/norm.h"
#include "verify/benchmark/reference.h"

static bool has_chain_of(const toda_lattice *lattice, const toda_lattice *data)
{
    const toda_chain *a = toda_lattice_chain(lattice), *b = toda_lattice_chain(data);
    const bool same_sites =
        (a->ends == b->ends && a->particles == b->particles && a->first == b->first) ||
        (a->ends == TODA_ENDS_WINDOW && b->ends == TODA_ENDS_INFINITE);
    return same_sites && todai_model_same(lattice->model, data->model);
}

static toda_status check_comparable(const toda_reference *reference, const toda_lattice *lattice,
                                    toda_error *error)
{
    if (!has_chain_of(lattice, reference->data))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the lattice's chain is not that of the reference");
    /* A caller's own clock may have gathered rounding. */
    const double time = toda_lattice_time(lattice);
    if (fabs(time - reference->time) > 1e-9 * fabs(todai_reference_span(reference)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the lattice is at t = %.15g, and the reference at t = %.15g", time,
                          reference->time);
    return TODA_OK;
}

/* Where a region's errors are: a computed wave may reach further than the true one. */
static todai_interval disturbed_sites(const todai_truth *truth, const toda_lattice *lattice)
{
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    const int64_t end = first + (int64_t)count;
    const todai_interval either = {first < truth->solved.first ? first : truth->solved.first,
                                   end > truth->solved.end ? end : truth->solved.end};
    return truth->is_unbounded ? either : todai_interval_within(either, truth->sites);
}

static toda_status score_region(const toda_reference *reference, toda_region region,
                                const toda_lattice *lattice, toda_cell *cells, toda_error *error)
{
    const todai_truth *truth = &reference->regions[region];
    const todai_interval sites = disturbed_sites(truth, lattice);
    const size_t count = todai_interval_count(sites);
    if (count > (size_t)2 * TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the lattice and the true solution lie %zu sites apart", count);
    double *state = todai_allocate(count, TODAI_VARIABLES * sizeof *state);
    if (!state)
        return TODAI_OUT_OF_MEMORY(error, "the errors");
    const toda_status status = toda_lattice_get(lattice, TODA_VIEW_DEVIATION, sites.first, count,
                                                state, state + count, error);
    for (int variable = 0; status == TODA_OK && variable < TODAI_VARIABLES; variable++) {
        double *misses = state + (size_t)variable * count, largest;
        for (int64_t n = truth->solved.first; n < truth->solved.end; n++)
            misses[n - sites.first] -= truth->values[variable][n - truth->solved.first];
        const todai_yardstick *yardstick = &truth->yardsticks[variable];
        const double miss =
            todai_truth_norm(truth, variable, sites, misses, &largest) / yardstick->divisor;
        cells[variable] = (toda_cell){.region = region,
                                      .variable = variable,
                                      .absolute = yardstick->absolute,
                                      .unresolved = miss <= yardstick->uncertainty,
                                      .error = miss,
                                      .uncertainty = yardstick->uncertainty};
    }
    todai_free(state);
    return status;
}

static double energy_error(const toda_lattice *data, const toda_lattice *lattice)
{
    double start, now;
    if (!todai_energy_is_conserved(data->model) ||
        toda_lattice_energy(data, &start, NULL) != TODA_OK ||
        toda_lattice_energy(lattice, &now, NULL) != TODA_OK)
        return NAN;
    return fabs(now - start) / (start == 0 ? 1 : fabs(start));
}

typedef struct cost {
    double seconds;
    uint64_t forces;
} cost;

static toda_status score_state(const toda_reference *reference, const toda_lattice *lattice,
                               cost spent, toda_score *score, toda_error *error)
{
    const uint64_t before = toda_lattice_steps(reference->data), now = toda_lattice_steps(lattice);
    toda_score ours = {.solver = reference->solver,
                       .convention = reference->convention,
                       .seconds = spent.seconds,
                       .forces = spent.forces,
                       .energy_error = energy_error(reference->data, lattice),
                       .steps = now > before ? now - before : 0};
    for (int region = 0; region < TODAI_REGIONS; region++) {
        if (!reference->regions[region].exists)
            continue;
        toda_cell *cells = &ours.by_region[TODAI_VARIABLES * region];
        TODAI_TRY(score_region(reference, (toda_region)region, lattice, cells, error));
        ours.regions |= UINT64_C(1) << region;
        for (int variable = 0; region <= TODA_REGION_CHAIN && variable < TODAI_VARIABLES;
             variable++)
            ours.cells[ours.cell_count++] = cells[variable];
    }
    return todai_sized_write(score, &ours, sizeof ours, "toda_score", error);
}

toda_status toda_reference_score(const toda_reference *reference, const toda_lattice *lattice,
                                 toda_score *score, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_comparable(reference, lattice, error));
    return score_state(reference, lattice, (cost){0, 0}, score, error);
}

/* Refuses now what would be refused after a long run. */
static toda_status check_score(const toda_score *score, toda_error *error)
{
    TODAI_REQUIRE(score, error);
    toda_score probe = {.size = score->size < sizeof probe ? score->size : sizeof probe};
    const toda_score empty = probe;
    return todai_sized_write(&probe, &empty, sizeof empty, "toda_score", error);
}

static double clock_seconds(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

typedef struct run {
    const toda_method *method;
    double dt;
    const toda_stepper_options *options;
    const toda_observer *observer;
    toda_lattice *lattice; /* the result, for the caller to free */
    cost spent;
} run;

static toda_status run_copy(run *job, const toda_lattice *data, double time, toda_error *error)
{
    toda_stepper *stepper;
    TODAI_TRY(toda_lattice_clone(&job->lattice, data, error));
    TODAI_TRY(toda_stepper_new(&stepper, job->lattice, job->method, job->options, error));
    const double start = clock_seconds();
    const toda_status status = toda_stepper_advance(stepper, time, job->dt, job->observer, error);
    job->spent = (cost){clock_seconds() - start, toda_stepper_forces(stepper)};
    toda_stepper_free(stepper);
    return status;
}

toda_status toda_reference_run(const toda_reference *reference, const toda_method *method,
                               double dt, const toda_stepper_options *options,
                               const toda_observer *observer, toda_score *score, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    TODAI_TRY(check_score(score, error));
    run job = {.method = method, .dt = dt, .options = options, .observer = observer};
    toda_status status = run_copy(&job, reference->data, reference->time, error);
    if (status == TODA_OK)
        status = score_state(reference, job.lattice, job.spent, score, error);
    toda_lattice_free(job.lattice);
    return status;
}

/* Turns the progress of toda_benchmark()'s reference and of its run into that of both. */
typedef struct halves {
    toda_progress_fn progress;
    void *context;
    double start, end; /* of the run */
} halves;

static int report_reference(double fraction, void *context)
{
    const halves *both = context;
    return both->progress(fraction / 2, both->context);
}

static int report_run(const toda_lattice *lattice, void *context)
{
    const halves *both = context;
    const double done = fabs(toda_lattice_time(lattice) - both->start);
    return both->progress(0.5 + fmin(done / fabs(both->end - both->start), 1) / 2, both->context);
}

toda_status toda_benchmark(const toda_lattice *data, const toda_method *method, double time,
                           double dt, const toda_reference_options *options, toda_score *score,
                           toda_error *error)
{
    TODAI_REQUIRE(data, error);
    TODAI_TRY(check_score(score, error));

    /* A run of no length finds a bad method or step before the reference is paid for. */
    run rehearsal = {.method = method, .dt = dt};
    toda_status status = run_copy(&rehearsal, data, toda_lattice_time(data), error);
    toda_lattice_free(rehearsal.lattice);
    if (status != TODA_OK)
        return status;

    toda_reference_options settings;
    TODAI_TRY(
        todai_sized_read(&settings, sizeof settings, options, "toda_reference_options", error));
    halves both = {settings.progress, settings.context, toda_lattice_time(data), time};
    const toda_observer observer = {.size = sizeof observer, .poll = report_run, .context = &both};
    settings.size = sizeof settings;
    settings.progress = both.progress ? report_reference : NULL;
    settings.context = &both;
    toda_reference *reference;
    TODAI_TRY(toda_reference_new(&reference, data, time, &settings, error));
    status = toda_reference_run(reference, method, dt, NULL, both.progress ? &observer : NULL,
                                score, error);
    if (status == TODA_OK && both.progress)
        both.progress(1, both.context);
    toda_reference_free(reference);
    return status;
}
