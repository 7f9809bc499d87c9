/* Fills the regions from either solver. */
#include <toda/extended.h>
#include <toda/scattering.h>

#include "benchmark/reference.h"
#include "core/memory.h"
#include "core/status.h"

/* Makes room for the sites of each region from `reached` on. */
static toda_status allocate_from(toda_reference *reference, int64_t reached, toda_error *error)
{
    for (int region = 0; region < TODAI_REGIONS; region++) {
        todai_truth *truth = &reference->regions[region];
        truth->solved_from = truth->first;
        if (region == TODA_REGION_SOLITON && reached > truth->first)
            truth->solved_from = reached < truth->end ? reached : truth->end;
        const size_t count = todai_truth_solved(truth);
        truth->values[0] = todai_allocate(count, (TODAI_VARIABLES + 1) * sizeof(double));
        if (!truth->values[0])
            return TODAI_OUT_OF_MEMORY(error, "the reference's values");
        truth->values[1] = truth->values[0] + count;
        truth->estimate = truth->values[1] + count;
    }
    return TODA_OK;
}

/* Turns the progress of one region into that of all. */
typedef struct stage {
    const toda_reference_options *options;
    double done, share;
} stage;

static int relay_progress(double fraction, void *context)
{
    const stage *now = context;
    return now->options->progress(now->done + now->share * fraction, now->options->context);
}

static toda_status fill_from_scattering(toda_reference *reference,
                                        const toda_scattering *scattering, stage *now,
                                        toda_error *error)
{
    const double span = todai_reference_span(reference);
    int64_t reached;
    size_t count;
    TODAI_TRY(toda_scattering_range(scattering, span, 0, &reached, &count, error));
    TODAI_TRY(allocate_from(reference, reached, error));
    for (int region = TODA_REGION_SOLITON; region <= TODA_REGION_DISPERSIVE; region++) {
        const todai_truth *truth = &reference->regions[region];
        now->done = region == TODA_REGION_SOLITON ? 0 : 0.5;
        now->share = 0.5;
        if (todai_truth_solved(truth))
            TODAI_TRY(toda_scattering_solve(scattering, span, truth->solved_from,
                                            todai_truth_solved(truth), truth->values[0],
                                            truth->values[1], truth->estimate, error));
    }
    return TODA_OK;
}

static toda_status solve_by_scattering(toda_reference *reference,
                                       const toda_reference_options *options, toda_error *error)
{
    stage now = {options, 0, 0};
    const toda_scattering_options settings = {.size = sizeof settings,
                                              .tolerance = options->tolerance,
                                              .threads = options->threads,
                                              .progress = options->progress ? relay_progress : NULL,
                                              .context = &now};
    toda_scattering *scattering;
    TODAI_TRY(toda_scattering_new(&scattering, reference->data, &settings, error));
    const toda_status status = fill_from_scattering(reference, scattering, &now, error);
    toda_scattering_free(scattering);
    return status;
}

static toda_status fill_from_extended(toda_reference *reference, toda_extended *extended,
                                      toda_error *error)
{
    TODAI_TRY(toda_extended_advance(extended, reference->time, error));
    int64_t reached;
    toda_extended_range(extended, &reached, NULL);
    TODAI_TRY(allocate_from(reference, reached, error));
    for (int region = 0; region < TODAI_REGIONS; region++) {
        const todai_truth *truth = &reference->regions[region];
        TODAI_TRY(toda_extended_get(extended, TODA_VIEW_DEVIATION, truth->solved_from,
                                    todai_truth_solved(truth), truth->values[0], truth->values[1],
                                    truth->estimate, error));
    }
    return TODA_OK;
}

static toda_status solve_by_extended(toda_reference *reference,
                                     const toda_reference_options *options, toda_error *error)
{
    const toda_extended_options settings = {.size = sizeof settings,
                                            .threads = options->threads,
                                            .tolerance = options->tolerance,
                                            .progress = options->progress,
                                            .context = options->context};
    toda_extended *extended;
    TODAI_TRY(toda_extended_new(&extended, reference->data, &settings, error));
    const toda_status status = fill_from_extended(reference, extended, error);
    toda_extended_free(extended);
    return status;
}

toda_status todai_reference_solve(toda_reference *reference, const toda_reference_options *options,
                                  toda_error *error)
{
    return reference->solver == TODA_SOLVER_IST ? solve_by_scattering(reference, options, error)
                                                : solve_by_extended(reference, options, error);
}
