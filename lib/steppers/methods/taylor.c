/* The Taylor method, for forces whose series obey a short recurrence. */
#include "core/status.h"
#include "steppers/engine/families.h"

typedef struct taylor {
    todai_tiler tiler;
    int order;
} taylor;

static void run(const void *self, todai_tile *tile, double dt, int steps)
{
    (void)steps;
    const todai_sweep sweep = todai_tile_sweep(tile, true, true, 0);
    tile->error =
        tile->segment.kernels->taylor_sweep(&sweep, dt, ((const taylor *)self)->order, tile->extra);
}

/* The cheapest order per unit of time. It is a multiple of 4, since a quartic chain kicked from
 * rest has no other terms to estimate the error by. */
static int order_for(double tolerance)
{
    return tolerance > 1e-4    ? 8
           : tolerance > 1e-7  ? 12
           : tolerance > 1e-11 ? 16
                               : TODAI_TAYLOR_MAX_ORDER;
}

toda_status todai_taylor_create(toda_setup *setup, toda_error *error)
{
    const toda_chain *chain = &setup->lattice->chain;
    const bool polynomial = todai_law_of(chain, TODA_VARIABLES_QP).kind == TODAI_LAW_POLYNOMIAL;
    if (chain->callback || !(polynomial || chain->potential == TODA_POTENTIAL_TODA))
        return TODAI_FAIL(
            error, TODA_ERROR_UNSUPPORTED,
            "taylor serves the Toda and polynomial potentials, not %s; use fehlberg78",
            toda_potential_name(chain->potential));
    /* A reach of the whole rim asks the driver for one step per call. */
    const taylor method = {.tiler = {.run = run,
                                     .direct = true,
                                     .reach = TODAI_MAX_RIM,
                                     .extra = TODAI_TAYLOR_WORK,
                                     .hot_arrays = 1},
                           .order = order_for(setup->options->tolerance)};
    todai_setup *private_setup = (todai_setup *)setup;
    private_setup->order = private_setup->error_power = method.order;
    return todai_tiler_create(setup, &method.tiler, sizeof method, error);
}
