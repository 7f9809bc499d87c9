/* Scoring a state, or a whole run, against a reference. */
#include <math.h>
#include <time.h>

#include "benchmark/norm.h"
#include "benchmark/reference.h"
#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"

static bool same_factors(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; (a || b) && i < count; i++)
        if ((a ? a[i] : 1) != (b ? b[i] : 1))
            return false;
    return true;
}

static bool has_chain_of(const toda_lattice *lattice, const toda_lattice *data)
{
    const toda_chain *a = toda_lattice_chain(lattice), *b = toda_lattice_chain(data);
    size_t bonds;
    toda_lattice_bonds(lattice, NULL, &bonds);
    const bool same_sites =
        (a->ends == b->ends && a->particles == b->particles && a->first == b->first) ||
        (a->ends == TODA_ENDS_WINDOW && b->ends == TODA_ENDS_INFINITE);
    return same_sites && a->potential == b->potential && a->stiffness == b->stiffness &&
           a->alpha == b->alpha && a->beta == b->beta && a->decay == b->decay &&
           same_factors(a->masses, b->masses, a->particles) &&
           same_factors(a->springs, b->springs, bonds);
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

/* Where the errors of a region start: a computed wave may be ahead of the true one. */
static int64_t first_disturbed(const todai_truth *truth, const toda_lattice *lattice)
{
    int64_t first;
    toda_lattice_range(lattice, &first, NULL);
    if (first > truth->solved_from)
        return truth->solved_from;
    return first > truth->first ? first : truth->first;
}

static toda_status score_region(const toda_reference *reference, toda_region region,
                                const toda_lattice *lattice, toda_cell *cells, toda_error *error)
{
    const todai_truth *truth = &reference->regions[region];
    const int64_t first = first_disturbed(truth, lattice);
    const size_t count = (size_t)(truth->end - first), solved = todai_truth_solved(truth);
    double *state = todai_allocate(count, TODAI_VARIABLES * sizeof *state);
    if (!state)
        return TODAI_OUT_OF_MEMORY(error, "the errors");
    const toda_status status =
        toda_lattice_get(lattice, TODA_VIEW_DEVIATION, first, count, state, state + count, error);
    for (int variable = 0; status == TODA_OK && variable < TODAI_VARIABLES; variable++) {
        double *misses = state + (size_t)variable * count;
        for (size_t i = 0; i < solved; i++)
            misses[count - solved + i] -= truth->values[variable][i];
        const todai_yardstick *yardstick = &truth->yardsticks[variable];
        const double miss = todai_sorted_norm(misses, count, (size_t)(truth->end - truth->first),
                                              reference->fraction) /
                            yardstick->divisor;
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

static toda_status score_state(const toda_reference *reference, const toda_lattice *lattice,
                               double seconds, toda_score *score, toda_error *error)
{
    const uint64_t before = toda_lattice_steps(reference->data), now = toda_lattice_steps(lattice);
    toda_score ours = {.solver = reference->solver,
                       .convention = reference->convention,
                       .seconds = seconds,
                       .steps = now > before ? now - before : 0};
    for (int region = 0; region < TODAI_REGIONS; region++) {
        if (!reference->regions[region].exists)
            continue;
        TODAI_TRY(score_region(reference, (toda_region)region, lattice,
                               &ours.cells[ours.cell_count], error));
        ours.cell_count += TODAI_VARIABLES;
    }
    return todai_sized_write(score, &ours, sizeof ours, "toda_score", error);
}

toda_status toda_reference_score(const toda_reference *reference, const toda_lattice *lattice,
                                 toda_score *score, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_comparable(reference, lattice, error));
    return score_state(reference, lattice, 0, score, error);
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
    double seconds;
} run;

static toda_status run_copy(run *job, const toda_lattice *data, double time, toda_error *error)
{
    toda_stepper *stepper;
    TODAI_TRY(toda_lattice_clone(&job->lattice, data, error));
    TODAI_TRY(toda_stepper_new(&stepper, job->lattice, job->method, job->options, error));
    const double start = clock_seconds();
    const toda_status status = toda_stepper_advance(stepper, time, job->dt, job->observer, error);
    job->seconds = clock_seconds() - start;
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
        status = score_state(reference, job.lattice, job.seconds, score, error);
    toda_lattice_free(job.lattice);
    return status;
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

    toda_reference *reference;
    TODAI_TRY(toda_reference_new(&reference, data, time, options, error));
    status = toda_reference_run(reference, method, dt, NULL, NULL, score, error);
    toda_reference_free(reference);
    return status;
}
