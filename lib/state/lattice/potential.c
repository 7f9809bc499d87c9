/* The potential of a lattice's bonds, by their numbers. */
#include <inttypes.h>

#include "core/status.h"
#include "model/model.h"
#include "state/lattice/state.h"

static toda_status check_bonds(const toda_lattice *lattice, int64_t first, size_t count,
                               toda_error *error)
{
    TODAI_TRY(todai_check_sites(first, count, error));
    const int64_t end = lattice->first + todai_lattice_live_bonds(lattice).to;
    if (count && lattice->model->chain.ends != TODA_ENDS_INFINITE &&
        (first < lattice->first || first + (int64_t)count > end))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%zu bonds from %" PRId64 " on leave the chain's, %" PRId64
                          " to %" PRId64,
                          count, first, lattice->first, end - 1);
    return TODA_OK;
}

toda_status toda_lattice_potential(const toda_lattice *lattice, int64_t first, size_t count,
                                   const double *strain, double *energy, double *slope,
                                   double *curvature, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_bonds(lattice, first, count, error));
    if (count == 0)
        return TODA_OK;
    TODAI_REQUIRE(strain, error);
    const int code =
        todai_model_bonds_at(lattice->model, lattice->time, first, first - lattice->first, count,
                             strain, (double *const[]){energy, slope, curvature});
    if (code)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d", code);
    return TODA_OK;
}
