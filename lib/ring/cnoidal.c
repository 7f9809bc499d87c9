/* Toda's cnoidal wave, from the Fourier series of its theta function, which keep their digits at
 * every amplitude. With the nome q, the phase x = kappa n - nu t and docs/ring.md's derivation,
 *
 *     L(x) = log theta_4(pi x) = -sum of 2 q^m cos(2 pi m x) / (m (1 - q^2m))
 *     r = stretch - (L(x + kappa) - 2 L(x) + L(x - kappa))       p = nu (L'(x) - L'(x - kappa)) */
#include <math.h>
#include <toda/ring.h>

#include "core/status.h"
#include "initial/profile.h"
#include "modes/linear.h"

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

/* pi / (2 K), for the complementary modulus. */
static long double mean_with_one(long double b)
{
    long double a = 1;
    for (int i = 0; i < 16; i++) { /* enough for b down to 1e-324 */
        const long double mean = (a + b) / 2;
        b = sqrtl(a * b);
        a = mean;
    }
    return a;
}

static void shape(wave *w, long double modulus)
{
    const long double complement = sqrtl((1 - modulus) * (1 + modulus));
    const long double nome = expl(-PI * mean_with_one(complement) / mean_with_one(modulus));
    const long double angle = PI * (long double)w->mode / (long double)w->sites;
    const long double sine = sinl(angle);
    long double power = nome, dispersion = 0, tension = 0;
    for (int m = 1; m <= MOST_HARMONICS && power > 1e-22L * nome; m++, power *= nome) {
        const long double rest = 1 - power * power, sine_m = sinl(m * angle);
        w->strains[m - 1] = -8 * power * sine_m * sine_m / (m * rest);
        w->momenta[m - 1] = 8 * PI * power * sine_m / rest;
        w->harmonics = m;
        dispersion += 8 * sine * sine * m * power * power * cosl(2 * m * angle) / rest;
        tension += log1pl(4 * power * power * sine * sine / (rest * rest));
    }
    w->frequency = sine / (PI * sqrtl(1 - dispersion));
    w->stretch = log1pl(-dispersion) + 2 * tension;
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
    shape(&w, modulus);
    w.turns = fmodl(w.frequency * sqrtl((long double)w.units.stiffness / w.units.mass) * time, 1);
    return todai_initial_replace(lattice, (todai_profile){.view = TODA_VIEW_STRAIN}, fill_wave, &w,
                                 time, error);
}
