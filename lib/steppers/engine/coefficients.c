/* Puts what differs from site to site into the strips. */
#include "steppers/engine/state.h"

/* The model's numbers for one entry of a strip. */
typedef struct site {
    const todai_engine *engine;
    const todai_strip *strip;
    ptrdiff_t local, entry, particle; /* in the strip, the chain and the model; a wall is -1 */
} site;

static site site_of(const todai_engine *engine, const todai_strip *strip, ptrdiff_t local)
{
    const ptrdiff_t entry = todai_strip_entry(engine, strip, local);
    return (site){engine, strip, local, entry,
                  entry - (engine->lattice->model->chain.ends == TODA_ENDS_FIXED)};
}

static void put(const site *at, todai_array kind, int index, double value)
{
    const todai_block *block = &at->strip->block;
    if (todai_engine_has(at->engine, kind))
        todai_strip_put(at->engine, at->strip,
                        todai_block_array(block, &at->engine->dynamics, kind) +
                            index * block->stride,
                        at->local, value);
}

static double mass_of(const site *at)
{
    const double *masses = at->engine->lattice->model->chain.masses;
    return masses ? masses[at->particle] : 1;
}

static double column_at(const site *at, todai_column_source source)
{
    const toda_lattice *lattice = at->engine->lattice;
    const ptrdiff_t bonds = todai_lattice_live_bonds(lattice).to;
    const ptrdiff_t index = source.is_by_bond ? at->entry : at->particle;
    if (source.values)
        return index >= 0 && (size_t)index < source.count ? source.values[index] : 0;
    return !source.distance ? NAN : at->entry + source.distance <= bonds ? -1 : 0;
}

void todai_engine_set_coefficients(const todai_engine *engine)
{
    const ptrdiff_t bonds = todai_lattice_live_bonds(engine->lattice).to;
    const double *springs = engine->lattice->model->chain.springs;
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        for (ptrdiff_t i = 0; engine->coefficient_arrays && i < todai_strip_length(engine, strip);
             i++) {
            const site at = site_of(engine, strip, i);
            if (springs && at.entry < bonds)
                put(&at, TODAI_SPRINGS, 0, springs[at.entry]);
            if (at.particle >= 0)
                put(&at, TODAI_INVERSE_MASSES, 0, 1 / mass_of(&at));
            for (int k = 0; engine->programs && k < engine->programs->column_count; k++)
                put(&at, TODAI_COLUMNS, k, column_at(&at, engine->programs->columns[k]));
        }
}

/* The exact flow of dq/dt = v and dp/dt = -g p. */
static void put_damping(const site *at)
{
    const todai_engine *engine = at->engine;
    const double rate =
        todai_coefficient_at(engine->lattice->model->of[TODA_PARAMETER_DAMPING], at->particle);
    for (int m = 0; m < engine->move_count; m++) {
        const double h = engine->moves[m].drift, decay = expm1(-rate * h);
        put(at, TODAI_DAMPING, 2 * m, (decay == 0 ? h : -decay / rate) / mass_of(at));
        put(at, TODAI_DAMPING, 2 * m + 1, decay);
    }
}

void todai_engine_set_step_coefficients(const todai_engine *engine)
{
    const bool is_damped = todai_engine_has(engine, TODAI_DAMPING);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++) {
        if (strip->block.baths)
            todai_strip_set_baths(engine, strip);
        if (strip->block.clock)
            strip->block.clock->first_tick = UINT64_MAX;
        for (ptrdiff_t i = 0; is_damped && i < todai_strip_length(engine, strip); i++) {
            const site at = site_of(engine, strip, i);
            if (at.particle >= 0)
                put_damping(&at);
        }
    }
}
