/* An exact draw for a quadratic energy. Integrating out the particles from the left leaves each one
 * Gaussian given its right neighbour and, on a ring, the last particle. They are then drawn from
 * the right. */
#include <math.h>

#include "core/memory.h"
#include "core/streams.h"
#include "initial/thermal/gibbs.h"

/* The energy's terms in one q: stiffness q^2 / 2 - (force + to_next q[next] + to_last q[last]) q.
 */
typedef struct row {
    double stiffness, force, to_next, to_last;
} row;

static void add_bond(const todai_gibbs *gibbs, row *rows, size_t bond)
{
    const toda_chain *chain = &gibbs->model->chain;
    const double stiffness = todai_model_bond(gibbs->model, (ptrdiff_t)bond).stiffness *
                             (chain->springs ? chain->springs[bond] : 1);
    const size_t count = chain->particles, right = bond + (chain->ends != TODA_ENDS_FIXED);
    const bool closes = chain->ends == TODA_ENDS_PERIODIC && right == count;
    if (closes && count == 1)
        return;
    if (right > 0)
        rows[right - 1].stiffness += stiffness;
    if (right < count || closes)
        rows[closes ? 0 : right].stiffness += stiffness;
    if (closes)
        rows[0].to_last = stiffness;
    else if (right > 0 && right < count)
        rows[right - 1].to_next = stiffness;
}

static toda_status draw(const todai_gibbs *gibbs, row *rows, double *q, toda_error *error)
{
    const todai_model *model = gibbs->model;
    const size_t last = model->chain.particles - 1;
    for (size_t i = 0; i < last; i++) {
        row *here = &rows[i], *next = here + 1;
        if (i + 1 == last) {
            here->to_next += here->to_last;
            here->to_last = 0;
        }
        next->stiffness -= here->to_next * here->to_next / here->stiffness;
        next->force += here->to_next * here->force / here->stiffness;
        next->to_last += here->to_next * here->to_last / here->stiffness;
        rows[last].stiffness -= here->to_last * here->to_last / here->stiffness;
        rows[last].force += here->to_last * here->force / here->stiffness;
    }
    /* Where nothing holds the chain as a whole, its last particle stays at 0. */
    const bool floats =
        (model->chain.ends == TODA_ENDS_PERIODIC || model->chain.ends == TODA_ENDS_FREE) &&
        !(model->terms & TODAI_TERMS_ONSITE);
    for (size_t i = last + !floats; i--;) {
        const row *here = &rows[i];
        if (!(here->stiffness > 0))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "this chain has no thermal state: its energy has no minimum");
        const double pull = i < last ? here->to_next * q[i + 1] + here->to_last * q[last] : 0;
        q[i] = (here->force + pull) / here->stiffness +
               sqrt(gibbs->temperature / here->stiffness) *
                   todai_random_normal(gibbs->seed, TODAI_STREAM_MOVES, i);
    }
    return TODA_OK;
}

toda_status todai_draw_gaussian(const todai_gibbs *gibbs, double *q, toda_error *error)
{
    const size_t count = gibbs->model->chain.particles;
    row *rows = todai_allocate(count, sizeof *rows);
    if (!rows)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    for (size_t i = 0; i < count; i++) {
        const todai_derivatives onsite = todai_model_onsite(gibbs->model, (ptrdiff_t)i, 0);
        rows[i] = (row){.stiffness = onsite.curvature, .force = -onsite.slope};
    }
    for (size_t bond = 0; bond < gibbs->bonds; bond++)
        add_bond(gibbs, rows, bond);
    const toda_status status = draw(gibbs, rows, q, error);
    todai_free(rows);
    return status;
}
