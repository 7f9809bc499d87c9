#include "solve/observables.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/report.h"
#include "common/sites.h"

static toda_status energy(probe at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_lattice_energy(at.lattice, values, error);
}

static toda_status momentum(probe at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_lattice_momentum(at.lattice, values, error);
}

#define VARIABLE(name, view, x, y)                                                                 \
    static toda_status name(probe at, site_range sites, double *values, toda_error *error)         \
    {                                                                                              \
        return toda_lattice_get(at.lattice, view, sites.first, sites.count, x, y, error);          \
    }

VARIABLE(displacements, TODA_VIEW_QP, values, NULL)
VARIABLE(momenta, TODA_VIEW_STRAIN, NULL, values)
VARIABLE(strains, TODA_VIEW_STRAIN, values, NULL)
VARIABLE(flaschka_a, TODA_VIEW_AB, values, NULL)
VARIABLE(flaschka_b, TODA_VIEW_AB, NULL, values)
VARIABLE(deviations, TODA_VIEW_DEVIATION, values, NULL)

static toda_status temperatures(probe at, site_range sites, double *values, toda_error *error)
{
    const double *masses = toda_lattice_chain(at.lattice)->masses;
    site_range particles = particles_of(at.lattice);
    if (masses && !range_holds(particles, sites))
        return toda_error_set(error, TODA_ERROR_ARGUMENT, "only a particle has a temperature");
    toda_status status = momenta(at, sites, values, error);
    for (size_t i = 0; status == TODA_OK && i < sites.count; i++)
        values[i] *= values[i] / (masses ? masses[sites.first - particles.first + (int64_t)i] : 1);
    return status;
}

static toda_status site_energies(probe at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_site_energies(at.lattice, indices.first, indices.count, values, error);
}

static toda_status currents(probe at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_heat_currents(at.lattice, indices.first, indices.count, values, error);
}

/* The chain's modes are costly to find and serve one thread at a time, so idle ones wait here. */
static struct {
    pthread_mutex_t lock;
    toda_modes *idle[TODA_MAX_THREADS + 1];
    size_t count;
} mode_pool = {.lock = PTHREAD_MUTEX_INITIALIZER};

static toda_status modes(probe at, site_range indices, double *values, toda_error *error)
{
    pthread_mutex_lock(&mode_pool.lock);
    toda_modes *found = mode_pool.count > 0 ? mode_pool.idle[--mode_pool.count] : NULL;
    pthread_mutex_unlock(&mode_pool.lock);
    toda_status status = found ? TODA_OK : toda_modes_new(&found, at.lattice, error);
    if (status != TODA_OK)
        return status;
    status = toda_modes_energies(found, at.lattice, indices.count, values, error);
    pthread_mutex_lock(&mode_pool.lock);
    mode_pool.idle[mode_pool.count++] = found;
    pthread_mutex_unlock(&mode_pool.lock);
    return status;
}

void observables_release(void)
{
    while (mode_pool.count > 0)
        toda_modes_free(mode_pool.idle[--mode_pool.count]);
}

static toda_status integrals(probe at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_integrals(at.lattice, indices.count, values, error);
}

static toda_status actions(probe at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_actions(at.lattice, indices.count, values, error);
}

/* Off the Toda lattice, the count of eigenvalues can fall during a run. */
static toda_status lax(probe at, site_range indices, double *values, toda_error *error)
{
    size_t count = 0;
    toda_status status =
        toda_lattice_lax_spectrum(at.lattice, indices.count, values, &count, error);
    for (size_t i = count; i < indices.count; i++)
        values[i] = NAN;
    return status;
}

static toda_status lyapunov(probe at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_tangent_lyapunov(at.stepper, values, error);
}

static toda_status exponents(probe at, site_range indices, double *values, toda_error *error)
{
    size_t count = toda_tangent_count(at.stepper);
    if (count < indices.count)
        return toda_error_set(error, TODA_ERROR_ARGUMENT,
                              "the run has fewer tangent vectors than exponents are asked for");
    double *all = allocate(count, sizeof *all);
    toda_status status = toda_tangent_spectrum(at.stepper, all, error);
    memcpy(values, all, indices.count * sizeof *all);
    free(all);
    return status;
}

static toda_status heat(probe at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_stepper_heat(at.stepper, values, error);
}

static toda_status exchanged(probe at, site_range indices, double *values, toda_error *error)
{
    site_range bonds = bonds_of(at.lattice);
    if (!range_holds(bonds, indices))
        return toda_error_set(error, TODA_ERROR_ARGUMENT, "only a bond carries exchanged energy");
    double *all = allocate(bonds.count, sizeof *all);
    toda_status status = toda_stepper_exchanged(at.stepper, all, error);
    memcpy(values, all + (indices.first - bonds.first), indices.count * sizeof *all);
    free(all);
    return status;
}

static toda_status add_up(size_t count, const double *values, double *sum, toda_error *error)
{
    (void)error;
    *sum = 0;
    for (size_t i = 0; i < count; i++)
        *sum += values[i];
    return TODA_OK;
}

static toda_status summarise(probe at, measure_fn *measure, site_range all,
                             toda_status (*reduce)(size_t, const double *, double *, toda_error *),
                             double *value, toda_error *error)
{
    double *parts = allocate(all.count, sizeof *parts);
    toda_status status = measure(at, all, parts, error);
    if (status == TODA_OK)
        status = reduce(all.count, parts, value, error);
    free(parts);
    return status;
}

/* On the infinite lattice, the bonds at the edge of the stored sites reach one site further. */
static site_range widened(const toda_lattice *lattice, site_range sites)
{
    return is_infinite(lattice) ? (site_range){sites.first - 1, sites.count + 2} : sites;
}

static toda_status current(probe at, site_range indices, double *values, toda_error *error)
{
    indices = widened(at.lattice, bonds_of(at.lattice));
    return summarise(at, currents, indices, add_up, values, error);
}

static toda_status entropy(probe at, site_range indices, double *values, toda_error *error)
{
    indices = particles_of(at.lattice);
    return summarise(at, modes, indices, toda_spectral_entropy, values, error);
}

static toda_status participation(probe at, site_range indices, double *values, toda_error *error)
{
    indices = widened(at.lattice, particles_of(at.lattice));
    return summarise(at, site_energies, indices, toda_participation_number, values, error);
}

/* Checkpoints name a TODA_QUANTITY_CUSTOM by its place here, so new kinds go at the end. */
static const observable_kind kinds[] = {
    {"energy", "energy", ONE_VALUE, energy, TODA_QUANTITY_ENERGY, false, "the total energy"},
    {"momentum", "momentum", ONE_VALUE, momentum, TODA_QUANTITY_MOMENTUM, false,
     "the total momentum"},
    {"state", "", BY_SITE, NULL, TODA_QUANTITY_NONE, false, "both variables of --view, by site"},
    {"q", "q_", BY_SITE, displacements, TODA_QUANTITY_Q, false, "the displacement of each site"},
    {"p", "p_", BY_SITE, momenta, TODA_QUANTITY_P, false, "the momentum of each site"},
    {"r", "r_", BY_BOND, strains, TODA_QUANTITY_R, false, "the strain of each bond"},
    {"a", "a_", BY_BOND, flaschka_a, TODA_QUANTITY_NONE, false, NULL},
    {"b", "b_", BY_SITE, flaschka_b, TODA_QUANTITY_NONE, false, NULL},
    {"a_minus_half", "a_minus_half_", BY_BOND, deviations, TODA_QUANTITY_NONE, false, NULL},
    {"temperature", "temperature_", BY_SITE, temperatures, TODA_QUANTITY_TEMPERATURE, false,
     "p^2 / m of each site"},
    {"site-energies", "energy_", BY_SITE, site_energies, TODA_QUANTITY_SITE_ENERGIES, false,
     "the energy of each site"},
    {"current", "current", ONE_VALUE, current, TODA_QUANTITY_CURRENT, false,
     "the heat current, summed over the bonds"},
    {"currents", "current_", BY_BOND, currents, TODA_QUANTITY_CURRENTS, false,
     "the heat current across each bond"},
    {"heat", "heat_", BY_BATH, heat, TODA_QUANTITY_HEAT, true,
     "the energy that each bath has given; as an average, its power"},
    {"exchanged", "exchanged_", BY_BOND, exchanged, TODA_QUANTITY_EXCHANGED, true,
     "the energy that --exchange has carried; as an average, its power"},
    {"modes", "mode_", BY_MODE, modes, TODA_QUANTITY_MODES, false,
     "mode energies; modes:K for the first K"},
    {"entropy", "entropy", ONE_VALUE, entropy, TODA_QUANTITY_ENTROPY, false,
     "the spectral entropy of all the modes"},
    {"participation", "participation", ONE_VALUE, participation, TODA_QUANTITY_PARTICIPATION, false,
     "the participation number of the site energies"},
    {"integrals", "integral_", BY_INTEGRAL, integrals, TODA_QUANTITY_INTEGRALS, false,
     "four Toda integrals; integrals:K for K"},
    {"actions", "action_", BY_ACTION, actions, TODA_QUANTITY_CUSTOM, false,
     "the Toda actions; actions:K for the first K"},
    {"lax", "eigenvalue_", BY_EIGENVALUE, lax, TODA_QUANTITY_CUSTOM, false,
     "the Lax matrix's eigenvalues; lax:K for the lowest K"},
    {"lyapunov", "lyapunov", ONE_VALUE, lyapunov, TODA_QUANTITY_NONE, true,
     "the largest Lyapunov exponent, with a splitting method"},
    {"exponents", "exponent_", BY_EXPONENT, exponents, TODA_QUANTITY_NONE, true,
     "the Lyapunov spectrum; exponents:K for the largest K"}};

const observable_kind *observable_kind_at(int index)
{
    return index >= 0 && (size_t)index < COUNT_OF(kinds) ? &kinds[index] : NULL;
}
