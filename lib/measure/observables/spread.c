/* How widely energy is shared. Both measures scale by the largest entry, so nothing overflows. */
#include <math.h>
#include <stdbool.h>
#include <toda/observables.h>

#include "core/status.h"
#include "kernels/analysis/analysis.h"

static toda_status find_largest(size_t count, const double *energies, bool may_be_negative,
                                double *largest, toda_error *error)
{
    if (count && !energies)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "energies is NULL");
    double bounds[2];
    todai_analysis_for(TODA_KERNEL_AUTO)->extremes(energies, (ptrdiff_t)count, bounds);
    *largest = fmax(-bounds[0], bounds[1]);
    const bool are_sound = may_be_negative ? !isnan(bounds[0]) : bounds[0] == 0;
    for (size_t i = 0; !are_sound && i < count; i++)
        if (!isfinite(energies[i]) || (energies[i] < 0 && !may_be_negative))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "energies[%zu] is %g; it must be finite%s", i, energies[i],
                              may_be_negative ? "" : " and at least 0");
    return TODA_OK;
}

toda_status toda_spectral_entropy(size_t count, const double *energies, double *entropy,
                                  toda_error *error)
{
    TODAI_REQUIRE(entropy, error);
    double largest, sums[2] = {0, 0};
    TODAI_TRY(find_largest(count, energies, false, &largest, error));
    if (largest > 0)
        todai_analysis_for(TODA_KERNEL_AUTO)
            ->entropy_sums(energies, (ptrdiff_t)count, largest, sums);
    *entropy = largest > 0 ? log(sums[0]) - sums[1] / sums[0] : 0;
    return TODA_OK;
}

toda_status toda_participation_number(size_t count, const double *energies, double *number,
                                      toda_error *error)
{
    TODAI_REQUIRE(number, error);
    double largest, sum = 0, squares = 0;
    TODAI_TRY(find_largest(count, energies, true, &largest, error));
    for (size_t i = 0; largest > 0 && i < count; i++) {
        const double share = energies[i] / largest;
        sum += share;
        squares += share * share;
    }
    *number = squares > 0 ? sum * sum / squares : 0;
    return TODA_OK;
}
