/* Explicit Runge-Kutta methods, from their tableaux. */
#include <math.h>

#include "steppers/methods/families.h"
#include "steppers/methods/tiled/folded.h"

typedef struct runge_kutta {
    todai_tiler tiler;
    const toda_tableau *tableau;
    bool compensated;
    todai_fused_tableau fused; /* for a step of 1 */
} runge_kutta;

/* A row's nonzero terms, for x or y. */
typedef struct terms {
    size_t count;
    double weights[TODA_MAX_STAGES];
    const double *arrays[2][TODA_MAX_STAGES];
} terms;

static void gather(terms *row, const todai_tile *tile, double dt, int stages, const double *weights,
                   const double *less)
{
    row->count = 0;
    for (int j = 0; j < stages; j++) {
        const double weight = weights[j] - (less ? less[j] : 0);
        if (weight == 0)
            continue;
        row->arrays[0][row->count] = tile->scratch[2 * j];
        row->arrays[1][row->count] = tile->scratch[2 * j + 1];
        row->weights[row->count++] = dt * weight;
    }
}

static void estimate_by(const terms *row, todai_tile *tile, double *spare)
{
    const todai_segment *segment = &tile->segment;
    const todai_span own = todai_span_within(tile->own, (todai_span){0, segment->count});
    for (int v = 0; v < 2; v++) {
        segment->kernels->combine(spare, NULL, row->count, row->weights, row->arrays[v],
                                  segment->count);
        const double size = segment->kernels->magnitude(spare + own.from, own.to - own.from);
        tile->error = isfinite(size) ? fmax(tile->error, size) : INFINITY;
    }
}

static void estimate_error(const toda_tableau *tableau, todai_tile *tile, double dt, double *spare)
{
    terms row;
    gather(&row, tile, dt, tableau->stages, tableau->b, tableau->embedded);
    estimate_by(&row, tile, spare);
    for (int r = 0; r < (int)tableau->null_rule_count; r++) {
        gather(&row, tile, dt, tableau->stages, tableau->null_rules + r * tableau->stages, NULL);
        estimate_by(&row, tile, spare);
    }
}

void todai_runge_kutta_step(const toda_tableau *tableau, todai_tile *tile, double *const *carries,
                            double dt)
{
    todai_segment *segment = &tile->segment;
    const int stages = tableau->stages;
    double *const *rates = tile->scratch, *const *input = tile->scratch + 2 * stages;
    terms row;
    todai_segment_rhs(segment, tile->work[0], tile->work[1], rates[0], rates[1]);
    for (int s = 1; s < stages; s++) {
        gather(&row, tile, dt, s, tableau->a + s * stages, NULL);
        for (int v = 0; v < 2; v++)
            segment->kernels->combine(input[v], tile->work[v], row.count, row.weights,
                                      row.arrays[v], segment->count);
        todai_segment_rhs(segment, input[0], input[1], rates[2 * s], rates[2 * s + 1]);
    }
    if (tableau->embedded)
        estimate_error(tableau, tile, dt, input[0]);
    gather(&row, tile, dt, stages, tableau->b, NULL);
    for (int v = 0; v < 2; v++)
        todai_segment_accumulate(segment, tile->work[v], carries ? carries[v] : NULL, input[v],
                                 row.count, row.weights, row.arrays[v]);
}

static void run_by_stages(const void *self, todai_tile *tile, double dt, int steps)
{
    const runge_kutta *method = self;
    for (int step = 0; step < steps; step++)
        todai_runge_kutta_step(method->tableau, tile, method->compensated ? tile->work + 2 : NULL,
                               dt);
}

static void run_fused(const void *self, todai_tile *tile, double dt, int steps)
{
    const runge_kutta *method = self;
    todai_fused_tableau scaled = method->fused;
    for (int t = 0; t < TODAI_FUSED_STAGES; t++)
        scaled.lead[t] *= dt;
    if (todai_folded_runge_kutta(&scaled, tile, steps))
        return;
    for (int left = steps - 1; left >= 0; left--) {
        const todai_sweep sweep =
            todai_tile_sweep(tile, left == steps - 1, left == 0, left * method->tiler.reach);
        tile->segment.kernels->runge_kutta_sweep(&sweep, &scaled);
    }
}

static bool fit_row(const double *weights, int count, unsigned in_use, double *lead, double *ratios)
{
    *lead = weights[__builtin_ctz(in_use)];
    for (int j = 0; j < count; j++) {
        ratios[j] = *lead == 0 ? 0 : weights[j] / *lead;
        if ((weights[j] != 0 && !(in_use >> j & 1)) || !(fabs(ratios[j]) < 1e6))
            return false;
    }
    return *lead != 0;
}

static bool fuse(const toda_tableau *tableau, todai_fused_tableau *fused)
{
    const int stages = tableau->stages;
    for (size_t i = 0; i < sizeof todai_fused_shapes / sizeof *todai_fused_shapes; i++) {
        bool fits = todai_fused_shapes[i].stages == stages;
        for (int t = 0; fits && t < stages; t++)
            fits = fit_row(t + 1 < stages ? tableau->a + (t + 1) * stages : tableau->b, t + 1,
                           todai_fused_shapes[i].rows[t], &fused->lead[t], fused->ratio[t]);
        fused->shape = (int)i;
        if (fits)
            return true;
    }
    return false;
}

toda_status todai_runge_kutta_create(toda_setup *setup, toda_error *error)
{
    const toda_tableau *tableau = setup->self;
    runge_kutta method = {.tableau = tableau, .compensated = setup->options->compensated};
    /* x looks only right and y only left, so it takes two stages to reach one site further. */
    const int reach = (tableau->stages + 1) / 2;
    const size_t scratch = 2 * (size_t)tableau->stages + 2;
    if (!method.compensated && !tableau->embedded && todai_law_is_fusable(setup->lattice) &&
        fuse(tableau, &method.fused))
        method.tiler = (todai_tiler){
            .run = run_fused,
            .direct = true,
            .reach = reach,
            .hot_arrays = 2,
            .likes_long_tiles = todai_kernels_for(setup->options->kernel)->has_few_registers};
    else
        method.tiler = (todai_tiler){.run = run_by_stages,
                                     .reach = reach,
                                     .history = method.compensated ? 2 : 0,
                                     .scratch = scratch,
                                     .hot_arrays = scratch + 3};
    method.tiler.forces = tableau->stages;
    if (tableau->embedded)
        ((todai_setup *)setup)->error_power =
            1 +
            (tableau->embedded_order < tableau->order ? tableau->embedded_order : tableau->order);
    return todai_tiler_create(setup, &method.tiler, sizeof method, error);
}
