#include "solve/observables.h"

#include <math.h>
#include <stdlib.h>

#include "common/report.h"

enum { DEFAULT_INTEGRALS = 4 };

typedef enum indexing { ONE_VALUE, BY_SITE, BY_BOND, BY_MODE, BY_INTEGRAL, BY_EIGENVALUE } indexing;

typedef toda_status measure_fn(probe *at, site_range indices, double *values, toda_error *error);

static site_range particles_of(const toda_lattice *lattice)
{
    site_range sites;
    toda_lattice_range(lattice, &sites.first, &sites.count);
    return sites;
}

static site_range bonds_of(const toda_lattice *lattice)
{
    site_range bonds;
    toda_lattice_bonds(lattice, &bonds.first, &bonds.count);
    return bonds;
}

static toda_status energy(probe *at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_lattice_energy(at->lattice, values, error);
}

static toda_status momentum(probe *at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_lattice_momentum(at->lattice, values, error);
}

static toda_status site_energies(probe *at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_site_energies(at->lattice, indices.first, indices.count, values, error);
}

static toda_status currents(probe *at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_heat_currents(at->lattice, indices.first, indices.count, values, error);
}

static toda_status modes(probe *at, site_range indices, double *values, toda_error *error)
{
    toda_status status = at->modes ? TODA_OK : toda_modes_new(&at->modes, at->lattice, error);
    if (status != TODA_OK)
        return status;
    return toda_modes_energies(at->modes, at->lattice, indices.count, values, error);
}

static toda_status integrals(probe *at, site_range indices, double *values, toda_error *error)
{
    return toda_lattice_integrals(at->lattice, indices.count, values, error);
}

/* Off the Toda lattice, the count of eigenvalues can fall during a run. */
static toda_status lax(probe *at, site_range indices, double *values, toda_error *error)
{
    size_t count = 0;
    toda_status status =
        toda_lattice_lax_spectrum(at->lattice, indices.count, values, &count, error);
    for (size_t i = count; i < indices.count; i++)
        values[i] = NAN;
    return status;
}

static toda_status lyapunov(probe *at, site_range indices, double *values, toda_error *error)
{
    (void)indices;
    return toda_tangent_lyapunov(at->stepper, values, error);
}

static toda_status add_up(size_t count, const double *values, double *sum, toda_error *error)
{
    (void)error;
    *sum = 0;
    for (size_t i = 0; i < count; i++)
        *sum += values[i];
    return TODA_OK;
}

static toda_status summarise(probe *at, measure_fn *measure, site_range all,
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
    bool is_infinite = toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE;
    return is_infinite ? (site_range){sites.first - 1, sites.count + 2} : sites;
}

static toda_status current(probe *at, site_range indices, double *values, toda_error *error)
{
    indices = widened(at->lattice, bonds_of(at->lattice));
    return summarise(at, currents, indices, add_up, values, error);
}

static toda_status entropy(probe *at, site_range indices, double *values, toda_error *error)
{
    indices = particles_of(at->lattice);
    return summarise(at, modes, indices, toda_spectral_entropy, values, error);
}

static toda_status participation(probe *at, site_range indices, double *values, toda_error *error)
{
    indices = widened(at->lattice, particles_of(at->lattice));
    return summarise(at, site_energies, indices, toda_participation_number, values, error);
}

static const struct {
    const char *name;
    const char *column;
    indexing index;
    measure_fn *measure;
    const char *summary;
} kinds[] = {
    {"energy", "energy", ONE_VALUE, energy, "the total energy"},
    {"momentum", "momentum", ONE_VALUE, momentum, "the total momentum"},
    {"site-energies", "energy_", BY_SITE, site_energies, "the energy of each of --sites"},
    {"current", "current", ONE_VALUE, current, "the heat current, summed over the bonds"},
    {"currents", "current_", BY_BOND, currents, "the heat current across each bond of --sites"},
    {"modes", "mode_", BY_MODE, modes, "mode energies; modes:K for the first K"},
    {"entropy", "entropy", ONE_VALUE, entropy, "the spectral entropy of all the modes"},
    {"participation", "participation", ONE_VALUE, participation,
     "the participation number of the site energies"},
    {"integrals", "integral_", BY_INTEGRAL, integrals, "four Toda integrals; integrals:K for K"},
    {"lax", "eigenvalue_", BY_EIGENVALUE, lax,
     "the Lax matrix's eigenvalues; lax:K for the lowest K"},
    {"lyapunov", "lyapunov", ONE_VALUE, lyapunov,
     "the largest Lyapunov exponent, with a splitting method"},
    {0}};

const char *observable_name(int kind)
{
    return kinds[kind].name;
}

const char *observable_summary(int kind)
{
    return kinds[kind].summary;
}

static site_range chosen_sites(int kind, const toda_lattice *lattice)
{
    if (flag_given("sites"))
        return flag_range("sites");
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        fail_usage("on the infinite lattice, --observe %s needs --sites", kinds[kind].name);
    return kinds[kind].index == BY_SITE ? particles_of(lattice) : bonds_of(lattice);
}

static size_t default_count(int kind, const toda_lattice *lattice)
{
    if (kinds[kind].index == BY_INTEGRAL)
        return DEFAULT_INTEGRALS;
    size_t count = particles_of(lattice).count;
    toda_error error;
    if (kinds[kind].index == BY_EIGENVALUE)
        require(toda_lattice_lax_spectrum(lattice, 0, NULL, &count, &error), &error);
    return count;
}

observable observable_parse(const char *text, const toda_lattice *lattice)
{
    word_list parts = split_words("observe", text, ':');
    int kind = parse_choice("observe", parts.items[0], observable_name);
    indexing index = kinds[kind].index;
    bool is_counted = index == BY_MODE || index == BY_INTEGRAL || index == BY_EIGENVALUE;
    if (parts.count > (is_counted ? 2 : 1))
        fail_usage("--observe: '%s' has a count too many", text);
    observable what = {kind, kinds[kind].column, index != ONE_VALUE, {1, 1}};
    if (parts.count == 2)
        what.indices.count = (size_t)parse_integer("observe", parts.items[1], 1, TODA_MAX_MODES);
    else if (is_counted)
        what.indices.count = default_count(kind, lattice);
    else if (what.is_indexed)
        what.indices = chosen_sites(kind, lattice);
    return what;
}

toda_status observable_measure(const observable *what, probe *at, double *values, toda_error *error)
{
    return kinds[what->kind].measure(at, what->indices, values, error);
}
