/* Energy, momentum, and how the energy is spread and flows. */
#include <math.h>
#include <toda/observables.h>

#include "core/double_double.h"
#include "core/status.h"
#include "model/chain.h"
#include "modes/linear.h"

enum { BLOCK = 256 };

/* A stretch of sites. Each has its particle and its bond, with zeros for what the chain lacks. */
typedef struct stretch {
    double p[BLOCK + 1], velocity[BLOCK + 1], energy[BLOCK + 1], slope[BLOCK + 1];
} stretch;

static size_t block_length(size_t done, size_t count)
{
    return count - done < BLOCK ? count - done : BLOCK;
}

/* The sites of a chain's bonds or particles: [low, high). */
typedef struct extent {
    int64_t low, high;
} extent;

static extent extent_of(const toda_lattice *lattice,
                        void (*range)(const toda_lattice *, int64_t *, size_t *))
{
    int64_t first;
    size_t count;
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        return (extent){-TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER};
    range(lattice, &first, &count);
    return (extent){first, first + (int64_t)count};
}

static bool holds(extent sites, int64_t site)
{
    return site >= sites.low && site < sites.high;
}

/* Reads up to BLOCK + 1 sites. */
static toda_status read_stretch(const toda_lattice *lattice, int64_t first, size_t count,
                                stretch *sites, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const extent bonds = extent_of(lattice, toda_lattice_bonds);
    const extent particles = extent_of(lattice, toda_lattice_range);
    const int64_t ring = chain->ends == TODA_ENDS_PERIODIC ? (int64_t)chain->particles : 0;
    double r[BLOCK + 1];
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, r, sites->p, error));
    for (size_t done = 0, length; done < count; done += length) {
        int64_t site = first + (int64_t)done;
        if (ring)
            site = ((site - 1) % ring + ring) % ring + 1;
        length = 1;
        sites->energy[done] = sites->slope[done] = 0;
        if (holds(bonds, site)) {
            const size_t left = (size_t)(bonds.high - site);
            length = count - done < left ? count - done : left;
            TODAI_TRY(toda_lattice_potential(lattice, site, length, r + done, sites->energy + done,
                                             sites->slope + done, NULL, error));
        }
        for (size_t i = done; i < done + length; i++, site++)
            sites->velocity[i] = chain->masses && holds(particles, site)
                                     ? sites->p[i] / chain->masses[site - particles.low]
                                     : sites->p[i];
    }
    return TODA_OK;
}

static double rounded(dd sum)
{
    return isfinite(sum.hi) ? sum.hi + sum.lo : sum.hi;
}

/* Compensated, so that a long chain's sum shows the integrator's drift and not its own. */
static void accumulate(dd *sum, double term)
{
    const dd next = dd_two_sum(sum->hi, term);
    *sum = (dd){next.hi, sum->lo + next.lo};
}

toda_status toda_lattice_energy(const toda_lattice *lattice, double *energy, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(energy, error);
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    count += toda_lattice_chain(lattice)->ends == TODA_ENDS_FREE;
    dd sum = dd_of(0);
    stretch sites;
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t length = block_length(done, count);
        TODAI_TRY(read_stretch(lattice, first + (int64_t)done, length, &sites, error));
        for (size_t i = 0; i < length; i++)
            accumulate(&sum, sites.p[i] * sites.velocity[i] / 2 + sites.energy[i]);
    }
    *energy = rounded(sum);
    return TODA_OK;
}

toda_status toda_lattice_momentum(const toda_lattice *lattice, double *momentum, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(momentum, error);
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    dd sum = dd_of(0);
    double p[BLOCK];
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t length = block_length(done, count);
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first + (int64_t)done, length, NULL,
                                   p, error));
        for (size_t i = 0; i < length; i++)
            accumulate(&sum, p[i]);
    }
    *momentum = rounded(sum);
    return TODA_OK;
}

/* The bonds that join two particles. */
static extent inner_bonds(const toda_lattice *lattice)
{
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_PERIODIC)
        return (extent){INT64_MIN, INT64_MAX};
    const extent particles = extent_of(lattice, toda_lattice_range);
    return (extent){particles.low, particles.high - 1};
}

toda_status toda_lattice_site_energies(const toda_lattice *lattice, int64_t first, size_t count,
                                       double *energies, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    if (count)
        TODAI_REQUIRE(energies, error);
    TODAI_TRY(todai_check_particles(lattice, first, count, error));
    const extent inner = inner_bonds(lattice);
    stretch sites;
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t length = block_length(done, count);
        const int64_t before = first + (int64_t)done - 1;
        TODAI_TRY(read_stretch(lattice, before, length + 1, &sites, error));
        for (size_t i = 0; i <= length; i++)
            sites.energy[i] *= holds(inner, before + (int64_t)i) ? 0.5 : 1;
        for (size_t i = 1; i <= length; i++)
            energies[done + i - 1] =
                sites.p[i] * sites.velocity[i] / 2 + (sites.energy[i - 1] + sites.energy[i]);
    }
    return TODA_OK;
}

toda_status toda_lattice_heat_currents(const toda_lattice *lattice, int64_t first, size_t count,
                                       double *currents, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    if (count)
        TODAI_REQUIRE(currents, error);
    TODAI_TRY(todai_check_sites(first, count, error));
    const extent inner = inner_bonds(lattice);
    stretch sites;
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t length = block_length(done, count);
        const int64_t start = first + (int64_t)done;
        TODAI_TRY(read_stretch(lattice, start, length + 1, &sites, error));
        for (size_t i = 0; i < length; i++)
            currents[done + i] =
                holds(inner, start + (int64_t)i)
                    ? 0 - sites.slope[i] * (sites.velocity[i] + sites.velocity[i + 1]) / 2
                    : 0;
    }
    return TODA_OK;
}
