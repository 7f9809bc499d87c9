#include "modes/linear.h"

#include <inttypes.h>
#include <math.h>

#include "core/status.h"
#include "model/chain.h"

enum { BLOCK = 256 };

toda_status todai_check_particles(const toda_lattice *lattice, int64_t first, size_t count,
                                  toda_error *error)
{
    TODAI_TRY(todai_check_sites(first, count, error));
    if (count == 0 || toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        return TODA_OK;
    int64_t low;
    size_t particles;
    toda_lattice_range(lattice, &low, &particles);
    const int64_t high = low + (int64_t)particles - 1, last = first + (int64_t)count - 1;
    if (first < low || last > high)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "site %" PRId64 " is not a particle; they are %" PRId64 " to %" PRId64,
                          first < low ? first : last, low, high);
    return TODA_OK;
}

bool todai_all_equal(const double *values, size_t count)
{
    for (size_t i = 1; values && i < count; i++)
        if (values[i] != values[0])
            return false;
    return true;
}

/* V''(0) of a built-in potential. */
static double stiffness_at_rest(const toda_chain *chain)
{
    if (chain->potential == TODA_POTENTIAL_QUARTIC)
        return 0;
    if (chain->potential != TODA_POTENTIAL_HERTZ)
        return chain->stiffness;
    const double n = chain->exponent;
    return chain->overlap > 0 ? chain->stiffness * (n - 1) * pow(chain->overlap, n - 2) : 0;
}

/* -V'''(0) / V''(0) of a built-in potential with V''(0) > 0. */
static double decay_at_rest(const toda_chain *chain)
{
    switch (chain->potential) {
    case TODA_POTENTIAL_TODA:
        return chain->decay;
    case TODA_POTENTIAL_MORSE:
        return 3 * chain->decay;
    case TODA_POTENTIAL_LENNARD_JONES:
        return 21 / chain->spacing;
    case TODA_POTENTIAL_HERTZ:
        return (chain->exponent - 2) / chain->overlap;
    default:
        return -2 * chain->alpha / chain->stiffness;
    }
}

toda_status todai_linear_stiffnesses(const toda_lattice *lattice, double *stiffnesses,
                                     toda_error *error)
{
    static const double rest[BLOCK] = {0};
    const toda_chain *chain = toda_lattice_chain(lattice);
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    if (!chain->callback) {
        const double stiffness = stiffness_at_rest(chain);
        for (size_t i = 0; i < count; i++)
            stiffnesses[i] = chain->springs ? stiffness * chain->springs[i] : stiffness;
        return TODA_OK;
    }
    for (size_t done = 0; done < count; done += BLOCK)
        TODAI_TRY(toda_lattice_potential(lattice, first + (int64_t)done,
                                         count - done < BLOCK ? count - done : BLOCK, rest, NULL,
                                         NULL, stiffnesses + done, error));
    return TODA_OK;
}

toda_status todai_linear_stiffness_near(const toda_lattice *lattice, double place,
                                        double *stiffness, toda_error *error)
{
    size_t count = 1;
    if (toda_lattice_chain(lattice)->ends != TODA_ENDS_INFINITE) {
        int64_t first;
        toda_lattice_bonds(lattice, &first, &count);
        place = fmax((double)first, fmin(place, (double)(first + (int64_t)count - 1)));
    }
    *stiffness = 0;
    TODAI_TRY(toda_lattice_potential(lattice, (int64_t)floor(place), count > 0, &(double){0}, NULL,
                                     NULL, stiffness, error));
    *stiffness = fmax(*stiffness, 0);
    return TODA_OK;
}

static const char *why_not_near_toda(const toda_chain *chain)
{
    if (chain->ends == TODA_ENDS_FREE)
        return "free ends are not integrable";
    if (chain->callback)
        return "a user's potential does not give V'''(0)";
    if (!todai_all_equal(chain->masses, chain->particles))
        return "the masses are unequal";
    if (!todai_all_equal(chain->springs, todai_chain_bond_count(chain)))
        return "the springs are unequal";
    if (stiffness_at_rest(chain) == 0 || (chain->springs && chain->springs[0] == 0))
        return "V''(0) is 0";
    return NULL;
}

toda_status todai_nearest_toda_of(const toda_lattice *lattice, const char *what,
                                  todai_nearest_toda *nearest, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const char *reason = why_not_near_toda(chain);
    if (reason)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no %s: %s", what, reason);
    *nearest = (todai_nearest_toda){.mass = todai_mass(chain, 0),
                                    .stiffness = stiffness_at_rest(chain) *
                                                 (chain->springs ? chain->springs[0] : 1),
                                    .decay = decay_at_rest(chain)};
    return TODA_OK;
}

void todai_read_unfolded(const toda_lattice *lattice, int64_t first, size_t count, double *r,
                         double *p)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const int64_t wall = (int64_t)chain->particles + 1, ring = 2 * wall;
    for (size_t done = 0, length; done < count; done += length) {
        int64_t site = first + (int64_t)done;
        length = count - done;
        if (chain->ends == TODA_ENDS_FIXED) {
            site = (site % ring + ring) % ring;
            if (site >= wall) {
                length = 1;
                toda_lattice_get(lattice, TODA_VIEW_STRAIN, ring - 1 - site, 1, r + done, NULL,
                                 NULL);
                toda_lattice_get(lattice, TODA_VIEW_STRAIN, ring - site, 1, NULL, p + done, NULL);
                p[done] = -p[done];
                continue;
            }
            length = length < (size_t)(wall - site) ? length : (size_t)(wall - site);
        }
        toda_lattice_get(lattice, TODA_VIEW_STRAIN, site, length, r + done, p + done, NULL);
    }
}
