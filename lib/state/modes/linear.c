#include "state/modes/linear.h"

#include <inttypes.h>
#include <math.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "state/modes/shells.h"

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

toda_status todai_bonds_at_rest(const toda_lattice *lattice, size_t from, size_t count,
                                double *slopes, double *stiffnesses, toda_error *error)
{
    static const double rest[BLOCK] = {0};
    int64_t first;
    toda_lattice_bonds(lattice, &first, NULL);
    for (size_t done = 0; done < count; done += BLOCK) {
        const int code = todai_model_bonds(
            lattice->model, first + (int64_t)(from + done), (ptrdiff_t)(from + done),
            count - done < BLOCK ? count - done : BLOCK, rest, NULL, slopes ? slopes + done : NULL,
            stiffnesses ? stiffnesses + done : NULL);
        if (code)
            return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d",
                              code);
    }
    return TODA_OK;
}

/* What pulls a node to the right at rest, and the size below which that is only rounding. */
typedef struct pull {
    double force, scale;
} pull;

static void add_pull(pull *to, double force, double stiffness)
{
    *to = (pull){to->force + force, to->scale + fabs(force) + fabs(stiffness)};
}

static toda_status sum_pulls(const toda_lattice *lattice, pull *pulls, size_t nodes,
                             toda_error *error)
{
    const todai_model *model = lattice->model;
    for (size_t i = 0; i < todai_chain_bond_count(&model->chain); i++) {
        double slope, stiffness;
        TODAI_TRY(todai_bonds_at_rest(lattice, i, 1, &slope, &stiffness, error));
        add_pull(&pulls[i], slope, stiffness);
        add_pull(&pulls[(i + 1) % nodes], -slope, stiffness);
    }
    for (todai_shell shell = {0}; todai_next_shell(model, &shell);) {
        const bool is_idle =
            todai_shell_is_uniform(&shell) && todai_shell_at(&shell, 0, 0).slope == 0;
        for (size_t i = 0; !is_idle && i < shell.count; i++) {
            const todai_derivatives at = todai_shell_at(&shell, i, 0);
            add_pull(&pulls[i], at.slope, at.curvature);
            add_pull(&pulls[(i + shell.distance) % nodes], -at.slope, at.curvature);
        }
    }
    return TODA_OK;
}

toda_status todai_rest_is_balanced(const toda_lattice *lattice, bool *is_balanced,
                                   toda_error *error)
{
    const toda_chain *chain = &lattice->model->chain;
    const size_t nodes = todai_chain_bond_count(chain) + (chain->ends != TODA_ENDS_PERIODIC);
    pull *pulls = todai_allocate(nodes, sizeof *pulls);
    if (!pulls)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    const toda_status status = sum_pulls(lattice, pulls, nodes, error);
    *is_balanced = true;
    for (size_t i = 0; i < chain->particles; i++) {
        const todai_derivatives at = todai_model_onsite(lattice->model, (ptrdiff_t)i, 0);
        pull *on = &pulls[i + (chain->ends == TODA_ENDS_FIXED)];
        add_pull(on, -at.slope, at.curvature);
        *is_balanced &= fabs(on->force) <= 1e-12 * on->scale;
    }
    todai_free(pulls);
    return status;
}

/* V''(0) of the first bond, without its spring. */
static double curvature_at_rest(const todai_model *model)
{
    double curvature;
    todai_energy_evaluate(&model->bond, &(todai_arguments){.arrays[TODAI_R] = &(double){0}}, 1,
                          (double *const[]){NULL, NULL, &curvature});
    return curvature;
}

toda_status todai_linear_stiffnesses(const toda_lattice *lattice, double *stiffnesses,
                                     toda_error *error)
{
    const todai_model *model = lattice->model;
    const size_t count = todai_chain_bond_count(&model->chain);
    if (!count || (model->terms & (TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS)))
        return todai_bonds_at_rest(lattice, 0, count, NULL, stiffnesses, error);
    const double stiffness = curvature_at_rest(model);
    for (size_t i = 0; i < count; i++)
        stiffnesses[i] = model->chain.springs ? stiffness * model->chain.springs[i] : stiffness;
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
    const unsigned outside = TODAI_TERM_DAMPING | TODAI_TERM_DRIVEN_PARTICLE |
                             TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG | TODAI_TERM_FRICTION;
    TODAI_TRY(todai_model_require(model, TODAI_TERMS_WEIGHTS | outside, what, NULL, error));
    const double curvature = curvature_at_rest(model);
    const double stiffness = curvature * (chain->springs ? chain->springs[0] : 1);
    if (!(stiffness > 0 && isfinite(stiffness)))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no %s: V''(0) is %g", what,
                          stiffness);
    const double third = model->third_derivative;
    if (!isfinite(third))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no %s: V'''(0) is %g",
                          what, third);
    *nearest = (todai_nearest_toda){todai_mass(chain, 0), stiffness, 0 - third / curvature};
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
