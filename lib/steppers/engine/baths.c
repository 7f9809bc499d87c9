/* Puts the baths into the strips. */
#include "steppers/baths/baths.h"

#include <string.h>

#include "steppers/engine/state.h"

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
    const ptrdiff_t entry = todai_block_entry(&strip->block, engine->kernels->lanes, row, lane);
    return entry < 0 ? NULL : todai_engine_bath_at(engine, todai_strip_entry(engine, strip, entry));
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

size_t todai_strip_bath_bytes(const todai_engine *engine, const todai_strip *strip)
{
    const todai_block_baths baths = survey_baths(engine, strip);
    return todai_baths_words(&baths, engine->kernels->lanes) * sizeof(double) +
           (baths.row_count ? sizeof baths : 0);
}

void todai_strip_lay_out_baths(const todai_engine *engine, todai_strip *strip, char *memory)
{
    todai_block_baths baths = survey_baths(engine, strip);
    if (!baths.row_count)
        return;
    todai_baths_carve(&baths, engine->kernels->lanes, (double *)memory);
    list_bath_rows(engine, strip, &baths);
    strip->block.baths =
        memcpy(memory + todai_baths_words(&baths, engine->kernels->lanes) * sizeof(double), &baths,
               sizeof baths);
}

void todai_strip_set_baths(const todai_engine *engine, const todai_strip *strip)
{
    todai_block_baths *baths = strip->block.baths;
    const int lanes = engine->kernels->lanes;
    const double h = fabs(engine->dt) / (todai_engine_has(engine, TODAI_HALF_KICK) ? 2 : 1);
    double *gains = todai_block_array(&strip->block, &engine->dynamics, TODAI_BATHS);
    const double *masses = engine->lattice->model->chain.masses;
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
        const double unit = engine->momentum_unit,
                     steering = engine->dt / 4 * bath->friction * bath->friction;
        const bool is_thermostat = todai_engine_has(engine, TODAI_THERMOSTAT);
        gains[at] = is_thermostat ? steering / (unit * unit * mass * bath->temperature)
                                  : unit * sqrt(loss * (2 - loss) * bath->temperature * mass);
        gains[at + strip->block.stride] = is_thermostat ? steering : loss;
        const ptrdiff_t source = baths->is_sparse ? listed++ : i;
        baths->streams[source] = todai_bath_stream(bath);
    }
}
