/* Making, reading and freeing a reference. */
#include "verify/benchmark/reference.h"

#include <math.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"

static toda_status read_options(toda_reference_options *ours, const toda_reference_options *theirs,
                                const toda_lattice *data, double span, toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_reference_options", error));
    if (ours->reserved)
        return TODAI_FAIL(error, TODA_ERROR_VERSION, "toda_reference_options.reserved must be 0");
    if (!toda_convention_name(ours->convention))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no convention %d",
                          (int)ours->convention);
    if (!toda_solver_name(ours->solver))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no solver %d", (int)ours->solver);
    TODAI_TRY(todai_choose_regions(data, &ours->regions, error));
    if (ours->wave && (ours->solver == TODA_SOLVER_AUTO || ours->solver == TODA_SOLVER_QUICKEST))
        ours->solver = TODA_SOLVER_WAVE;
    TODAI_TRY(todai_choose_solver(data, span, &ours->solver, error));
    return todai_thread_count(ours->threads, TODA_ALL_THREADS, &ours->threads, error);
}

static toda_status build(toda_reference **references, const toda_lattice *data, size_t count,
                         const double *times, const toda_reference_options *options,
                         toda_error *error)
{
    for (size_t i = 0; i < count; i++) {
        toda_reference *reference = references[i] = todai_allocate(1, sizeof *reference);
        if (!reference)
            return TODAI_OUT_OF_MEMORY(error, "the reference");
        reference->time = times[i];
        reference->convention = options->convention;
        reference->solver = options->solver;
        TODAI_TRY(toda_lattice_clone(&reference->data, data, error));
        TODAI_TRY(todai_reference_lay_out(reference, options->regions, error));
    }
    TODAI_TRY(todai_references_solve(references, count, options, error));
    for (size_t i = 0; i < count; i++)
        TODAI_TRY(todai_reference_calibrate(references[i], error));
    return TODA_OK;
}

toda_status toda_reference_new_times(toda_reference **references, const toda_lattice *data,
                                     size_t count, const double *times,
                                     const toda_reference_options *options, toda_error *error)
{
    TODAI_REQUIRE(references, error);
    for (size_t i = 0; i < count; i++)
        references[i] = NULL;
    TODAI_REQUIRE(data, error);
    if (count == 0)
        return TODA_OK;
    TODAI_REQUIRE(times, error);
    double span = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(times[i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", times[i]);
        span = fmax(span, fabs(times[i] - toda_lattice_time(data)));
    }
    toda_reference_options settings;
    TODAI_TRY(read_options(&settings, options, data, span, error));
    const toda_status status = build(references, data, count, times, &settings, error);
    for (size_t i = 0; status != TODA_OK && i < count; i++) {
        toda_reference_free(references[i]);
        references[i] = NULL;
    }
    return status;
}

toda_status toda_reference_new(toda_reference **reference, const toda_lattice *data, double time,
                               const toda_reference_options *options, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    *reference = NULL;
    TODAI_REQUIRE(data, error);
    return toda_reference_new_times(reference, data, 1, &time, options, error);
}

void toda_reference_free(toda_reference *reference)
{
    if (!reference)
        return;
    for (int region = 0; region < TODAI_REGIONS; region++)
        todai_free(reference->regions[region].values[0]);
    toda_lattice_free(reference->data);
    todai_free(reference);
}

toda_solver toda_reference_solver(const toda_reference *reference)
{
    return reference ? reference->solver : TODA_SOLVER_AUTO;
}

void toda_reference_region(const toda_reference *reference, toda_region region, int64_t *first,
                           size_t *count, size_t *solved)
{
    static const todai_truth none;
    const todai_truth *truth =
        reference && toda_region_name(region) ? &reference->regions[region] : &none;
    if (first)
        *first = truth->sites.first;
    if (count)
        *count = todai_interval_count(truth->sites);
    if (solved)
        *solved = todai_interval_count(truth->solved);
}

static void copy_sites(double *to, const todai_truth *truth, const double *from, int64_t first,
                       size_t count)
{
    for (size_t i = 0; to && i < count; i++) {
        const int64_t site = first + (int64_t)i;
        const bool is_solved = site >= truth->solved.first && site < truth->solved.end;
        to[i] = is_solved ? from[site - truth->solved.first] : 0;
    }
}

toda_status toda_reference_get(const toda_reference *reference, int64_t first, size_t count,
                               double *x, double *y, double *estimate, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    for (int region = 0; region < TODAI_REGIONS; region++) {
        const todai_truth *truth = &reference->regions[region];
        if (first < truth->sites.first || first > truth->sites.end ||
            count > (size_t)(truth->sites.end - first))
            continue;
        copy_sites(x, truth, truth->values[0], first, count);
        copy_sites(y, truth, truth->values[1], first, count);
        copy_sites(estimate, truth, truth->estimate, first, count);
        return TODA_OK;
    }
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                      "the %zu sites from %lld on are not within one region of the reference",
                      count, (long long)first);
}
