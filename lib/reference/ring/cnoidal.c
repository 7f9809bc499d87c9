/* Toda's cnoidal wave, from the Fourier series of its theta function, which keep their digits at
 * every amplitude. With the nome q, the phase x = kappa n - nu t and the derivation in
 * docs/appendix/ring-method.md,
 *
 *     L(x) = log theta_4(pi x) = -sum of 2 q^m cos(2 pi m x) / (m (1 - q^2m))
 *     r = stretch - (L(x + kappa) - 2 L(x) + L(x - kappa))       p = nu (L'(x) - L'(x - kappa)) */
#include <math.h>
#include <toda/ring.h>

#include "core/exponential.h"
#include "core/status.h"
#include "state/initial/profile.h"
#include "state/modes/linear.h"

#define PI 3.14159265358979323846264338327950288L

/* The last double below 1 has the nome 0.776, whose 200th power is 1e-22. */
enum { MOST_HARMONICS = 200 };

typedef struct wave {
    size_t mode, sites;
    long double frequency, stretch; /* nu; and the mean strain, at which the mean force is 0 */
    long double turns;              /* nu t */
    int harmonics;
    long double strains[MOST_HARMONICS], momenta[MOST_HARMONICS]; /* of harmonics 1, 2, ... */
    todai_nearest_toda units;
} wave;

/* An error in the frequency grows with time, so it is found in double-double: long double is no
 * wider than double on Apple's processors. */
static const dd pi = {3.141592653589793, 1.2246467991473532e-16};

static long double narrow(dd x)
{
    return (long double)x.hi + x.lo;
}

/* pi / (2 K), for the complementary modulus. */
static dd mean_with_one(dd b)
{
    dd a = dd_of(1);
    for (int i = 0; i < 16; i++) { /* enough for b down to 1e-324 */
        const dd mean = dd_scale(dd_add(a, b), 0.5);
        b = dd_sqrt(dd_multiply(a, b));
        a = mean;
    }
    return a;
}

/* sin(pi part / whole), by Taylor's series on a quarter of the circle. */
static dd sine_of(uint64_t part, uint64_t whole)
{
    enum { LAST_POWER = 35 }; /* (pi/2)^37 / 37! is 1e-36 */
    const bool is_negative = part / whole % 2;
    part %= whole;
    const double nearest = (double)(2 * part > whole ? whole - part : part);
    const dd x = dd_divide_double(dd_multiply_double(pi, nearest), (double)whole);
    dd sum = dd_of(1);
    for (int n = LAST_POWER; n > 1; n -= 2)
        sum = dd_add_double(dd_divide_double(dd_multiply(dd_multiply(x, x), sum), -n * (n - 1)), 1);
    return dd_multiply(is_negative ? dd_negate(x) : x, sum);
}

/* Returns the frequency. */
static dd shape(wave *w, double modulus)
{
    const dd one = dd_of(1), sine = sine_of(w->mode, w->sites), square = dd_multiply(sine, sine);
    const dd complement = dd_sqrt(dd_multiply(dd_two_sum(1, -modulus), dd_two_sum(1, modulus)));
    const dd ratio = dd_divide(mean_with_one(complement), mean_with_one(dd_of(modulus)));
    const dd nome = todai_dd_exp(dd_negate(dd_multiply(pi, ratio)));
    dd power = nome, sum = dd_of(0);
    long double tension = 0;
    for (int m = 1; m <= MOST_HARMONICS && power.hi > 1e-22 * nome.hi; m++) {
        const dd twice = dd_multiply(power, power), rest = dd_subtract(one, twice);
        const dd sine_m = sine_of((uint64_t)m * w->mode, w->sites);
        const dd cosine_2m = dd_subtract(one, dd_scale(dd_multiply(sine_m, sine_m), 2));
        const dd weight = dd_divide(dd_multiply(power, sine_m), rest);
        w->strains[m - 1] = -8 * narrow(dd_multiply(weight, sine_m)) / m;
        w->momenta[m - 1] = 8 * PI * narrow(weight);
        w->harmonics = m;
        sum = dd_add(sum, dd_divide(dd_multiply_double(dd_multiply(twice, cosine_2m), m), rest));
        tension +=
            log1pl(4 * narrow(dd_divide(dd_multiply(twice, square), dd_multiply(rest, rest))));
        power = dd_multiply(power, nome);
    }
    const dd dispersion = dd_scale(dd_multiply(square, sum), 8);
    const dd frequency = dd_divide(sine, dd_multiply(pi, dd_sqrt(dd_subtract(one, dispersion))));
    w->frequency = narrow(frequency);
    w->stretch = log1pl(-narrow(dispersion)) + 2 * tension;
    return frequency;
}

/* The sum of terms[m - 1] cos(2 pi m x), by Clenshaw's recurrence. */
static long double sum_cosines(const long double *terms, int count, long double x)
{
    const long double cosine = cosl(2 * PI * x);
    long double next = 0, after = 0;
    for (int m = count; m > 0; m--) {
        const long double here = terms[m - 1] + 2 * cosine * next - after;
        after = next;
        next = here;
    }
    return cosine * next - after;
}

static toda_status fill_wave(const todai_profile *profile, void *context, toda_error *error)
{
    (void)error;
    const wave *w = context;
    const long double kappa = (long double)w->mode / (long double)w->sites;
    const long double impedance = sqrtl((long double)w->units.stiffness * w->units.mass);
    for (size_t i = 0; i < profile->count; i++) {
        const uint64_t place = (uint64_t)w->mode * (i + 1) % w->sites;
        const long double x = (long double)place / (long double)w->sites - w->turns;
        const long double r = w->stretch + sum_cosines(w->strains, w->harmonics, x);
        const long double p = w->frequency * sum_cosines(w->momenta, w->harmonics, x - kappa / 2);
        profile->x[i] = (double)(r / w->units.decay);
        profile->y[i] = (double)(p * impedance / w->units.decay);
    }
    return TODA_OK;
}

static toda_status check_wave(const toda_chain *chain, size_t mode, double modulus, double time,
                              toda_error *error)
{
    if (chain->ends != TODA_ENDS_PERIODIC)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "the cnoidal wave needs periodic ends, and this chain's are %s",
                          toda_ends_name(chain->ends));
    if (mode < 1 || mode >= chain->particles)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the cnoidal wave's mode %zu is not from 1 to N - 1 = %zu", mode,
                          chain->particles - 1);
    if (!(modulus > 0 && modulus < 1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the cnoidal wave's modulus %g is not between 0 and 1", modulus);
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    return TODA_OK;
}

toda_status toda_lattice_set_cnoidal(toda_lattice *lattice, size_t mode, double modulus,
                                     double time, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    const toda_chain *chain = toda_lattice_chain(lattice);
    TODAI_TRY(check_wave(chain, mode, modulus, time, error));
    wave w = {.mode = mode, .sites = chain->particles};
    TODAI_TRY(todai_nearest_toda_of(lattice, "cnoidal wave", &w.units, error));
    if (w.units.decay == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "this chain has no cnoidal wave: V'''(0) is 0, so the nearest Toda chain "
                          "is harmonic; use a mode");
    const dd rate = dd_sqrt(dd_divide_double(dd_of(w.units.stiffness), w.units.mass));
    const dd turns = dd_multiply_double(dd_multiply(shape(&w, modulus), rate), time);
    w.turns = narrow(dd_two_sum(remainder(turns.hi, 1), remainder(turns.lo, 1)));
    return todai_initial_replace(lattice, (todai_profile){.view = TODA_VIEW_STRAIN}, fill_wave, &w,
                                 time, error);
}
