/* Puts a model's coefficients, and the baths and drives, into the strips. */
#include <math.h>
#include <string.h>

#include "steppers/baths/baths.h"
#include "steppers/engine/state.h"

/* A strip's entry for one of the chain's, or -1. No strip holds an entry twice. */
static ptrdiff_t find_entry(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry)
{
    const ptrdiff_t count = (ptrdiff_t)engine->lattice->count;
    ptrdiff_t local = entry - strip->first;
    if (engine->lattice->chain.ends == TODA_ENDS_PERIODIC)
        local += local < 0 ? count : local >= count ? -count : 0;
    return local >= 0 && local < todai_strip_length(engine, strip) ? local : -1;
}

uint64_t todai_bath_stream(const toda_bath *bath)
{
    return TODAI_BATH_STREAMS + (uint64_t)bath->site;
}

const toda_bath *todai_engine_bath_at(const todai_engine *engine, ptrdiff_t entry)
{
    const toda_stepper_options *options = &engine->stepper->options;
    if (engine->bath_numbers)
        return engine->bath_numbers[entry] ? &options->baths[engine->bath_numbers[entry] - 1]
                                           : NULL;
    for (size_t i = 0; i < options->bath_count; i++)
        if (options->baths[i].site == engine->lattice->first + entry)
            return &options->baths[i];
    return NULL;
}

/* The bath in a lane of a row. */
static const toda_bath *bath_in(const todai_engine *engine, const todai_strip *strip, ptrdiff_t row,
                                int lane)
{
    const todai_block *block = &strip->block;
    if (block->has_members)
        return todai_engine_bath_at(engine, row);
    const ptrdiff_t entry = todai_stretch_start(block, lane) + row;
    return entry < todai_stretch_start(block, lane + 1)
               ? todai_engine_bath_at(engine, todai_strip_entry(engine, strip, entry))
               : NULL;
}

/* Counts a strip's baths and their rows. */
static todai_block_baths survey_baths(const todai_engine *engine, const todai_strip *strip)
{
    const int lanes = engine->kernels->lanes;
    ptrdiff_t count = 0, rows = 0;
    for (ptrdiff_t row = 0; engine->stepper->options.bath_count && row < strip->block.rows; row++) {
        const ptrdiff_t before = count;
        for (int lane = 0; lane < lanes; lane++)
            count += bath_in(engine, strip, row, lane) != NULL;
        rows += count > before;
    }
    /* Many sparse sources would push the chain out of the cache. */
    enum { MOST_SPARSE = 16 };
    const bool is_sparse = count < rows * lanes && count <= MOST_SPARSE;
    return (todai_block_baths){.row_count = rows,
                               .is_sparse = is_sparse,
                               .source_count = is_sparse ? count : rows * lanes};
}

static ptrdiff_t noise_length(const todai_block_baths *baths, int lanes)
{
    return baths->source_count *
           (baths->is_sparse ? TODAI_SPARSE_DRAWS * lanes : TODAI_DRAWS_AT_ONCE);
}

size_t todai_baths_words(const todai_block_baths *baths, int lanes)
{
    return (size_t)(noise_length(baths, lanes) + 2 * baths->source_count + 2 * baths->row_count);
}

void todai_baths_carve(todai_block_baths *baths, int lanes, double *memory)
{
    _Static_assert(sizeof(ptrdiff_t) <= sizeof(double), "a row's number takes one word");
    baths->noise = memory;
    baths->seeds = (uint64_t *)(baths->noise + noise_length(baths, lanes));
    baths->streams = baths->seeds + baths->source_count;
    baths->rows = (ptrdiff_t *)(baths->streams + baths->source_count);
    baths->lanes = (uint8_t *)(baths->rows + baths->row_count);
    baths->first_draw = UINT64_MAX - UINT32_MAX; /* no step is that late */
}

static void list_bath_rows(const todai_engine *engine, const todai_strip *strip,
                           todai_block_baths *baths)
{
    for (ptrdiff_t row = 0, i = 0; i < baths->row_count; row++) {
        unsigned lanes = 0;
        for (int lane = 0; lane < engine->kernels->lanes; lane++)
            lanes |= bath_in(engine, strip, row, lane) ? 1U << lane : 0;
        baths->rows[i] = row;
        baths->lanes[i] = (uint8_t)lanes;
        i += lanes != 0;
    }
}

/* Counts a strip's drives, and lists them if `drives` is not NULL. */
static int survey_drives(const todai_engine *engine, const todai_strip *strip, todai_drive *drives)
{
    const toda_lattice *lattice = engine->lattice;
    const ptrdiff_t count = (ptrdiff_t)lattice->count;
    int found = 0;
    for (size_t i = 0; engine->dynamics.has_drives && i < lattice->chain.drive_count; i++) {
        const toda_drive *drive = &lattice->chain.drives[i];
        const ptrdiff_t entry = (ptrdiff_t)(drive->site - lattice->first);
        const bool is_right = entry == count;
        const bool is_left = entry == 0 && lattice->chain.ends == TODA_ENDS_FIXED;
        const ptrdiff_t local = find_entry(engine, strip, entry - is_right);
        const double factor = is_left ? -1 : is_right ? 1 : 1 / engine->dynamics.scale;
        for (int copy = 0; local >= 0 && copy < todai_strip_copies(engine, strip); copy++, found++)
            if (drives)
                drives[found] = (todai_drive){todai_strip_place(engine, strip, local) + copy,
                                              factor * drive->amplitude, drive->frequency,
                                              drive->phase, is_left || is_right};
    }
    return found;
}

size_t todai_strip_rider_bytes(const todai_engine *engine, const todai_strip *strip)
{
    todai_block_baths baths = survey_baths(engine, strip);
    return todai_baths_words(&baths, engine->kernels->lanes) * sizeof(double) +
           (baths.row_count ? sizeof baths : 0) +
           (size_t)survey_drives(engine, strip, NULL) * sizeof(todai_drive);
}

char *todai_strip_lay_out_riders(const todai_engine *engine, todai_strip *strip, char *memory)
{
    todai_block *block = &strip->block;
    todai_block_baths baths = survey_baths(engine, strip);
    if (baths.row_count) {
        todai_baths_carve(&baths, engine->kernels->lanes, (double *)memory);
        list_bath_rows(engine, strip, &baths);
        memory += todai_baths_words(&baths, engine->kernels->lanes) * sizeof(double);
        block->baths = memcpy(memory, &baths, sizeof baths);
        memory += sizeof baths;
    }
    block->drives = (todai_drive *)memory;
    block->drive_count = survey_drives(engine, strip, block->drives);
    return (char *)(block->drives + block->drive_count);
}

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
                  entry - (engine->lattice->chain.ends == TODA_ENDS_FIXED)};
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

static void put_bond(const site *at)
{
    const toda_lattice *lattice = at->engine->lattice;
    const double spring = lattice->chain.springs ? lattice->chain.springs[at->entry] : 1;
    put(at, TODAI_SPRINGS, 0, spring);
    if (!todai_engine_has(at->engine, TODAI_BOND_POLYNOMIALS))
        return;
    const todai_bond bond = todai_model_bond(lattice->model, at->entry);
    put(at, TODAI_BOND_POLYNOMIALS, 0, spring * bond.stiffness);
    put(at, TODAI_BOND_POLYNOMIALS, 1, spring * bond.alpha);
    put(at, TODAI_BOND_POLYNOMIALS, 2, spring * bond.beta);
}

static double force_coefficient(const site *at, toda_parameter parameter)
{
    return todai_coefficient_at(at->engine->lattice->model->of[parameter], at->particle) /
           at->engine->dynamics.scale;
}

static double mass_of(const site *at)
{
    const double *masses = at->engine->lattice->chain.masses;
    return masses ? masses[at->particle] : 1;
}

static void put_particle(const site *at)
{
    const todai_model *model = at->engine->lattice->model;
    put(at, TODAI_INVERSE_MASSES, 0, 1 / mass_of(at));
    put(at, TODAI_ONSITE_TERMS, 0, force_coefficient(at, TODA_PARAMETER_ONSITE_K2));
    put(at, TODAI_ONSITE_TERMS, 1, force_coefficient(at, TODA_PARAMETER_ONSITE_K4));
    put(at, TODAI_ONSITE_COSINE, 0,
        model->wavenumber * force_coefficient(at, TODA_PARAMETER_ONSITE_COSINE));
    put(at, TODAI_ONSITE_COSINE, 1, model->phases ? model->phases[at->particle] : 0);
    put(at, TODAI_FORCES, 0, force_coefficient(at, TODA_PARAMETER_FORCE));
}

void todai_engine_set_coefficients(const todai_engine *engine)
{
    const ptrdiff_t bonds = todai_lattice_live_bonds(engine->lattice).to;
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        for (ptrdiff_t i = 0; engine->coefficient_arrays && i < todai_strip_length(engine, strip);
             i++) {
            const site at = site_of(engine, strip, i);
            if (at.entry < bonds)
                put_bond(&at);
            if (at.particle >= 0)
                put_particle(&at);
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
        put(at, TODAI_DAMPING, 2 * m, decay == 0 ? h : -decay / rate);
        put(at, TODAI_DAMPING, 2 * m + 1, decay);
    }
}

static void put_baths(const todai_engine *engine, const todai_strip *strip)
{
    todai_block_baths *baths = strip->block.baths;
    const int lanes = engine->kernels->lanes;
    const double h = fabs(engine->dt) / (todai_engine_has(engine, TODAI_HALF_KICK) ? 2 : 1);
    double *gains = todai_block_array(&strip->block, &engine->dynamics, TODAI_BATHS);
    const double *masses = engine->lattice->chain.masses;
    const int64_t first_particle =
        engine->lattice->first + todai_lattice_live_particles(engine->lattice).from;
    todai_baths_carve(baths, lanes, baths->noise);
    for (ptrdiff_t i = 0; i < baths->source_count; i++)
        baths->seeds[i] = engine->stepper->options.seed;
    for (ptrdiff_t i = 0, listed = 0; i < baths->row_count * lanes; i++) {
        const ptrdiff_t row = baths->rows[i / lanes], at = row * lanes + i % lanes;
        const toda_bath *bath = bath_in(engine, strip, row, (int)(i % lanes));
        if (!bath)
            continue;
        const double loss = -expm1(-bath->friction * h);
        const double mass = masses ? masses[bath->site - first_particle] : 1;
        gains[at] = engine->momentum_unit * sqrt(loss * (2 - loss) * bath->temperature * mass);
        gains[at + strip->block.stride] = loss;
        const ptrdiff_t source = baths->is_sparse ? listed++ : i;
        baths->streams[source] = todai_bath_stream(bath);
    }
}

void todai_engine_set_step_coefficients(const todai_engine *engine)
{
    const bool is_damped = todai_engine_has(engine, TODAI_DAMPING);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++) {
        if (strip->block.baths)
            put_baths(engine, strip);
        for (ptrdiff_t i = 0; is_damped && i < todai_strip_length(engine, strip); i++) {
            const site at = site_of(engine, strip, i);
            if (at.particle >= 0)
                put_damping(&at);
        }
    }
}
