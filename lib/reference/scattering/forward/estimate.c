#include "reference/scattering/forward/estimate.h"

/* The error from data that is off by `size` at a site, and from waves whose phases are off by
 * `phase` plus the drift of eigenvalues that are off by `shift`. A soliton's phase is 2 t sinh
 * kappa
 * - 2 n kappa. Where it is, a shift of cosh kappa changes that by less than 2 t times the shift. */
static double error_from(const query *q, const site_state *state, double amplitude, double size,
                         double phase, double shift)
{
    phase += 8 * shift * (1 + fabs(q->time)) * (1 + amplitude);
    const site_error error = {4 * size + 2 * phase * fmin(1, 2 * amplitude),
                              size + phase * amplitude, 4 * size + 2 * phase};
    return todai_site_error(q->view, state, error);
}

site_value todai_site_estimate(const query *q, const site_state *states, int count, int index,
                               spectral_error spectral, double method_error)
{
    const site_state *state = &states[index];
    const dropped_tails *tails = &q->data->initial.tails;
    const double amplitude = todai_site_amplitude(states, count, index);
    /* Phases are kept in double-double. */
    const double shift = spectral.dither + 1e-32 * q->data->half_spread;
    site_value value = todai_site_read(q->view, state);
    const struct {
        double error;
        limitation cause;
    } parts[] = {/* Small data disperses, so no site gets more than its whole length as a vector. */
                 {error_from(q, state, amplitude, 4 * sqrt(tails->squares), 8 * tails->sum,
                             q->data->tails_shift),
                  LIMIT_TAILS},
                 {error_from(q, state, amplitude, 2 * spectral.dither, spectral.norming, shift),
                  LIMIT_EIGENVALUES},
                 {method_error, LIMIT_ROUNDING}};
    value.estimate += 100 * NEGLIGIBLE; /* For all that was taken as background. */
    double largest = value.estimate;
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) {
        value.estimate += parts[k].error;
        if (parts[k].error > largest) {
            largest = parts[k].error;
            value.cause = parts[k].cause;
        }
    }
    return isfinite(value.estimate) ? value : site_unsolved(LIMIT_ROUNDING);
}
