/* The regions, and the size of the true solution in them. */
#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "benchmark/norm.h"
#include "benchmark/reference.h"
#include "core/memory.h"
#include "core/status.h"
#include "lattice/state.h"

/* Rounding exact data to doubles makes waves of some 1e-16 of its amplitude. A region that holds
 * less than this is background. */
#define BACKGROUND 1e-12

static toda_status fastest_soliton(const toda_lattice *data, double *speed, toda_error *error)
{
    *speed = 1;
    if (!todai_lattice_is_standard_toda(data))
        return TODA_OK;
    size_t count;
    TODAI_TRY(toda_lattice_lax_spectrum(data, 0, NULL, &count, error));
    if (count == 0)
        return TODA_OK;
    double *eigenvalues = todai_allocate(count, sizeof *eigenvalues);
    if (!eigenvalues)
        return TODAI_OUT_OF_MEMORY(error, "the eigenvalues");
    const toda_status status = toda_lattice_lax_spectrum(data, count, eigenvalues, &count, error);
    const double kappa = acosh(fmax(1, fmax(-eigenvalues[0], eigenvalues[count - 1])));
    if (kappa > 0)
        *speed = sinh(kappa) / kappa;
    todai_free(eigenvalues);
    return status;
}

static todai_truth sites_between(double low, double high)
{
    const int64_t first = (int64_t)ceil(low), end = (int64_t)floor(high) + 1;
    return (todai_truth){.exists = true, .first = first, .end = end > first ? end : first};
}

toda_status todai_reference_lay_out(toda_reference *reference, toda_error *error)
{
    const toda_lattice *data = reference->data;
    const bool tables = reference->convention == TODA_CONVENTION_TABLES;
    reference->fraction = tables ? 0.9 : 0.1;
    if (toda_lattice_chain(data)->ends != TODA_ENDS_INFINITE) {
        int64_t first_particle, first_bond;
        size_t particles;
        toda_lattice_range(data, &first_particle, &particles);
        toda_lattice_bonds(data, &first_bond, NULL);
        reference->regions[TODA_REGION_CHAIN] =
            sites_between((double)first_bond, (double)(first_particle + (int64_t)particles - 1));
        return TODA_OK;
    }

    const double span = fabs(todai_reference_span(reference));
    if (span > TODA_BENCHMARK_MAX_TIME)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "T = %g is past the benchmark's limit of %g",
                          span, TODA_BENCHMARK_MAX_TIME);
    double speed;
    TODAI_TRY(fastest_soliton(data, &speed, error));
    if (!(speed * span <= TODA_MAX_SITES))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "by T = %g a soliton of speed %g is past the limit of %d sites", span,
                          speed, TODA_MAX_SITES);
    reference->regions[TODA_REGION_SOLITON] =
        sites_between(-(speed + 100) * span, -span + (tables ? 10 : 0));
    reference->regions[TODA_REGION_DISPERSIVE] = sites_between(-span / 2 - 50, -span / 2 + 50);
    return TODA_OK;
}

static toda_status amplitude_of(const toda_lattice *data, double *amplitude, toda_error *error)
{
    int64_t first;
    size_t count;
    toda_lattice_range(data, &first, &count);
    *amplitude = 0;
    for (int64_t n = first - 1; n < first + (int64_t)count; n++) {
        double x, y;
        TODAI_TRY(toda_lattice_get(data, TODA_VIEW_DEVIATION, n, 1, &x, &y, error));
        *amplitude = fmax(*amplitude, fmax(fabs(x), fabs(y)));
    }
    return TODA_OK;
}

/* Leaves the sizes of `values` in `sorted`, the largest first. */
static double norm_of(const todai_truth *truth, const double *values, double fraction,
                      double *sorted)
{
    const size_t solved = todai_truth_solved(truth);
    memcpy(sorted, values, solved * sizeof *sorted);
    return todai_sorted_norm(sorted, solved, (size_t)(truth->end - truth->first), fraction);
}

static toda_status calibrate(todai_truth *truth, double fraction, double amplitude,
                             toda_error *error)
{
    double *sorted = todai_allocate(todai_truth_solved(truth) + 1, sizeof *sorted);
    if (!sorted)
        return TODAI_OUT_OF_MEMORY(error, "sorting");
    const double doubt = norm_of(truth, truth->estimate, fraction, sorted);
    for (int variable = 0; variable < TODAI_VARIABLES; variable++) {
        const double signal = norm_of(truth, truth->values[variable], fraction, sorted);
        const bool absolute = signal <= doubt || sorted[0] <= BACKGROUND * amplitude;
        const double divisor = absolute ? 1 : signal;
        truth->yardsticks[variable] = (todai_yardstick){absolute, divisor, doubt / divisor};
    }
    todai_free(sorted);
    return TODA_OK;
}

toda_status todai_reference_calibrate(toda_reference *reference, toda_error *error)
{
    double amplitude;
    TODAI_TRY(amplitude_of(reference->data, &amplitude, error));
    for (int region = 0; region < TODAI_REGIONS; region++)
        if (reference->regions[region].exists)
            TODAI_TRY(
                calibrate(&reference->regions[region], reference->fraction, amplitude, error));
    return TODA_OK;
}
