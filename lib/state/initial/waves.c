/* Modes, packets and kicks: the data that are added to a state. */
#include <math.h>
#include <toda/initial.h>

#include "core/status.h"
#include "core/streams.h"
#include "state/initial/profile.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"
#include "state/modes/modes.h"
#include "state/modes/shells.h"

static toda_status check_finite(double value, const char *name, toda_error *error)
{
    if (!isfinite(value))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the %s is %g; it must be finite", name,
                          value);
    return TODA_OK;
}

static toda_status check_size(double value, const char *name, toda_error *error)
{
    if (!(value >= 0 && isfinite(value)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the %s is %g; it must be finite and at least 0", name, value);
    return TODA_OK;
}

typedef struct band {
    const toda_lattice *lattice;
    size_t lowest, highest;
    bool by_energy; /* share out `energy`, in place of the excitation's amplitude */
    bool random;    /* draw the phases, in place of the excitation's */
    todai_excitation excitation;
    double energy;
    uint64_t seed;
} band;

static todai_excitation excite(size_t mode, double unit_energy, const void *context)
{
    const band *wanted = context;
    todai_excitation excitation = wanted->excitation;
    const double share = wanted->energy / (double)(wanted->highest - wanted->lowest + 1);
    if (wanted->by_energy)
        excitation.amplitude = sqrt(share / unit_energy);
    if (wanted->random)
        excitation.phase =
            2 * TODAI_PI * todai_random_uniform(wanted->seed, TODAI_STREAM_PHASES, mode);
    return excitation;
}

static toda_status fill_band(const todai_profile *profile, void *context, toda_error *error)
{
    const band *wanted = context;
    return todai_modes_add(wanted->lattice, wanted->lowest, wanted->highest, excite, wanted,
                           profile->x, profile->y, error);
}

static toda_status add_band(toda_lattice *lattice, band wanted, toda_error *error)
{
    const size_t count = toda_lattice_chain(lattice)->particles;
    if (count && (wanted.lowest < 1 || wanted.lowest > count || wanted.highest > count))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no mode %zu; they are 1 to %zu",
                          wanted.highest > count ? wanted.highest : wanted.lowest, count);
    if (wanted.lowest > wanted.highest)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the lowest mode, %zu, is above the highest",
                          wanted.lowest);
    TODAI_TRY(todai_check_mode_count(&lattice->model->chain, error));
    TODAI_TRY(todai_require_waves(lattice->model, "normal modes", error));
    wanted.lattice = lattice;
    return todai_initial_add(lattice, (todai_profile){0}, fill_band, &wanted, error);
}

toda_status toda_lattice_add_mode(toda_lattice *lattice, size_t mode, double amplitude,
                                  double phase, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_finite(amplitude, "amplitude", error));
    TODAI_TRY(check_finite(phase, "phase", error));
    return add_band(
        lattice, (band){.lowest = mode, .highest = mode, .excitation = {amplitude, phase}}, error);
}

toda_status toda_lattice_add_mode_energy(toda_lattice *lattice, size_t mode, double energy,
                                         double phase, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_size(energy, "energy", error));
    TODAI_TRY(check_finite(phase, "phase", error));
    const band wanted = {.lowest = mode,
                         .highest = mode,
                         .by_energy = true,
                         .excitation = {0, phase},
                         .energy = energy};
    return add_band(lattice, wanted, error);
}

toda_status toda_lattice_add_mode_packet(toda_lattice *lattice, size_t lowest, size_t highest,
                                         double energy, uint64_t seed, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_size(energy, "energy", error));
    const band wanted = {.lowest = lowest,
                         .highest = highest,
                         .by_energy = true,
                         .random = true,
                         .energy = energy,
                         .seed = seed};
    return add_band(lattice, wanted, error);
}

typedef struct scatter {
    double q_spread, p_spread;
    uint64_t seed;
} scatter;

static toda_status fill_scatter(const todai_profile *profile, void *context, toda_error *error)
{
    (void)error;
    const scatter *by = context;
    for (size_t i = 0; i < profile->count; i++) {
        profile->x[i] += by->q_spread * todai_random_normal(by->seed, TODAI_STREAM_SCATTER, 2 * i);
        profile->y[i] +=
            by->p_spread * todai_random_normal(by->seed, TODAI_STREAM_SCATTER, 2 * i + 1);
    }
    return TODA_OK;
}

toda_status toda_lattice_add_gaussian(toda_lattice *lattice, double q_spread, double p_spread,
                                      uint64_t seed, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_size(q_spread, "spread of q", error));
    TODAI_TRY(check_size(p_spread, "spread of p", error));
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a Gaussian spread needs a finite chain, and this one is infinite");
    return todai_initial_add(lattice, (todai_profile){0}, fill_scatter,
                             &(scatter){q_spread, p_spread, seed}, error);
}

typedef struct packet {
    const toda_lattice *lattice;
    double centre, width, wavenumber, amplitude;
} packet;

/* For a wavenumber x, sums over the bond and the couplings at a packet's centre. */
typedef struct dispersion {
    double square;    /* of 4 k sin^2(x d / 2), which is m omega^2 without U''(0) */
    double slope;     /* of k d sin(x d), half the derivative of that */
    double long_wave; /* of k d^2, which is m times the square of the speed of sound */
} dispersion;

static void add_spring(dispersion *sum, double wavenumber, double distance, double stiffness)
{
    sum->square += 4 * stiffness * pow(sin(wavenumber * distance / 2), 2);
    sum->slope += stiffness * distance * sin(wavenumber * distance);
    sum->long_wave += stiffness * distance * distance;
}

static toda_status find_dispersion(const packet *wave, dispersion *sum, toda_error *error)
{
    double stiffness;
    int64_t first;
    TODAI_TRY(todai_linear_stiffness_near(wave->lattice, wave->centre, &stiffness, error));
    toda_lattice_bonds(wave->lattice, &first, NULL);
    *sum = (dispersion){0, 0, 0};
    add_spring(sum, wave->wavenumber, 1, stiffness);
    for (todai_shell shell = {0}; todai_next_shell(wave->lattice->model, &shell);) {
        const double distance = (double)shell.distance;
        const double pair =
            fmax(0, fmin(wave->centre - (double)first - distance / 2, (double)shell.count - 1));
        add_spring(sum, wave->wavenumber, distance,
                   todai_shell_at(&shell, (size_t)pair, 0).curvature);
    }
    return TODA_OK;
}

/* p = m dq/dt, where the carrier moves at the phase velocity and the envelope at the group's. */
static toda_status fill_packet(const todai_profile *profile, void *context, toda_error *error)
{
    const packet *wave = context;
    const toda_chain *chain = toda_lattice_chain(wave->lattice);
    dispersion springs;
    TODAI_TRY(find_dispersion(wave, &springs, error));
    for (size_t i = 0; i < profile->count; i++) {
        double x = (double)(profile->first + (int64_t)i) - wave->centre;
        if (chain->ends == TODA_ENDS_PERIODIC)
            x = remainder(x, (double)chain->particles);
        const double widths = x / wave->width;
        const double envelope = wave->amplitude * exp(-widths * widths / 2);
        if (envelope == 0)
            continue;
        const double angle = wave->wavenumber * x;

        const double pinning =
            chain->particles
                ? fmax(todai_model_onsite(wave->lattice->model, (ptrdiff_t)i, 0).curvature, 0)
                : 0;
        const double root = sqrt(fmax(pinning + springs.square, 0)), mass = todai_mass(chain, i);
        const double velocity =
            root > 0 ? springs.slope / root
                     : (wave->wavenumber < 0 ? -1 : 1) * sqrt(fmax(springs.long_wave, 0));
        profile->x[i] += envelope * cos(angle);
        profile->y[i] += sqrt(mass) * envelope *
                         (root * sin(angle) + velocity * widths / wave->width * cos(angle));
    }
    return TODA_OK;
}

toda_status toda_lattice_add_wave_packet(toda_lattice *lattice, double centre, double width,
                                         double wavenumber, double amplitude, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_finite(centre, "centre", error));
    TODAI_TRY(check_finite(width, "width", error));
    TODAI_TRY(check_finite(amplitude, "amplitude", error));
    if (!(width > 0))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the width is %g; it must be positive",
                          width);
    if (!(fabs(wavenumber) <= TODAI_PI))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the wavenumber is %g; it must lie in [-pi, pi]", wavenumber);
    TODAI_TRY(todai_require_waves(lattice->model, "a wave packet", error));
    const double reach = ceil(10 * width) + 1; /* exp(-50) < 1e-21 */
    if (fabs(centre) + reach > (double)TODA_MAX_SITE_NUMBER)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the packet reaches past the limit of site 2^52");
    const todai_profile sites = {.first = (int64_t)(centre - reach),
                                 .count = 2 * (size_t)reach + 1};
    packet wave = {lattice, centre, width, wavenumber, amplitude};
    return todai_initial_add(lattice, sites, fill_packet, &wave, error);
}

toda_status toda_lattice_add_kick(toda_lattice *lattice, int64_t site, double momentum,
                                  toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_finite(momentum, "momentum", error));
    TODAI_TRY(todai_check_particles(lattice, site, 1, error));
    double p;
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, site, 1, NULL, &p, error));
    p += momentum;
    return toda_lattice_set(lattice, TODA_VIEW_STRAIN, site, 1, NULL, &p, error);
}
