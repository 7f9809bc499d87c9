/* V, V' and V'' in plain scalar code, for observables. The kernels have their own V'. */
#include <inttypes.h>
#include <math.h>

#include "core/status.h"
#include "lattice/state.h"
#include "model/chain.h"

typedef struct derivatives {
    double energy, slope, curvature;
} derivatives;

/* exp(x) - 1 - x, without cancellation. */
static double exp_remainder(double x)
{
    if (fabs(x) > 0.5)
        return expm1(x) - x;
    double sum = 1;
    for (int k = 17; k > 2; k--)
        sum = 1 + sum * x * (1.0 / k);
    return 0.5 * x * x * sum;
}

static derivatives lennard_jones(double k, double d, double r)
{
    if (!(d + r > 0))
        return (derivatives){INFINITY, -INFINITY, INFINITY};
    const double excess = expm1(-6 * log1p(r / d)), power = 1 + excess, scale = k * d * d / 6;
    return (derivatives){scale / 12 * excess * excess, -scale * power * excess / (d + r),
                         scale * power * (6 + 13 * excess) / ((d + r) * (d + r))};
}

static derivatives hertz(double k, double n, double c, double r)
{
    const double load = pow(c, n - 1);
    if (!(r < c))
        return (derivatives){k * load * (r - c / n), k * load, 0};
    const double curvature = k * (n - 1) * pow(c - r, n - 2);
    if (!(fabs(r) < 0.5 * c))
        return (derivatives){k * ((pow(c - r, n) - c * load) / n + load * r),
                             k * (load - pow(c - r, n - 1)), curvature};
    const double logarithm = log1p(-r / c);
    return (derivatives){k * c * load *
                             (exp_remainder(n * logarithm) / n - exp_remainder(logarithm)),
                         -k * load * expm1((n - 1) * logarithm), curvature};
}

static derivatives evaluate(const toda_chain *chain, double r)
{
    const double k = chain->stiffness, decay = chain->decay;
    const double alpha = chain->alpha, beta = chain->beta;
    switch (chain->potential) {
    case TODA_POTENTIAL_TODA:
        return (derivatives){k / (decay * decay) * exp_remainder(-decay * r),
                             -k / decay * expm1(-decay * r), k * exp(-decay * r)};
    case TODA_POTENTIAL_MORSE: {
        const double excess = expm1(-decay * r), power = exp(-decay * r);
        return (derivatives){0.5 * k * excess * excess / (decay * decay),
                             -k / decay * excess * power, k * power * (1 + 2 * excess)};
    }
    case TODA_POTENTIAL_LENNARD_JONES:
        return lennard_jones(k, chain->spacing, r);
    case TODA_POTENTIAL_HERTZ:
        return hertz(k, chain->exponent, chain->overlap, r);
    default:
        return (derivatives){r * r * (k / 2 + r * (alpha / 3 + r * (beta / 4))),
                             r * (k + r * (alpha + r * beta)), k + r * (2 * alpha + 3 * beta * r)};
    }
}

static toda_status check_bonds(const toda_lattice *lattice, int64_t first, size_t count,
                               toda_error *error)
{
    TODAI_TRY(todai_check_sites(first, count, error));
    const int64_t end = lattice->first + todai_lattice_live_bonds(lattice).to;
    if (count && lattice->chain.ends != TODA_ENDS_INFINITE &&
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
    const toda_chain *chain = &lattice->chain;
    if (chain->callback) {
        const int code =
            chain->callback(first, count, strain, energy, slope, curvature, chain->context);
        if (code)
            return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d",
                              code);
    }
    for (size_t i = 0; !chain->callback && i < count; i++) {
        const derivatives at = evaluate(chain, strain[i]);
        if (energy)
            energy[i] = at.energy;
        if (slope)
            slope[i] = at.slope;
        if (curvature)
            curvature[i] = at.curvature;
    }
    double *const outputs[] = {energy, slope, curvature};
    for (int output = 0; chain->springs && output < 3; output++)
        for (size_t i = 0; outputs[output] && i < count; i++)
            outputs[output][i] *= chain->springs[first - lattice->first + (int64_t)i];
    return TODA_OK;
}
