/* Integrating out the nodes from the left leaves each one Gaussian given those after it, so they
 * are drawn from the right. A node's stiffness is summed from its pin and links, and never found by
 * subtraction, so soft springs keep their digits beside stiff ones (Grassmann, Taksar and Heyman,
 * 1985). */
#include "state/initial/thermal/network.h"

#include <string.h>

#include "core/memory.h"
#include "core/streams.h"

static size_t row_length(const todai_network *network)
{
    return network->range + network->border;
}

toda_status todai_network_new(todai_network *network, const todai_gibbs *gibbs, size_t range,
                              toda_error *error)
{
    const size_t count = gibbs->nodes, border = todai_gibbs_is_ring(gibbs) ? range : 0;
    const bool is_dense = range + border >= count;
    *network = (todai_network){
        .gibbs = gibbs, .range = is_dense ? count - 1 : range, .border = is_dense ? 0 : border};
    network->pins = todai_allocate(count, (2 + row_length(network)) * sizeof(double));
    if (!network->pins)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    network->forces = network->pins + count;
    network->links = network->forces + count;
    return TODA_OK;
}

void todai_network_clear(const todai_network *network)
{
    memset(network->pins, 0, network->gibbs->nodes * (2 + row_length(network)) * sizeof(double));
}

/* For i < j. */
static double *link_of(const todai_network *network, size_t i, size_t j)
{
    double *row = network->links + i * row_length(network);
    return j - i <= network->range ? row + (j - i - 1)
                                   : row + row_length(network) - (network->gibbs->nodes - j);
}

/* The node at the other end of a link of node i. Links that reach past the last node are 0. */
static size_t far_end(const todai_network *network, size_t i, size_t slot)
{
    return slot < network->range ? i + 1 + slot
                                 : network->gibbs->nodes - (row_length(network) - slot);
}

void todai_network_link(const todai_network *network, size_t i, size_t j, double stiffness)
{
    if (i != j)
        *link_of(network, i < j ? i : j, i < j ? j : i) += stiffness;
}

void todai_network_couple(const todai_network *network, const double *q, todai_expansion how)
{
    const todai_gibbs *gibbs = network->gibbs;
    for (size_t s = 0; s < gibbs->shell_count; s++) {
        const todai_shell *shell = &gibbs->shells[s];
        todai_derivatives at = todai_shell_at(shell, 0, 0);
        for (size_t i = 0; i < shell->count; i++) {
            const size_t j = todai_gibbs_partner(gibbs, shell, i);
            if (q || !todai_shell_is_uniform(shell))
                at = todai_shell_at(shell, i, q ? q[j] - q[i] : 0);
            const double temperature =
                how == TODAI_WEIGHTED ? todai_gibbs_pair_temperature(gibbs, i, j) : 1;
            const double stiffness = how == TODAI_CONVEX ? fabs(at.curvature)
                                     : temperature > 0   ? at.curvature / temperature
                                                         : 0;
            if (shell->distance <= network->range) {
                todai_network_link(network, i, j, stiffness);
            } else {
                network->pins[i] += stiffness;
                network->pins[j] += stiffness;
            }
            network->forces[i] += how == TODAI_WEIGHTED ? 0 : at.slope;
            network->forces[j] -= how == TODAI_WEIGHTED ? 0 : at.slope;
        }
    }
}

bool todai_network_has_forces(const todai_network *network)
{
    for (size_t i = 0; i < network->gibbs->nodes; i++)
        if (network->forces[i] != 0 && !isinf(network->pins[i]))
            return true;
    return false;
}

/* Hands a node's pin, force and links to its later neighbours, and leaves its stiffness in `pins`.
 */
static bool eliminate(const todai_network *network, size_t i)
{
    const size_t length = row_length(network);
    const double *row = network->links + i * length, pin = network->pins[i];
    double stiffness = pin, size = fabs(pin);
    for (size_t a = 0; a < length; a++) {
        stiffness += row[a];
        size += fabs(row[a]);
    }
    if (!isinf(pin) && !(stiffness > 1e-13 * size))
        return false;
    for (size_t a = 0; a < length; a++) {
        if (row[a] == 0)
            continue;
        const size_t j = far_end(network, i, a);
        const double share = row[a] / stiffness;
        network->pins[j] += isinf(pin) ? row[a] : share * pin;
        network->forces[j] += share * network->forces[i];
        double *near = network->links + j * length;
        size_t b = a + 1;
        for (; b < network->range; b++)
            near[b - a - 1] += share * row[b];
        for (; b < length; b++)
            if (row[b] != 0)
                *link_of(network, j, far_end(network, i, b)) += share * row[b];
    }
    network->pins[i] = stiffness;
    return true;
}

toda_status todai_network_solve(const todai_network *network, bool is_random, double *q,
                                toda_error *error)
{
    const todai_gibbs *gibbs = network->gibbs;
    const size_t length = row_length(network),
                 nodes_per_report = 1 + (1 << 22) / (1 + length * length);
    for (size_t i = 0; i < gibbs->nodes; i++) {
        if (i % nodes_per_report == nodes_per_report - 1)
            TODAI_TRY(todai_report(gibbs->listener,
                                   is_random ? (double)i / (double)gibbs->nodes : 0, error));
        if (!eliminate(network, i))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "this chain has no thermal state: its energy has no minimum");
    }
    for (size_t i = gibbs->nodes; i--;) {
        const double *row = network->links + i * length;
        double pull = network->forces[i];
        for (size_t a = 0; a < length; a++)
            if (row[a] != 0)
                pull += row[a] * q[far_end(network, i, a)];
        q[i] = pull / network->pins[i] + 0.0; /* never -0 */
        if (is_random)
            q[i] +=
                todai_random_normal(gibbs->seed, TODAI_STREAM_MOVES, i - gibbs->first_particle) /
                sqrt(network->pins[i]);
    }
    return TODA_OK;
}
