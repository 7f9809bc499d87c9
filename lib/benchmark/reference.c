/* Making, reading and freeing a reference. */
#include "benchmark/reference.h"

#include <math.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "lattice/state.h"

static toda_status read_options(toda_reference_options *ours, const toda_reference_options *theirs,
                                const toda_lattice *data, toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_reference_options", error));
    if (ours->reserved)
        return TODAI_FAIL(error, TODA_ERROR_VERSION, "toda_reference_options.reserved must be 0");
    if (!toda_convention_name(ours->convention))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no convention %d",
                          (int)ours->convention);
    if (!toda_solver_name(ours->solver))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no solver %d", (int)ours->solver);
    const bool scatters = toda_lattice_chain(data)->ends == TODA_ENDS_INFINITE &&
                          todai_lattice_is_standard_toda(data);
    if (ours->solver == TODA_SOLVER_AUTO)
        ours->solver = scatters ? TODA_SOLVER_IST : TODA_SOLVER_EXTENDED;
    if (ours->solver == TODA_SOLVER_IST && !scatters)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "inverse scattering serves only the standard Toda potential on the "
                          "infinite lattice; this chain needs the extended reference");
    return todai_thread_count(ours->threads, TODA_ALL_THREADS, &ours->threads, error);
}

static toda_status build(toda_reference *reference, const toda_lattice *data,
                         const toda_reference_options *options, toda_error *error)
{
    reference->convention = options->convention;
    reference->solver = options->solver;
    TODAI_TRY(toda_lattice_clone(&reference->data, data, error));
    TODAI_TRY(todai_reference_lay_out(reference, error));
    TODAI_TRY(todai_reference_solve(reference, options, error));
    return todai_reference_calibrate(reference, error);
}

toda_status toda_reference_new(toda_reference **reference, const toda_lattice *data, double time,
                               const toda_reference_options *options, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    *reference = NULL;
    TODAI_REQUIRE(data, error);
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    toda_reference_options settings;
    TODAI_TRY(read_options(&settings, options, data, error));
    toda_reference *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the reference");
    made->time = time;
    const toda_status status = build(made, data, &settings, error);
    if (status != TODA_OK) {
        toda_reference_free(made);
        return status;
    }
    *reference = made;
    return TODA_OK;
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
        *first = truth->first;
    if (count)
        *count = (size_t)(truth->end - truth->first);
    if (solved)
        *solved = todai_truth_solved(truth);
}

static void copy_sites(double *to, const todai_truth *truth, const double *from, int64_t first,
                       size_t count)
{
    for (size_t i = 0; to && i < count; i++) {
        const int64_t entry = first + (int64_t)i - truth->solved_from;
        to[i] = entry < 0 ? 0 : from[entry];
    }
}

toda_status toda_reference_get(const toda_reference *reference, int64_t first, size_t count,
                               double *x, double *y, double *estimate, toda_error *error)
{
    TODAI_REQUIRE(reference, error);
    for (int region = 0; region < TODAI_REGIONS; region++) {
        const todai_truth *truth = &reference->regions[region];
        if (first < truth->first || first > truth->end || count > (size_t)(truth->end - first))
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
