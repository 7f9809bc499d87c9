#include "steppers/plain/waves.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/modes/modes.h"

/* Finding the shapes of more would hold up the making of every stepper. */
enum { MOST_UNEQUAL_MODES = 256 };

/* What a mode's momentum and force give over a time h: its mean momentum, and its change. */
typedef struct swing {
    double mean_by_p, mean_by_force, change_by_p, change_by_force;
} swing;

struct todai_waves {
    toda_modes *modes;
    double h;               /* of the swings; NaN at first */
    swing *swings;          /* by mode */
    todai_phasor *spectrum; /* for the ring of a uniform chain */
    double highest;         /* frequency; or 1 if that is 0 */
};

toda_status todai_waves_new(todai_waves **waves, const toda_lattice *lattice, bool is_uniform,
                            toda_kernel kernel, toda_error *error)
{
    const size_t count = toda_lattice_chain(lattice)->particles;
    if (!is_uniform && count > MOST_UNEQUAL_MODES)
        return TODA_OK;
    toda_modes *modes;
    toda_error why = {TODA_OK, ""};
    const toda_status status = toda_modes_new(&modes, lattice, &why);
    if (status == TODA_ERROR_UNSUPPORTED || status == TODA_ERROR_LIMIT)
        return TODA_OK;
    if (status != TODA_OK)
        return TODAI_FAIL(error, status, "%s", why.message);
    todai_waves *made = *waves = todai_allocate(1, sizeof *made);
    if (!made) {
        toda_modes_free(modes);
        return TODAI_OUT_OF_MEMORY(error, "the linear flow");
    }
    const size_t ring = modes->uniform.ring;
    *made = (todai_waves){.modes = modes, .h = NAN, .swings = todai_allocate(count, sizeof(swing))};
    if (ring && kernel != toda_kernel_best()) {
        todai_fourier_free(modes->fourier);
        modes->fourier = todai_fourier_new_on(ring, kernel);
    }
    made->spectrum = ring ? todai_allocate(ring, sizeof *made->spectrum) : NULL;
    if (!made->swings || (ring && !(modes->fourier && made->spectrum)))
        return TODAI_OUT_OF_MEMORY(error, "the linear flow");
    for (size_t k = 0; k < count; k++)
        made->highest = fmax(made->highest, modes->frequencies[k]);
    made->highest = made->highest > 0 ? made->highest : 1;
    return TODA_OK;
}

void todai_waves_free(todai_waves *waves)
{
    if (!waves)
        return;
    toda_modes_free(waves->modes);
    todai_free(waves->swings);
    todai_free(waves->spectrum);
    todai_free(waves);
}

double todai_waves_cost(const todai_waves *waves)
{
    const double count = (double)waves->modes->particles, ring = (double)waves->modes->uniform.ring;
    return waves->spectrum ? 8 * ring / count * (1 + ilogb(ring)) : 8 * count;
}

static void find_swings(todai_waves *waves, double h)
{
    for (size_t k = 0; k < waves->modes->particles; k++) {
        const double half = h * waves->modes->frequencies[k] / 2;
        const double sine = sin(half), sinc = half != 0 ? sine / half : 1, mean = sinc * cos(half);
        waves->swings[k] = (swing){mean, h / 2 * sinc * sinc, -2 * sine * sine, h * mean};
    }
    waves->h = h;
}

static void flow_by_shapes(const todai_waves *waves, const double *force, double *p, double *mean)
{
    const toda_modes *modes = waves->modes;
    const size_t count = modes->particles;
    double *change = modes->p;
    memset(mean, 0, count * sizeof *mean);
    memset(change, 0, count * sizeof *change);
    for (size_t k = 0; k < count; k++) {
        const double *shape = modes->shapes + k * count;
        double momentum = 0, pull = 0;
        for (size_t i = 0; i < count; i++) {
            momentum += shape[i] * p[i];
            pull += shape[i] * force[i];
        }
        const swing by = waves->swings[k];
        for (size_t i = 0; i < count; i++) {
            mean[i] += shape[i] * (by.mean_by_p * momentum + by.mean_by_force * pull);
            change[i] += shape[i] * (by.change_by_p * momentum + by.change_by_force * pull);
        }
    }
    for (size_t i = 0; i < count; i++) {
        mean[i] *= modes->masses[i];
        p[i] += modes->masses[i] * change[i];
    }
}

/* Continues the first sites to the whole ring: a wall reflects with a change of sign, and a free
 * end without. */
static void add_images(const todai_uniform *chain, todai_phasor *sites)
{
    const size_t count = chain->particles;
    size_t done = count;
    if (chain->ends == TODA_ENDS_FIXED || chain->ends == TODA_ENDS_WINDOW) {
        sites[count] = (todai_phasor){0, 0};
        for (size_t i = 0; i < count; i++)
            sites[2 * count - i] = (todai_phasor){-sites[i].re, -sites[i].im};
        done = 2 * count + 1;
    }
    if (chain->ends == TODA_ENDS_FIXED)
        sites[done++] = (todai_phasor){0, 0};
    for (size_t i = done; i < chain->ring; i++)
        sites[i] = sites[chain->ring - 1 - i];
}

/* From the transform of p + i force / scale at a harmonic and at its opposite, this gives that of
 * mean + i change at the first. */
static todai_phasor swing_harmonic(swing by, double scale, todai_phasor own, todai_phasor opposite)
{
    const todai_phasor p = {(own.re + opposite.re) / 2, (own.im - opposite.im) / 2};
    const todai_phasor force = {scale * (own.im + opposite.im) / 2,
                                scale * (opposite.re - own.re) / 2};
    return (todai_phasor){by.mean_by_p * p.re + by.mean_by_force * force.re -
                              (by.change_by_p * p.im + by.change_by_force * force.im),
                          by.mean_by_p * p.im + by.mean_by_force * force.im +
                              (by.change_by_p * p.re + by.change_by_force * force.re)};
}

/* The force is scaled to the size of the momenta, whose transform it shares. */
static void flow_by_fourier(const todai_waves *waves, const double *force, double *p, double *mean)
{
    const todai_uniform *chain = &waves->modes->uniform;
    todai_fourier *fourier = waves->modes->fourier;
    const size_t count = chain->particles, ring = chain->ring;
    todai_phasor *input = todai_fourier_input(fourier);
    for (size_t i = 0; i < count; i++)
        input[i] = (todai_phasor){p[i], force[i] / waves->highest};
    add_images(chain, input);
    const todai_phasor *z = todai_fourier_run(fourier);
    /* Harmonics trade places with their opposites, so that a second transform inverts the first. */
    for (size_t mode = 1; mode <= count; mode++) {
        const size_t k = todai_uniform_harmonic(chain, mode), opposite = k ? ring - k : 0;
        const swing by = waves->swings[mode - 1];
        waves->spectrum[opposite] = swing_harmonic(by, waves->highest, z[k], z[opposite]);
        if (chain->ends != TODA_ENDS_PERIODIC)
            waves->spectrum[k] = swing_harmonic(by, waves->highest, z[opposite], z[k]);
    }
    memcpy(todai_fourier_input(fourier), waves->spectrum, ring * sizeof *z);
    z = todai_fourier_run(fourier);
    for (size_t i = 0; i < count; i++) {
        mean[i] = z[i].re / (double)ring;
        p[i] += z[i].im / (double)ring;
    }
}

void todai_waves_flow(todai_waves *waves, double h, const double *force, double *p, double *mean)
{
    if (h != waves->h)
        find_swings(waves, h);
    if (waves->spectrum)
        flow_by_fourier(waves, force, p, mean);
    else
        flow_by_shapes(waves, force, p, mean);
}
