/* The regions, and the size of the true solution in them. */
#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "verify/benchmark/norm.h"
#include "verify/benchmark/reference.h"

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

#define BIT(region) (UINT64_C(1) << TODA_REGION_##region)

toda_status todai_choose_regions(const toda_lattice *data, uint64_t *regions, toda_error *error)
{
    if (*regions >> TODAI_REGIONS)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no region past %d",
                          TODAI_REGIONS - 1);
    const bool is_infinite = toda_lattice_chain(data)->ends == TODA_ENDS_INFINITE;
    if (*regions == 0)
        *regions = is_infinite ? BIT(SOLITON) | BIT(DISPERSIVE) : BIT(CHAIN);
    if (is_infinite && *regions & BIT(CHAIN))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "the infinite lattice has no region 'chain'; use 'whole'");
    if (!is_infinite && *regions & ~(BIT(CHAIN) | BIT(WHOLE)))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a finite chain has only the regions 'chain' and 'whole'");
    return TODA_OK;
}

static int64_t clamp(int64_t site, todai_interval bounds)
{
    return site < bounds.first ? bounds.first : (site > bounds.end ? bounds.end : site);
}

todai_interval todai_interval_within(todai_interval sites, todai_interval bounds)
{
    return (todai_interval){clamp(sites.first, bounds), clamp(sites.end, bounds)};
}

static todai_interval sites_between(double low, double high)
{
    const int64_t first = (int64_t)ceil(low), end = (int64_t)floor(high) + 1;
    return (todai_interval){first, end > first ? end : first};
}

/* Site n goes to -n and its bond to -n - 1, so the image takes one more site. */
static void mirror(todai_truth *image, todai_interval sites)
{
    image->sites = (todai_interval){-sites.end, 1 - sites.first};
    image->is_mirrored = true;
}

static toda_status lay_out_line(toda_reference *reference, uint64_t regions, toda_error *error)
{
    const double span = fabs(todai_reference_span(reference));
    if (span > TODA_BENCHMARK_MAX_TIME)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "T = %g is past the benchmark's limit of %g",
                          span, TODA_BENCHMARK_MAX_TIME);
    double speed;
    TODAI_TRY(fastest_soliton(reference->data, &speed, error));
    if (!(speed * span <= TODA_MAX_SITES))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "by T = %g a soliton of speed %g is past the limit of %d sites", span,
                          speed, TODA_MAX_SITES);
    const double overlap = reference->convention == TODA_CONVENTION_TABLES ? 10 : 0;
    todai_truth *truths = reference->regions;
    truths[TODA_REGION_SOLITON].sites = sites_between(-(speed + 100) * span, -span + overlap);
    truths[TODA_REGION_DISPERSIVE].sites = sites_between(-span / 2 - 50, -span / 2 + 50);
    mirror(&truths[TODA_REGION_SOLITON_RIGHT], truths[TODA_REGION_SOLITON].sites);
    mirror(&truths[TODA_REGION_DISPERSIVE_RIGHT], truths[TODA_REGION_DISPERSIVE].sites);
    truths[TODA_REGION_WHOLE].is_unbounded = regions & BIT(WHOLE);
    return TODA_OK;
}

static void lay_out_chain(toda_reference *reference)
{
    int64_t first_particle, first_bond;
    size_t particles;
    toda_lattice_range(reference->data, &first_particle, &particles);
    toda_lattice_bonds(reference->data, &first_bond, NULL);
    reference->regions[TODA_REGION_CHAIN].sites = reference->regions[TODA_REGION_WHOLE].sites =
        (todai_interval){first_bond, first_particle + (int64_t)particles};
}

toda_status todai_reference_lay_out(toda_reference *reference, uint64_t regions, toda_error *error)
{
    if (toda_lattice_chain(reference->data)->ends == TODA_ENDS_INFINITE)
        TODAI_TRY(lay_out_line(reference, regions, error));
    else
        lay_out_chain(reference);
    const double fraction = reference->convention == TODA_CONVENTION_TABLES ? 0.9 : 0.1;
    for (int region = 0; region < TODAI_REGIONS; region++) {
        todai_truth *truth = &reference->regions[region];
        truth->exists = regions >> region & 1;
        truth->fraction = region == TODA_REGION_WHOLE ? 1 : fraction;
        if (!truth->exists)
            *truth = (todai_truth){0};
    }
    return TODA_OK;
}

double todai_truth_norm(const todai_truth *truth, int variable, todai_interval sites,
                        double *values, double *largest)
{
    todai_interval bounds = truth->is_unbounded ? sites : truth->sites;
    bounds.first += truth->is_mirrored && variable == 1;
    bounds.end -= truth->is_mirrored && variable == 0;
    const todai_interval counted = todai_interval_within(sites, bounds);
    const size_t count = todai_interval_count(counted);
    double *from = count ? values + (counted.first - sites.first) : values;
    const double norm =
        todai_sorted_norm(from, count, todai_interval_count(bounds), truth->fraction);
    *largest = count ? from[0] : 0;
    return norm;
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

static toda_status calibrate(todai_truth *truth, double amplitude, toda_error *error)
{
    const size_t bytes = todai_interval_count(truth->solved) * sizeof(double);
    double *copy = todai_allocate(bytes, 1), largest;
    if (!copy)
        return TODAI_OUT_OF_MEMORY(error, "sorting");
    for (int variable = 0; variable < TODAI_VARIABLES; variable++) {
        memcpy(copy, truth->estimate, bytes);
        const double doubt = todai_truth_norm(truth, variable, truth->solved, copy, &largest);
        memcpy(copy, truth->values[variable], bytes);
        const double signal = todai_truth_norm(truth, variable, truth->solved, copy, &largest);
        const bool absolute = signal <= doubt || largest <= BACKGROUND * amplitude;
        const double divisor = absolute ? 1 : signal;
        truth->yardsticks[variable] = (todai_yardstick){absolute, divisor, doubt / divisor};
    }
    todai_free(copy);
    return TODA_OK;
}

toda_status todai_reference_calibrate(toda_reference *reference, toda_error *error)
{
    double amplitude;
    TODAI_TRY(amplitude_of(reference->data, &amplitude, error));
    for (int region = 0; region < TODAI_REGIONS; region++)
        if (reference->regions[region].exists)
            TODAI_TRY(calibrate(&reference->regions[region], amplitude, error));
    return TODA_OK;
}
