#include "reference/waves/wave.h"

#include <math.h>

#include "core/memory.h"
#include "core/status.h"

toda_status todai_wave_new(toda_wave **wave, size_t size, const toda_lattice *lattice,
                           toda_error *error)
{
    *wave = todai_allocate(1, size);
    if (!*wave)
        return TODAI_OUT_OF_MEMORY(error, "the wave");
    (*wave)->summary.size = sizeof(toda_wave_summary);
    return todai_wave_finish(wave, toda_lattice_clone(&(*wave)->start, lattice, error));
}

toda_status todai_wave_finish(toda_wave **wave, toda_status status)
{
    if (status != TODA_OK) {
        toda_wave_free(*wave);
        *wave = NULL;
    }
    return status;
}

void toda_wave_free(toda_wave *wave)
{
    if (!wave)
        return;
    toda_lattice_free(wave->start);
    todai_free(wave->numbers);
    todai_free(wave);
}

const toda_lattice *toda_wave_lattice(const toda_wave *wave)
{
    return wave ? wave->start : NULL;
}

const toda_wave_summary *toda_wave_describe(const toda_wave *wave)
{
    return wave ? &wave->summary : NULL;
}

toda_status toda_wave_at(const toda_wave *wave, double time, toda_lattice **lattice,
                         double *estimate, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    *lattice = NULL;
    TODAI_REQUIRE(wave, error);
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    TODAI_TRY(toda_lattice_clone(lattice, wave->start, error));
    double doubt = 0;
    const toda_status status = wave->move(wave, time, *lattice, &doubt, error);
    if (status != TODA_OK) {
        toda_lattice_free(*lattice);
        *lattice = NULL;
    } else if (estimate) {
        /* Far past any meaning, but sums of its squares stay finite. */
        *estimate = fmin(doubt, 1e100);
    }
    return status;
}
