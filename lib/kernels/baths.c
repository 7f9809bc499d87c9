/* Langevin baths and Nose-Hoover thermostats, which act on a few rows of a block between its
 * passes.
 *
 * BAOAB's baths act in the middle of the drift. Here they act before it, and x is mended for the
 * half of the drift that came too early. OBABO's baths and the thermostats act before and after a
 * step, on y less the half kick that it is ahead by. */
#include "kernels/exponential.h"
#include "kernels/noise.h"
#include "kernels/passes.h"
#include "kernels/shape.h"

/* Goes through the noise of one draw, a row of baths at a time. */
typedef struct noise_cursor {
    const double *next;
    const uint8_t *lanes; /* NULL if the noise comes in whole rows */
} noise_cursor;

INLINE noise_cursor noise_for(const bathing *b, uint64_t draw)
{
    todai_block_baths *baths = b->baths;
    if (draw - baths->first_draw >= (baths->is_sparse ? SPARSE_DRAWS : DRAWS))
        KERNEL(draw_noise)(baths, (todai_generator)b->dynamics->generator, draw);
    const uint64_t index = draw - baths->first_draw;
    return baths->is_sparse ? (noise_cursor){baths->noise + sparse_place(index), baths->lanes}
                            : (noise_cursor){baths->noise + index * LANES, NULL};
}

/* A lane without a bath may get any noise, since its gain is zero. */
INLINE vec next_noise(noise_cursor *cursor)
{
    const double *first = cursor->next;
    if (!cursor->lanes) {
        cursor->next += DRAWS * LANES;
        return load(first);
    }
    vec noise = splat(*first);
    cursor->next += SPARSE_DRAWS;
    for (unsigned lanes = *cursor->lanes++; (lanes &= lanes - 1); cursor->next += SPARSE_DRAWS)
        noise = choose(lanes_within(__builtin_ctz(lanes), LANES), splat(*cursor->next), noise);
    return noise;
}

/* Changes a row's `momentum`, and tallies the heat. Returns the change of velocity. */
INLINE vec give(const bath_arrays *a, ptrdiff_t at, vec momentum, vec change)
{
    const vec velocity = weighted(a->inverse_masses, at, change);
    add_to(a->y + at, change);
    add_product(a->heat + at, velocity, madd(splat(0.5), change, momentum));
    return velocity;
}

/* The exact flow of a row's Langevin baths. */
INLINE vec bathe_row(const bath_arrays *a, ptrdiff_t at, vec momentum, vec noise)
{
    return give(a, at, momentum,
                madd(-load(a->losses + at), momentum, load(a->gains + at) * noise));
}

/* A symmetric splitting of the flows of z and p, each of which is exact. The factor of p stays
 * finite, so that a particle at rest stays so however far z falls. */
INLINE vec thermostat_row(const bath_arrays *a, ptrdiff_t at, vec momentum, double h)
{
    const vec gain = load(a->gains + at), loss = load(a->losses + at);
    const vec z = madd(gain, momentum * momentum, load(a->thermostat + at) - loss);
    const vec change = -momentum * one_minus_exp_minus(larger(splat(-700), splat(h) * z));
    const vec after = momentum + change;
    store(a->thermostat + at, madd(gain, after * after, z - loss));
    return give(a, at, momentum, change);
}

/* The rows of bonds before the particles of the first row, and what `terms` comes to in each. */
INLINE void terms_before_seam(const seam *ends, vec terms, vec shares[2])
{
    const vec moved = after_seam(ends, terms);
    shares[0] = only(ends->is_short, moved);
    shares[1] = only(ends->has_last_bond, moved);
}

INLINE void mend_before_seam(const bathing *b, vec first_excess)
{
    vec shares[2];
    terms_before_seam(&b->ends, -first_excess, shares);
    FOR_GROUP (u, 2)
        add_to(b->arrays.x + b->ends.last + (u - 1) * LANES, shares[u]);
}

/* In site order: takes each particle's excess off the bond before it. */
static void mend_bonds_before(const bathing *b, ptrdiff_t at, vec excess)
{
    double *x = b->arrays.x;
    add_to(x + at, -ahead(excess, splat(0)));
    if (at)
        add_to(x + at - LANES, -ahead(splat(0), excess));
    else
        add_to(x + b->ends.last,
               -only(b->ends.ends_chain, only(b->ends.has_next, splat_lane(excess, 0))));
}

/* Add the left particle's correction first, so that rounding does not depend on the layout. */
INLINE void open_baoab(const bathing *b, uint64_t step, bool is_plain)
{
    noise_cursor noise = noise_for(b, step);
    bath_arrays a = b->arrays;
    a.inverse_masses = is_plain ? NULL : a.inverse_masses;
    const ptrdiff_t *rows = b->baths->rows, count = b->baths->row_count, last = b->ends.last;
    const bool has_displacements = !is_plain && b->dynamics->has_displacements;
    const bool is_in_order = !is_plain && b->ends.is_in_order;
    vec first_excess = splat(0);
    for (ptrdiff_t i = 0; i < count; i++) {
        const ptrdiff_t at = rows[i] * LANES;
        const vec excess = b->half_drift * bathe_row(&a, at, load(a.y + at), next_noise(&noise));
        if (has_displacements) {
            add_to(a.x + at, -excess);
            continue;
        }
        add_to(a.x + at, at == last ? only(b->ends.has_last_bond, excess) : excess);
        if (is_in_order)
            mend_bonds_before(b, at, excess);
        else if (at)
            add_to(a.x + at - LANES, -excess);
        else
            first_excess = excess;
        if (at == a.travel_at)
            add_to(a.travel + at, -excess);
    }
    if (rows[0] == 0 && !has_displacements && !is_in_order)
        mend_before_seam(b, first_excess);
}

/* The same where every row has baths, which goes through the strains only once. */
static void open_dense_baoab(const bathing *b, uint64_t step)
{
    const double *noise = noise_for(b, step).next;
    const bath_arrays a = b->arrays;
    const ptrdiff_t last = b->ends.last;
    const vec half_drift = b->half_drift;
    const vec first_excess = half_drift * bathe_row(&a, 0, load(a.y), load(noise));
    vec left = first_excess;
    for (ptrdiff_t at = 0; at < last; at += LANES) {
        const vec right = half_drift * bathe_row(&a, at + LANES, load(a.y + at + LANES),
                                                 load(noise + (at + LANES) * DRAWS));
        store(a.x + at, load(a.x + at) + left - right);
        if (at == a.travel_at)
            add_to(a.travel + at, -left);
        left = right;
    }
    add_to(a.x + last, only(b->ends.has_last_bond, left));
    mend_before_seam(b, first_excess);
}

static void open_plain_baoab(const bathing *b, uint64_t step)
{
    open_baoab(b, step, true);
}

static void open_any_baoab(const bathing *b, uint64_t step)
{
    open_baoab(b, step, false);
}

/* Leaves y in the place of the half kick, so that the pass's kick can be measured. */
INLINE void act_before_step(const bathing *b, uint64_t step, bool is_thermostat)
{
    noise_cursor noise = is_thermostat ? (noise_cursor){0} : noise_for(b, 2 * step);
    const bath_arrays a = b->arrays;
    for (const ptrdiff_t *row = b->baths->rows, *end = row + b->baths->row_count; row < end;
         row++) {
        const ptrdiff_t at = *row * LANES;
        const vec whole = load(a.y + at) - load(a.half_kick + at);
        if (is_thermostat)
            thermostat_row(&a, at, whole, b->half_step);
        else
            bathe_row(&a, at, whole, next_noise(&noise));
        store(a.half_kick + at, load(a.y + at));
    }
}

static vec strains_of_row(const bathing *b, ptrdiff_t at)
{
    const double *x = b->arrays.x;
    if (!b->dynamics->has_displacements)
        return load(x + at);
    if (at < b->ends.last - LANES)
        return load(x + at + LANES) - load(x + at);
    vec strains[2];
    seam_differences(&b->ends, true, load(x), load(x + b->ends.last - LANES),
                     load(x + b->ends.last), strains);
    return strains[at == b->ends.last];
}

/* The slopes of a row, as the last kick has summed them. */
static vec slopes_of_row(const bathing *b, ptrdiff_t at)
{
    const todai_dynamics *dynamics = b->dynamics;
    if (b->slopes)
        return load(b->slopes + at);
    const double factor = todai_forces_have_kick(dynamics) ? b->kick : 1;
    return shape_slope(dynamics->shape, polynomial_of(dynamics->shape, dynamics->bond, factor),
                       strains_of_row(b, at));
}

/* The pass has summed the current of these bonds with velocities that a bath has since changed. */
static void mend_currents(const bathing *b, ptrdiff_t at, vec change)
{
    add_product(todai_block_array(b->block, b->dynamics, TODAI_CURRENT_SUM) + at,
                slopes_of_row(b, at), change);
}

INLINE void act_after_step(const bathing *b, uint64_t step, bool is_thermostat)
{
    noise_cursor noise = is_thermostat ? (noise_cursor){0} : noise_for(b, 2 * step + 1);
    const bath_arrays a = b->arrays;
    double *kinetic = array_or_null(b->block, b->dynamics, TODAI_KINETIC_SUM);
    vec first_change = splat(0);
    for (const ptrdiff_t *row = b->baths->rows, *end = row + b->baths->row_count; row < end;
         row++) {
        const ptrdiff_t at = *row * LANES;
        const vec half = splat(0.5) * (load(a.y + at) - load(a.half_kick + at));
        const vec before = load(a.y + at) - half,
                  change = is_thermostat ? thermostat_row(&a, at, before, b->half_step)
                                         : bathe_row(&a, at, before, next_noise(&noise));
        store(a.half_kick + at, half);
        if (!kinetic)
            continue;
        add_to(kinetic + at, change * (before + (load(a.y + at) - half)));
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

static void open_obabo(const bathing *b, uint64_t step)
{
    act_before_step(b, step, false);
}

static void close_obabo(const bathing *b, uint64_t step)
{
    act_after_step(b, step, false);
}

static void open_thermostats(const bathing *b, uint64_t step)
{
    act_before_step(b, step, true);
}

static void close_thermostats(const bathing *b, uint64_t step)
{
    act_after_step(b, step, true);
}

void KERNEL(prepare_baths)(bathing *b, const todai_block *block, const todai_run *run)
{
    const todai_dynamics *dynamics = run->dynamics;
    const bool is_obabo = todai_has_array(dynamics, TODAI_HALF_KICK);
    assert(run->count == 1 && block->baths->row_count > 0);
    const double *gains = todai_block_array(block, dynamics, TODAI_BATHS);
    b->arrays = (bath_arrays){
        .x = todai_block_array(block, dynamics, TODAI_X),
        .y = todai_block_array(block, dynamics, TODAI_Y),
        .heat = todai_block_array(block, dynamics, TODAI_HEAT),
        .half_kick = array_or_null(block, dynamics, TODAI_HALF_KICK),
        .thermostat = array_or_null(block, dynamics, TODAI_THERMOSTAT),
        .travel = array_or_null(block, dynamics, TODAI_FIRST_DISPLACEMENT),
        .travel_at =
            todai_has_array(dynamics, TODAI_FIRST_DISPLACEMENT) ? block->origin_row * LANES : -1,
        .inverse_masses = array_or_null(block, dynamics, TODAI_INVERSE_MASSES),
        .gains = gains,
        .losses = gains + block->stride};
    const bool has_folded_strains =
        !dynamics->has_displacements && block->layout != TODAI_IN_SITE_ORDER;
    const bool is_plain = !b->arrays.inverse_masses && has_folded_strains;
    const bool is_dense =
        !block->baths->is_sparse && block->baths->row_count == block->rows && has_folded_strains;
    b->open = b->arrays.thermostat ? open_thermostats
              : is_obabo           ? open_obabo
              : is_dense           ? open_dense_baoab
              : is_plain           ? open_plain_baoab
                                   : open_any_baoab;
    b->close = b->arrays.thermostat ? close_thermostats : is_obabo ? close_obabo : NULL;
    b->half_step = run->dt / 2;
    b->slopes = NULL;
    b->ends = seam_of(block, dynamics->closure);
    b->half_drift = splat(run->moves->drift / 2);
    b->kick = run->moves->kick;
    b->block = block, b->dynamics = dynamics, b->baths = block->baths;
}
