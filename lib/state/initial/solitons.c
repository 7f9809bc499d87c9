#include <math.h>
#include <toda/initial.h>

#include "core/status.h"
#include "state/initial/profile.h"
#include "state/initial/tau.h"
#include "state/lattice/state.h"

static const double FARTHEST = (double)TODA_MAX_SITE_NUMBER;

static toda_status check_soliton(const toda_soliton *solitons, size_t i, double time,
                                 toda_error *error)
{
    const double kappa = solitons[i].kappa, position = solitons[i].position;
    if (!isfinite(kappa) || kappa == 0 || !isfinite(position))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "soliton %zu has kappa = %g and position = %g; both must be finite, and "
                          "kappa not 0",
                          i, kappa, position);
    if (fabs(kappa) < 1e-6 || fabs(kappa) > 20)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "soliton %zu has kappa = %g; its size must be from 1e-6 to 20", i, kappa);
    if (fabs(position) + fabs(time) * sinh(kappa) / kappa > FARTHEST)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "soliton %zu starts or travels past the limit of 2^52 sites", i);
    for (size_t j = 0; j < i; j++)
        if (solitons[j].kappa == kappa)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "solitons %zu and %zu have the same kappa, %g", j, i, kappa);
    return TODA_OK;
}

static toda_status make_tau(todai_tau **tau, const toda_soliton *solitons, size_t count,
                            double time, toda_error *error)
{
    if (count && !solitons)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "solitons is NULL");
    if (count > TODA_MAX_SOLITONS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu solitons are past the limit of %d", count,
                          TODA_MAX_SOLITONS);
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    for (size_t i = 0; i < count; i++)
        TODAI_TRY(check_soliton(solitons, i, time, error));
    *tau = todai_tau_new(solitons, count, time);
    return *tau ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "the solitons");
}

typedef struct filling {
    todai_tau *tau;
    todai_listener listener;
} filling;

static toda_status fill_solitons(const todai_profile *profile, void *context, toda_error *error)
{
    enum { SITES_PER_REPORT = 16 }; /* a site among 128 solitons takes milliseconds */
    const filling *job = context;
    for (size_t i = 0; i < profile->count; i++) {
        if (i % SITES_PER_REPORT == 0)
            TODAI_TRY(todai_report(job->listener, (double)i / (double)profile->count, error));
        double unused;
        todai_tau_evaluate(job->tau, profile->first + (int64_t)i,
                           profile->x ? &profile->x[i] : &unused,
                           profile->y ? &profile->y[i] : &unused);
    }
    return TODA_OK;
}

toda_status toda_solitons_evaluate(const toda_soliton *solitons, size_t soliton_count, double time,
                                   int64_t first, size_t count, double *a_minus_half, double *b,
                                   toda_error *error)
{
    TODAI_TRY(todai_check_sites(first, count, error));
    todai_tau *tau;
    TODAI_TRY(make_tau(&tau, solitons, soliton_count, time, error));
    todai_profile profile = {.first = first, .count = count};
    profile.x = a_minus_half;
    profile.y = b;
    const toda_status status = fill_solitons(&profile, &(filling){.tau = tau}, error);
    todai_tau_free(tau);
    return status;
}

toda_status toda_lattice_set_solitons(toda_lattice *lattice, const toda_soliton *solitons,
                                      size_t soliton_count, double time, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    todai_tau *tau;
    TODAI_TRY(make_tau(&tau, solitons, soliton_count, time, error));
    double low = 0, high = -1;
    if (soliton_count)
        todai_tau_support(tau, &low, &high);
    const todai_profile profile = {
        .view = TODA_VIEW_DEVIATION, .first = (int64_t)low, .count = (size_t)(high - low + 1)};
    const toda_status status = todai_initial_replace(
        lattice, profile, fill_solitons, &(filling){tau, lattice->listener}, time, error);
    todai_tau_free(tau);
    return status;
}
