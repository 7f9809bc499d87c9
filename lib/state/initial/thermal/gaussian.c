/* An exact draw for a quadratic energy. */
#include "core/memory.h"
#include "state/initial/thermal/network.h"

/* With `is_weighted`, each term is divided by its temperature, and there are no forces. */
static void fill(const todai_network *network, todai_gibbs *gibbs, bool is_weighted)
{
    bool is_held = gibbs->is_pinned;
    todai_network_clear(network);
    for (size_t i = 0; i < gibbs->nodes; i++) {
        if (is_weighted ? !todai_gibbs_moves(gibbs, i) : !todai_gibbs_is_particle(gibbs, i)) {
            network->pins[i] = INFINITY;
            is_held = true;
        } else if (gibbs->is_pinned || gibbs->is_forced) {
            const size_t site = i - gibbs->first_particle;
            const todai_derivatives at = todai_gibbs_at(gibbs, TODAI_SITES, site, 0);
            network->pins[i] =
                at.curvature /
                (is_weighted ? todai_gibbs_temperature(gibbs, TODAI_SITES, site) : 1);
            network->forces[i] = is_weighted ? 0 : -at.slope;
        }
    }
    /* Where nothing holds the chain as a whole, its last particle stays at 0. */
    if (!is_held)
        network->pins[gibbs->nodes - 1] = INFINITY;
    todai_derivatives at = {0, 0, 0};
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const size_t next = todai_gibbs_next(gibbs, i);
        const double temperature = is_weighted ? todai_gibbs_temperature(gibbs, TODAI_BONDS, i) : 1;
        if (i == 0 || !gibbs->bonds_are_equal)
            at = todai_gibbs_at(gibbs, TODAI_BONDS, i, 0);
        todai_network_link(network, i, next, temperature > 0 ? at.curvature / temperature : 0);
        network->forces[i] += is_weighted ? 0 : at.slope;
        network->forces[next] -= is_weighted ? 0 : at.slope;
    }
    todai_network_couple(network, NULL, is_weighted ? TODAI_WEIGHTED : TODAI_EXACT);
}

static toda_status draw(const todai_network *network, todai_gibbs *gibbs, double *minimum,
                        double *q, toda_error *error)
{
    fill(network, gibbs, false);
    if (todai_network_has_forces(network))
        TODAI_TRY(todai_network_solve(network, false, minimum, error));
    fill(network, gibbs, true);
    TODAI_TRY(todai_network_solve(network, true, q, error));
    for (size_t i = 0; i < gibbs->nodes; i++)
        q[i] += minimum[i];
    return TODA_OK;
}

toda_status todai_draw_gaussian(todai_gibbs *gibbs, double *q, toda_error *error)
{
    todai_network network;
    TODAI_TRY(todai_network_new(&network, gibbs, todai_coupling_range(gibbs->model), error));
    double *minimum = todai_allocate(gibbs->nodes, sizeof *minimum);
    const toda_status status = minimum ? draw(&network, gibbs, minimum, q, error)
                                       : TODAI_OUT_OF_MEMORY(error, "a thermal state");
    todai_free(minimum);
    todai_free(network.pins);
    return status;
}
