#include "state/modes/links.h"

#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/modes/shells.h"

static size_t bonds_of(const todai_links *links)
{
    return todai_chain_bond_count(&links->model->chain);
}

static size_t nodes_of(const todai_links *links)
{
    return bonds_of(links) + (links->model->chain.ends != TODA_ENDS_PERIODIC);
}

static size_t first_particle_of(const todai_links *links)
{
    return links->model->chain.ends == TODA_ENDS_FIXED;
}

static double *stiffness_of(const todai_links *links, size_t distance, size_t pair)
{
    return links->stiffnesses +
           (links->is_uniform ? distance - 1 : (distance - 1) * bonds_of(links) + pair);
}

/* The node at which a pair ends. */
static size_t partner_of(size_t nodes, size_t distance, size_t pair)
{
    return pair + distance - (pair + distance < nodes ? 0 : nodes);
}

toda_status todai_links_new(todai_links *links, const todai_model *model, toda_error *error)
{
    *links = (todai_links){0};
    if (!model->coupling_count)
        return TODA_OK;
    *links = (todai_links){todai_model_share(model), todai_coupling_range(model), true, NULL, NULL};
    for (todai_shell shell = {0}; todai_next_shell(model, &shell);)
        links->is_uniform &=
            !(shell.coupling->energy.of[TODAI_CURVATURE]->depends & TODAI_ON(TODAI_N));
    if (!links->is_uniform && model->chain.particles > TODA_MAX_UNEQUAL_MODES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu modes with unequal couplings are past the limit of %d",
                          model->chain.particles, TODA_MAX_UNEQUAL_MODES);
    const size_t count = links->range * (links->is_uniform ? 1 : bonds_of(links));
    links->stiffnesses = todai_allocate(count + 2 * (nodes_of(links) + 1), sizeof(double));
    if (!links->stiffnesses)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    links->room = links->stiffnesses + count;
    for (todai_shell shell = {0}; todai_next_shell(model, &shell);)
        for (size_t i = 0; i < (links->is_uniform ? 1 : shell.count); i++) {
            const double curvature = todai_shell_at(&shell, i, 0).curvature;
            if (!isfinite(curvature))
                return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                                  "this chain has no normal modes: a coupling has V''(0) = %g",
                                  curvature);
            *stiffness_of(links, shell.distance, i) += curvature;
        }
    return TODA_OK;
}

void todai_links_free(const todai_links *links)
{
    todai_free(links->stiffnesses);
    todai_model_release(links->model);
}

bool todai_links_match(const todai_links *links, const todai_model *model)
{
    if (model->coupling_count != (links->model ? links->model->coupling_count : 0))
        return false;
    for (size_t i = 0; i < model->coupling_count && model != links->model; i++) {
        const todai_coupling *one = &model->couplings[i], *other = &links->model->couplings[i];
        if (one->nearest != other->nearest || one->farthest != other->farthest ||
            one->halves_farthest != other->halves_farthest ||
            !todai_formula_same(one->energy.of[TODAI_CURVATURE], other->energy.of[TODAI_CURVATURE]))
            return false;
    }
    return true;
}

void todai_links_add_matrix(const todai_links *links, double *matrix)
{
    const size_t count = links->model->chain.particles, first = first_particle_of(links);
    for (size_t d = 1; d <= links->range; d++)
        for (size_t pair = 0; pair < todai_pair_count(links->model, d); pair++) {
            const size_t ends[] = {pair - first, partner_of(nodes_of(links), d, pair) - first};
            const double stiffness = *stiffness_of(links, d, pair);
            for (int a = 0; a < 2; a++)
                for (int b = 0; b < 2; b++)
                    if (ends[a] < count && ends[b] < count) /* walls have no row */
                        matrix[ends[a] * count + ends[b]] += a == b ? stiffness : -stiffness;
        }
}

double todai_links_quadratic(const todai_links *links, const double *q)
{
    const size_t nodes = nodes_of(links), stride = !links->is_uniform;
    double *x = links->room, sum = 0;
    memset(x, 0, nodes * sizeof *x);
    memcpy(x + first_particle_of(links), q, links->model->chain.particles * sizeof *x);
    for (size_t d = 1; d <= links->range; d++) {
        const double *stiffness = stiffness_of(links, d, 0);
        for (size_t i = 0, count = todai_pair_count(links->model, d); i < count; i++) {
            const double r = x[partner_of(nodes, d, i)] - x[i];
            sum += stiffness[i * stride] * r * r;
        }
    }

    return sum;
}

const double *todai_links_forces(const todai_links *links, const double *strain)
{
    const size_t nodes = nodes_of(links), bonds = bonds_of(links), stride = !links->is_uniform;
    double *span = links->room, *force = span + nodes + 1;
    memset(links->room, 0, 2 * (nodes + 1) * sizeof(double));
    for (size_t d = 1; d <= links->range; d++) {
        const double *stiffness = stiffness_of(links, d, 0);
        for (size_t i = 0, count = todai_pair_count(links->model, d); i < count; i++) {
            span[i] += strain[partner_of(bonds, d - 1, i)];
            force[i] += stiffness[i * stride] * span[i];
            force[partner_of(nodes, d, i)] -= stiffness[i * stride] * span[i];
        }
    }
    return force + first_particle_of(links);
}
