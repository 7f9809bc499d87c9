/* Any move on a block, in a few simple passes: the drift, the law, the riders and the kick.
 *
 * A law such as Morse's takes all the registers and most of the time, so it loses little by
 * having a pass to itself, and the other passes are compiled once for all laws. */
#include "kernels/passes.h"
#include "kernels/shape.h"
#include "kernels/sine.h"

typedef struct staging {
    seam ends;
    const todai_block *block;
    const todai_dynamics *dynamics;
    const double *inverse_masses;
    double *slopes, *forces, *curvatures, *onsite_curvatures; /* the work arrays */
    ptrdiff_t length;
} staging;

/* The state, or a tangent vector. The carries are NULL unless the sums are compensated. */
typedef struct variables {
    double *x, *y, *carry_x, *carry_y;
    bool has_displacements, is_closed;
} variables;

#define BY_FOURS _Pragma("GCC unroll 4")

INLINE double *array_of(const staging *s, todai_array kind)
{
    return array_or_null(s->block, s->dynamics, kind);
}

INLINE void put(double *out, bool adds, vec factor, vec term)
{
    store(out, adds ? madd(factor, term, load(out)) : term);
}

/* The differences of `values` times `weights` across each bond: adds `factor` times them to `out`,
 * or stores them there. */
INLINE void put_differences(const staging *s, bool adds, double *out, vec factor,
                            const double *values, const double *weights, bool closed)
{
    const ptrdiff_t last = s->ends.last;
    vec here = weighted(weights, 0, load(values)), ends[2];
    seam_differences(&s->ends, closed, here,
                     weighted(weights, last - LANES, load(values + last - LANES)),
                     weighted(weights, last, load(values + last)), ends);
    FOR_GROUP (u, 2)
        put(out + last + (u - 1) * LANES, adds, factor, ends[u]);
    BY_FOURS
    for (ptrdiff_t at = 0; at < last - LANES; at += LANES) {
        const vec next = weighted(weights, at + LANES, load(values + at + LANES));
        put(out + at, adds, factor, next - here);
        here = next;
    }
}

/* Likewise for the bonds' force on each particle that moves. */
INLINE void put_forces(const staging *s, bool adds, double *out, vec factor, const double *slopes)
{
    const seam *ends = &s->ends;
    const ptrdiff_t last = ends->last;
    const vec second_last_slope = load(slopes + last - LANES), last_slope = load(slopes + last);
    vec left = load(slopes);
    put(out, adds, factor,
        only(ends->first_moves, left - before_seam(ends, second_last_slope, last_slope)));
    put(out + last, adds, factor, only(ends->last_moves, last_slope - second_last_slope));
    BY_FOURS
    for (ptrdiff_t at = 0; at < last - LANES; at += LANES) {
        const vec right = load(slopes + at + LANES);
        put(out + at + LANES, adds, factor, right - left);
        left = right;
    }
}

static void find_differences(const staging *s, double *out, const double *values, bool closed)
{
    put_differences(s, false, out, splat(0), values, NULL, closed);
}

static void find_forces(const staging *s)
{
    put_forces(s, false, s->forces, splat(0), s->slopes);
}

/* out = values times weights, which may be NULL. */
static void weigh(const staging *s, double *out, const double *values, const double *weights)
{
    for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES)
        store(out + at, weighted(weights, at, load(values + at)));
}

/* sum += factor times the terms, which it may change. */
static void accumulate(const staging *s, double *sum, double *carry, double factor, double *terms)
{
    if (!carry) {
        for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES)
            add_product(sum + at, splat(factor), load(terms + at));
        return;
    }
    for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES)
        store(terms + at, splat(factor) * load(terms + at));
    KERNEL(add_compensated)(sum, carry, terms, s->length);
}

/* `damping` is this move's two arrays, or NULL. */
static void drift(const staging *s, const variables *v, double h, const double *damping)
{
    if (!v->has_displacements && !v->carry_x && !damping) {
        if (s->inverse_masses)
            put_differences(s, true, v->x, splat(h), v->y, s->inverse_masses, false);
        else
            put_differences(s, true, v->x, splat(h), v->y, NULL, false);
        return;
    }
    weigh(s, s->forces, v->y, s->inverse_masses);
    if (damping)
        weigh(s, s->forces, s->forces, damping);
    if (!v->has_displacements)
        find_differences(s, s->slopes, s->forces, false);
    accumulate(s, v->x, v->carry_x, damping ? 1 : h, v->has_displacements ? s->forces : s->slopes);
    if (damping) {
        weigh(s, s->forces, v->y, damping + s->block->stride);
        accumulate(s, v->y, v->carry_y, 1, s->forces);
    }
}

/* They may be in the place of the slopes. */
static const double *strains_of(const staging *s, const variables *v)
{
    if (!v->has_displacements)
        return v->x;
    find_differences(s, s->slopes, v->x, v->is_closed);
    return s->slopes;
}

/* A stretch of strains that starts `at` numbers into a block's arrays. */
typedef struct bond_range {
    const todai_block *block;
    const todai_dynamics *dynamics;
    const double *strains;
    ptrdiff_t at, count;
} bond_range;

INLINE void polynomial_derivatives(todai_shape shape, bool second, bond_range bonds, double factor,
                                   double *out)
{
    const double *by_bond = array_or_null(bonds.block, bonds.dynamics, TODAI_BOND_POLYNOMIALS);
    const polynomial common = polynomial_of(shape, &bonds.dynamics->law, factor);
    for (ptrdiff_t i = 0; i < bonds.count; i += LANES) {
        const polynomial law =
            shape == TODAI_SHAPE_BY_BOND
                ? polynomial_at(common, by_bond + bonds.at + i, bonds.block->stride)
                : common;
        const vec r = load(bonds.strains + i);
        store(out + i, second ? shape_curvature(shape, law, r) : shape_slope(shape, law, r));
    }
}

INLINE void differentiate(bool second, bond_range bonds, double factor, double *out)
{
#define POLYNOMIAL_CASE(shape)                                                                     \
    case shape:                                                                                    \
        polynomial_derivatives(shape, second, bonds, factor, out);                                 \
        break
    const todai_dynamics *dynamics = bonds.dynamics;
    switch (dynamics->shape) {
        POLYNOMIAL_CASE(TODAI_SHAPE_HARMONIC);
        POLYNOMIAL_CASE(TODAI_SHAPE_ALPHA);
        POLYNOMIAL_CASE(TODAI_SHAPE_BETA);
        POLYNOMIAL_CASE(TODAI_SHAPE_ALPHA_BETA);
        POLYNOMIAL_CASE(TODAI_SHAPE_BY_BOND);
    case TODAI_SHAPE_LAW:
        (second ? KERNEL(curvatures) : KERNEL(slopes))(&dynamics->law, NULL, bonds.strains, out,
                                                       bonds.count);
        break;
    }
    if (todai_has_array(dynamics, TODAI_SPRINGS))
        KERNEL(multiply)
    (out, todai_block_array(bonds.block, dynamics, TODAI_SPRINGS) + bonds.at, bonds.count);
}

vec KERNEL(row_slopes)(const todai_block *block, const todai_dynamics *dynamics, ptrdiff_t at,
                       vec strains, double kick)
{
    double row[LANES];
    store(row, strains);
    differentiate(false, (bond_range){block, dynamics, row, at, LANES},
                  todai_forces_have_kick(dynamics) ? kick : 1, row);
    return load(row);
}

/* Where a kick's factor goes. A corrector's goes into the curvatures and not the forces. */
typedef struct factors {
    double force, curvature, kick;
    bool has_curvatures;
} factors;

static factors factors_of(const todai_dynamics *dynamics, const todai_move *move)
{
    const bool has_curvatures = move->corrects || dynamics->tangents;
    return !todai_forces_have_kick(dynamics)
               ? (factors){1, 1, move->kick, has_curvatures}
               : (factors){move->corrects ? 1 : move->kick, move->kick, 1, has_curvatures};
}

static void find_slopes(const staging *s, const double *strains, const factors *by)
{
    const todai_dynamics *dynamics = s->dynamics;
    const bond_range bonds = {s->block, dynamics, strains, 0, s->length};
    /* Toda's V'' is 1 - V', which saves an exponential. */
    const bool is_toda = dynamics->shape == TODAI_SHAPE_LAW && dynamics->law.kind == TODAI_LAW_TODA;
    if (by->has_curvatures && !is_toda)
        differentiate(true, bonds, by->curvature, s->curvatures);
    differentiate(false, bonds, by->force, s->slopes);
    if (!by->has_curvatures || !is_toda)
        return;
    const double *springs = array_of(s, TODAI_SPRINGS);
    for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES)
        store(s->curvatures + at, weighted(springs, at, splat(1)) - load(s->slopes + at));
}

static void add_onsite_polynomials(const staging *s, const double *q, const factors *by)
{
    const double *terms = array_of(s, TODAI_ONSITE_TERMS);
    for (ptrdiff_t at = 0; at < s->length; at += LANES) {
        const vec k2 = terms ? load(terms + at) : splat(s->dynamics->onsite[0]);
        const vec k4 = terms ? load(terms + s->block->stride + at) : splat(s->dynamics->onsite[1]);
        const vec here = load(q + at);
        store(s->forces + at, with_onsite_force(load(s->forces + at), splat(by->force) * k2,
                                                splat(by->force) * k4, here));
        if (by->has_curvatures)
            store(s->onsite_curvatures + at,
                  splat(by->curvature) * madd(splat(3) * k4, here * here, k2));
    }
}

static void add_onsite_cosines(const staging *s, const double *q, const factors *by)
{
    const double *amplitudes = todai_block_array(s->block, s->dynamics, TODAI_ONSITE_COSINE);
    const vec wavenumber = splat(s->dynamics->wavenumber);
    for (ptrdiff_t at = 0; at < s->length; at += LANES) {
        const vec angle = madd(wavenumber, load(q + at), load(amplitudes + s->block->stride + at));
        add_product(s->forces + at, splat(-by->force) * load(amplitudes + at), sine_of(angle));
        if (by->has_curvatures)
            add_product(s->onsite_curvatures + at,
                        splat(by->curvature) * wavenumber * load(amplitudes + at),
                        cosine_of(angle));
    }
}

static double drive_at(const todai_drive *drive, double time)
{
    return drive->amplitude * sin(drive->frequency * time + drive->phase);
}

static void add_other_forces(const staging *s, const variables *state, double time,
                             const factors *by)
{
    const double *constants = array_of(s, TODAI_FORCES);
    if (state->has_displacements)
        add_onsite_polynomials(s, state->x, by);
    if (todai_has_array(s->dynamics, TODAI_ONSITE_COSINE))
        add_onsite_cosines(s, state->x, by);
    for (ptrdiff_t at = 0; constants && at < s->length; at += LANES)
        add_product(s->forces + at, splat(by->force), load(constants + at));
    for (int i = 0; i < s->block->drive_count; i++)
        if (!s->block->drives[i].is_wall)
            s->forces[s->block->drives[i].at] += by->force * drive_at(&s->block->drives[i], time);
    store(s->forces, only(s->ends.first_moves, load(s->forces)));
}

static void move_walls(const staging *s, double *strains, double from, double until)
{
    for (int i = 0; i < s->block->drive_count; i++) {
        const todai_drive *drive = &s->block->drives[i];
        if (drive->is_wall)
            strains[drive->at] += drive_at(drive, until) - drive_at(drive, from);
    }
}

/* Verlet's momenta at the end of the step lie halfway through its kick. */
static void add_to_sums(const staging *s, const double *y, double kick)
{
    double *kinetic = todai_block_array(s->block, s->dynamics, TODAI_KINETIC_SUM),
           *currents = todai_block_array(s->block, s->dynamics, TODAI_CURRENT_SUM);
    double *velocities = s->curvatures;
    const ptrdiff_t last = s->ends.last;
    for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES) {
        const vec momentum = madd(splat(0.5 * kick), load(s->forces + at), load(y + at));
        const vec velocity = weighted(s->inverse_masses, at, momentum);
        store(velocities + at, velocity);
        add_product(kinetic + at, momentum, velocity);
    }
    const vec next = after_seam(&s->ends, load(velocities)), final = load(velocities + last);
    add_product(currents + last, load(s->slopes + last), final + next);
    store(velocities + last, choose(s->ends.is_short, next, final));
    BY_FOURS
    for (ptrdiff_t at = 0; at < last; at += LANES)
        add_product(currents + at, load(s->slopes + at),
                    load(velocities + at) + load(velocities + at + LANES));
}

/* Kicks by the linearised force of these strains, and of these displacements unless they are NULL.
 */
static void kick_linearly(const staging *s, const variables *v, double h, const double *strains,
                          const double *displacements)
{
    weigh(s, s->slopes, strains, s->curvatures);
    if (!displacements && !v->carry_y) {
        put_forces(s, true, v->y, splat(h), s->slopes);
        return;
    }
    /* The displacements may be in the place of the forces. */
    for (ptrdiff_t at = 0, end = s->length; at < end; at += LANES)
        store(s->forces + at, displacements
                                  ? -load(s->onsite_curvatures + at) * load(displacements + at)
                                  : splat(0));
    put_forces(s, true, s->forces, splat(1), s->slopes);
    accumulate(s, v->y, v->carry_y, h, s->forces);
}

static void move_tangents(const staging *s, const todai_move *move, const double *damping)
{
    const todai_dynamics *dynamics = s->dynamics;
    double *x = todai_block_array(s->block, s->dynamics, TODAI_TANGENTS);
    for (int k = 0; k < dynamics->tangents; k++, x += 2 * s->block->stride) {
        const variables vector = {.x = x,
                                  .y = x + s->block->stride,
                                  .has_displacements = dynamics->has_tangent_displacements};
        if (move->drift != 0)
            drift(s, &vector, move->drift, damping);
        if (move->kick != 0)
            kick_linearly(s, &vector, factors_of(dynamics, move).kick, strains_of(s, &vector),
                          dynamics->has_displacements ? x : NULL);
    }
}

static void kick(const staging *s, const variables *state, const todai_move *move, double time,
                 bool sums)
{
    const todai_dynamics *dynamics = s->dynamics;
    const factors by = factors_of(dynamics, move);
    const bool has_others =
        state->has_displacements || todai_has_array(dynamics, TODAI_FORCES) || dynamics->has_drives;
    find_slopes(s, strains_of(s, state), &by);
    if (!has_others && !sums && !move->corrects && !state->carry_y) {
        put_forces(s, true, state->y, splat(by.kick), s->slopes);
        return;
    }
    find_forces(s);
    if (has_others)
        add_other_forces(s, state, time, &by);
    if (sums)
        add_to_sums(s, state->y, by.kick);
    if (!move->corrects) {
        accumulate(s, state->y, state->carry_y, by.kick, s->forces);
        return;
    }
    weigh(s, s->forces, s->forces, s->inverse_masses);
    find_differences(s, s->slopes, s->forces, false);
    kick_linearly(s, state, by.kick, s->slopes, state->has_displacements ? s->forces : NULL);
}

static void take_moves(const staging *s, const variables *state, const todai_run *run,
                       double steps_from_origin)
{
    const todai_block *block = s->block;
    const double *damping = run->is_bare ? NULL : array_of(s, TODAI_DAMPING);
    const bool sums = !run->is_bare && todai_has_array(s->dynamics, TODAI_KINETIC_SUM);
    double time = run->origin + steps_from_origin * run->dt;
    for (const todai_move *move = run->moves; move < run->moves + run->count; move++) {
        const double before = time;
        time = run->origin + (steps_from_origin + move->until) * run->dt;
        if (move->drift != 0) {
            if (todai_has_array(s->dynamics, TODAI_TRAVEL))
                travel_on(block, s->dynamics,
                          damping ? load(damping + block->origin_row * LANES) : splat(move->drift));
            drift(s, state, move->drift, damping);
            move_walls(s, state->x, before, time);
        }
        if (move->kick != 0)
            kick(s, state, move, time, sums);
        if (s->dynamics->tangents)
            move_tangents(s, move, damping);
        damping = damping ? damping + 2 * block->stride : NULL;
    }
}

void KERNEL(run_staged)(const todai_block *block, const todai_run *run, const bathing *baths)
{
    const todai_dynamics *dynamics = run->dynamics;
    assert(run->work && (dynamics->has_tangent_displacements || !dynamics->tangents ||
                         !dynamics->has_displacements));
    const staging s = {seam_of(block, dynamics->closure),
                       block,
                       dynamics,
                       array_or_null(block, dynamics, TODAI_INVERSE_MASSES),
                       run->work,
                       run->work + block->stride,
                       run->work + 2 * block->stride,
                       run->work + 3 * block->stride,
                       block->rows * LANES};
    const variables state = {todai_block_array(block, dynamics, TODAI_X),
                             todai_block_array(block, dynamics, TODAI_Y),
                             array_of(&s, TODAI_CARRY_X),
                             array_of(&s, TODAI_CARRY_Y),
                             dynamics->has_displacements,
                             true};
    for (uint64_t i = 0; i < run->repeats; i++) {
        if (baths)
            baths->open(baths, run->step + i);
        take_moves(&s, &state, run, (double)(run->steps_from_origin + i));
        if (baths && baths->close)
            baths->close(baths, run->step + i);
    }
}
