/* Langevin baths, which act on a few rows of a block between its passes.
 *
 * BAOAB's baths act in the middle of the drift. Here they act before it, and x is mended for the
 * half of the drift that came too early. OBABO's act on y less the half kick that it is ahead by.
 */
#include "kernels/noise.h"
#include "kernels/passes.h"

/* The first bath row's noise for this draw. */
INLINE const double *noise_for(const bathing *b, uint64_t draw)
{
    if (draw - b->baths->first_draw >= b->baths->draws)
        KERNEL(draw_noise)(b->baths, (todai_generator)b->dynamics->generator, draw);
    return b->baths->noise + (draw - b->baths->first_draw) * LANES;
}

/* The exact flow of a row's baths on `momentum`. Returns the change of velocity. */
INLINE vec bathe_row(const bathing *b, ptrdiff_t at, vec momentum, vec noise)
{
    const vec change = madd(-load(b->losses + at), momentum, load(b->gains + at) * noise);
    const vec velocity = weighted(b->inverse_masses, at, change);
    add_to(b->y + at, change);
    store(b->heat + at, madd(velocity, madd(splat(0.5), change, momentum), load(b->heat + at)));
    return velocity;
}

/* The rows of bonds before the particles of the first row, and what `terms` comes to in each. */
INLINE void terms_before_seam(const seam *ends, vec terms, vec shares[2])
{
    const vec moved = after_seam(ends, terms);
    shares[0] = only(ends->is_short, moved);
    shares[1] = only(ends->has_last_bond, moved);
}

/* Each bond hears from its own particle first, and then from the next, whatever the layout. */
static void open_baoab(const bathing *b, uint64_t step)
{
    const seam *ends = &b->ends;
    const double *noise = noise_for(b, step);
    const ptrdiff_t *rows = b->baths->rows, count = b->baths->row_count;
    const ptrdiff_t spacing = (ptrdiff_t)b->baths->draws * LANES;
    const bool has_displacements = b->has_displacements;
    vec first_excess = splat(0);
    for (ptrdiff_t i = 0; i < count; i++, noise += spacing) {
        const ptrdiff_t at = rows[i] * LANES;
        const vec excess = b->half_step * bathe_row(b, at, load(b->y + at), load(noise));
        if (has_displacements) {
            add_to(b->x + at, -excess);
            continue;
        }
        add_to(b->x + at, at == ends->last ? only(ends->has_last_bond, excess) : excess);
        if (at)
            add_to(b->x + at - LANES, -excess);
        else
            first_excess = excess;
        if (b->travel)
            add_to(b->travel + at, -excess);
    }
    if (rows[0] == 0 && !has_displacements) {
        vec shares[2];
        terms_before_seam(ends, -first_excess, shares);
        FOR_GROUP (u, 2)
            add_to(b->x + ends->last + (u - 1) * LANES, shares[u]);
    }
}

/* Leaves y in the place of the half kick, so that the pass's kick can be measured. */
static void open_obabo(const bathing *b, uint64_t step)
{
    double *half_kick = b->half_kick;
    const double *noise = noise_for(b, 2 * step);
    for (ptrdiff_t i = 0; i < b->baths->row_count; i++, noise += b->baths->draws * LANES) {
        const ptrdiff_t at = b->baths->rows[i] * LANES;
        bathe_row(b, at, load(b->y + at) - load(half_kick + at), load(noise));
        store(half_kick + at, load(b->y + at));
    }
}

static vec strains_of_row(const bathing *b, ptrdiff_t at)
{
    const double *x = b->x;
    if (!b->has_displacements)
        return load(x + at);
    if (at < b->ends.last - LANES)
        return load(x + at + LANES) - load(x + at);
    vec strains[2];
    seam_differences(&b->ends, true, load(x), load(x + b->ends.last - LANES),
                     load(x + b->ends.last), strains);
    return strains[at == b->ends.last];
}

/* The pass has summed the current of these bonds with velocities that a bath has since changed. */
static void mend_currents(const bathing *b, ptrdiff_t at, vec change)
{
    double slopes[LANES], *sums = todai_block_array(b->block, b->dynamics, TODAI_CURRENT_SUM) + at;
    store(slopes, strains_of_row(b, at));
    KERNEL(block_slopes)(b->block, b->dynamics, at, slopes, slopes, LANES);
    store(sums, madd(load(slopes), change, load(sums)));
}

static void close_obabo(const bathing *b, uint64_t step)
{
    double *half_kick = b->half_kick, *kinetic = b->kinetic_sum;
    const double *noise = noise_for(b, 2 * step + 1);
    vec first_change = splat(0);
    for (ptrdiff_t i = 0; i < b->baths->row_count; i++, noise += b->baths->draws * LANES) {
        const ptrdiff_t at = b->baths->rows[i] * LANES;
        const vec half = splat(0.5) * (load(b->y + at) - load(half_kick + at));
        const vec before = load(b->y + at) - half, change = bathe_row(b, at, before, load(noise));
        store(half_kick + at, half);
        if (!kinetic)
            continue;
        add_to(kinetic + at, change * (before + (load(b->y + at) - half)));
        mend_currents(b, at, change);
        if (at)
            mend_currents(b, at - LANES, change);
        else
            first_change = change;
    }
    if (kinetic && b->baths->rows[0] == 0) {
        vec shares[2];
        terms_before_seam(&b->ends, first_change, shares);
        for (int u = 0; u < 2; u++)
            mend_currents(b, b->ends.last + (u - 1) * LANES, shares[u]);
    }
}

void KERNEL(prepare_baths)(bathing *b, const todai_block *block, const todai_run *run)
{
    const todai_dynamics *dynamics = run->dynamics;
    const bool is_obabo = todai_has_array(dynamics, TODAI_HALF_KICK);
    assert(run->count == 1 && block->baths->row_count > 0);
    b->open = is_obabo ? open_obabo : open_baoab;
    b->close = is_obabo ? close_obabo : NULL;
    b->ends = seam_of(block, dynamics->closure);
    b->half_step = splat(run->dt / 2);
    b->block = block, b->dynamics = dynamics, b->baths = block->baths;
    b->x = todai_block_array(block, dynamics, TODAI_X);
    b->y = todai_block_array(block, dynamics, TODAI_Y);
    b->heat = todai_block_array(block, dynamics, TODAI_HEAT);
    b->travel = array_or_null(block, dynamics, TODAI_TRAVEL);
    b->half_kick = array_or_null(block, dynamics, TODAI_HALF_KICK);
    b->kinetic_sum = array_or_null(block, dynamics, TODAI_KINETIC_SUM);
    b->inverse_masses = array_or_null(block, dynamics, TODAI_INVERSE_MASSES);
    b->gains = todai_block_array(block, dynamics, TODAI_BATHS);
    b->losses = b->gains + block->stride;
    b->has_displacements = dynamics->has_displacements;
}
