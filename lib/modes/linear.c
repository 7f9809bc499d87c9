#include "modes/linear.h"

#include <inttypes.h>
#include <math.h>

#include "core/status.h"
#include "lattice/state.h"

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

toda_status todai_linear_stiffnesses(const toda_lattice *lattice, double *stiffnesses,
                                     toda_error *error)
{
    static const double rest[BLOCK] = {0};
    const toda_chain *chain = toda_lattice_chain(lattice);
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    if (count && !(lattice->model->terms & (TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS))) {
        const todai_bond bond = todai_model_bond(lattice->model, 0);
        const double stiffness = lattice->model->potential->evaluate(&bond, 0).curvature;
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
    return NULL;
}

toda_status todai_nearest_toda_of(const toda_lattice *lattice, const char *what,
                                  todai_nearest_toda *nearest, toda_error *error)
{
    const todai_model *model = lattice->model;
    const toda_chain *chain = &model->chain;
    const char *reason = why_not_near_toda(chain);
    if (reason)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no %s: %s", what, reason);
    /* Forces from outside change the integrals, but leave them their meaning. */
    TODAI_TRY(todai_model_require(
        model, TODAI_TERMS_WEIGHTS | TODAI_TERM_DAMPING | TODAI_TERM_DRIVEN_PARTICLE, what, NULL,
        error));
    const todai_bond bond = todai_model_bond(model, 0);
    const double curvature = model->potential->evaluate(&bond, 0).curvature;
    const double stiffness = curvature * (chain->springs ? chain->springs[0] : 1);
    if (stiffness == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no %s: V''(0) is 0", what);
    *nearest =
        (todai_nearest_toda){todai_mass(chain, 0), stiffness,
                             0 - model->potential->third_derivative_at_rest(&bond) / curvature};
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
