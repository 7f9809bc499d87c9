/* A drift and a kick in one pass over a block, for polynomial bonds and Toda's.
 *
 * One body is compiled for each shape of bond and each common set of riders. Whatever else there is
 * goes to the engine's programs, which move the state with the same bits. */
#ifndef TODAI_KERNELS_FUSED_PASS_H
#define TODAI_KERNELS_FUSED_PASS_H

#include "kernels/exponential.h"
#include "kernels/passes.h"
#include "kernels/shape.h"

enum {
    MASSES = 1,
    SPRINGS = 2,
    ONSITE = 4, /* x holds displacements, and all particles have one polynomial potential */
    SUMS = 8,
    TANGENT = 16,
    CORRECTOR = 32,
    /* With ONSITE, whose force is otherwise an odd cubic. */
    ODD_SEPTIC_SITES = 512,
    SEPTIC_SITES = 1024,
    VERLET = 256, /* a step is one move, whose drift is 1 */
    /* A corrector's two passes: one drifts and keeps F / m, and the next kicks by F' times that. */
    KEEPS_FORCE = 64,
    USES_FORCE = 128
};

enum { GROUP = 4 }; /* rows in a turn of the inner loop */

/* Both are constant where a pass is compiled. */
typedef struct recipe {
    todai_shape shape;
    unsigned riders;
} recipe;

typedef struct pass {
    seam ends;
    polynomial law, onsite;
    vec drift, kick;
    double *x[2], *y[2]; /* of the state, and of the tangent vector */
    double *force, *kinetic_sum, *current_sum;
    const double *inverse_masses, *springs;
} pass;

/* A row of particles. A bond changes by the difference of its particles' `lead`: their velocities,
 * or their displacements after the drift. */
typedef struct particles {
    vec momentum[2], lead[2];
} particles;

/* A row of bonds, with the velocity at whole steps of the particles on their left. */
typedef struct bonds {
    vec slope[2], velocity;
} bonds;

/* A row of bonds after the drift. */
typedef struct stretched {
    ptrdiff_t at;
    vec strain[2];
} stretched;

/* The state, and the tangent vector if there is one. */
INLINE int vectors_in(recipe how)
{
    return how.riders & TANGENT ? 2 : 1;
}

/* As todai_forces_have_kick(). */
INLINE bool forces_have_kick(recipe how)
{
    return how.shape != TODAI_SHAPE_TODA && !(how.riders & (MASSES | SPRINGS));
}

INLINE vec velocity_of(recipe how, const pass *p, ptrdiff_t at, vec momentum)
{
    return how.riders & MASSES ? momentum * load(p->inverse_masses + at) : momentum;
}

INLINE vec drifted(recipe how, const pass *p, const double *x, vec rate)
{
    return how.riders & VERLET ? load(x) + rate : madd(p->drift, rate, load(x));
}

INLINE particles particles_with(recipe how, const pass *p, ptrdiff_t at, const vec momenta[2])
{
    particles row = {0};
    FOR_GROUP (s, vectors_in(how)) {
        row.momentum[s] = momenta[s];
        row.lead[s] = velocity_of(how, p, at, momenta[s]);
    }
    if (how.riders & ONSITE)
        row.lead[0] = drifted(how, p, p->x[0] + at, row.lead[0]);
    if (how.riders & USES_FORCE)
        row.lead[0] = load(p->force + at);
    return row;
}

/* The analyser loses track of vectors_in(), and runs its loops past the arrays of two. */
// NOLINTBEGIN(clang-analyzer-core.*)
INLINE void load_momenta(recipe how, const pass *p, ptrdiff_t at, vec momenta[2])
{
    FOR_GROUP (s, vectors_in(how))
        momenta[s] = load(p->y[s] + at);
}

INLINE particles particles_at(recipe how, const pass *p, ptrdiff_t at)
{
    vec momenta[2] = {0};
    load_momenta(how, p, at, momenta);
    return particles_with(how, p, at, momenta);
}

/* In a corrector's second pass, the differences of F / m take the tangent vector's place. */
INLINE stretched stretch(recipe how, const pass *p, ptrdiff_t at, const vec differences[2])
{
    if (how.riders & USES_FORCE)
        return (stretched){at, {load(p->x[0] + at), differences[0]}};
    stretched row = {at, {differences[0]}};
    FOR_GROUP (s, vectors_in(how))
        if (!(how.riders & ONSITE))
            store(p->x[s] + at, row.strain[s] = drifted(how, p, p->x[s] + at, differences[s]));
    return row;
}

INLINE stretched stretch_between(recipe how, const pass *p, ptrdiff_t at, particles left,
                                 particles right)
{
    return stretch(how, p, at,
                   (const vec[]){right.lead[0] - left.lead[0], right.lead[1] - left.lead[1]});
}

INLINE bonds polynomial_bonds(recipe how, const pass *p, stretched row)
{
    const polynomial law = p->law;
    const vec linear = shape_curvature(how.shape, law, row.strain[0]) * row.strain[1];
    return (bonds){
        .slope = {how.riders & USES_FORCE ? linear : shape_slope(how.shape, law, row.strain[0]),
                  linear}};
}

INLINE void find_slopes(recipe how, int width, const pass *p, const stretched *rows, bonds *found)
{
    vec drops[WIDEST_GROUP];
    FOR_GROUP (u, width)
        drops[u] = rows[u].strain[0];
    if (how.shape == TODAI_SHAPE_TODA && width == GROUP)
        one_minus_exp_minus_each(width, drops); // NOLINT(bugprone-branch-clone): alike on AVX-512
    else if (how.shape == TODAI_SHAPE_TODA)
        steady_one_minus_exp_minus_each(width, drops);
    FOR_GROUP (u, width) {
        found[u] = how.shape == TODAI_SHAPE_TODA ? (bonds){.slope = {drops[u]}}
                                                 : polynomial_bonds(how, p, rows[u]);
        if (how.riders & SPRINGS)
            found[u].slope[0] *= load(p->springs + rows[u].at);
    }
}

/* `moves` is NULL if every lane does. */
INLINE void kick_particles(recipe how, const pass *p, ptrdiff_t at, particles *row, bonds left,
                           bonds *right, const lane_mask *moves)
{
    vec force[] = {right->slope[0] - left.slope[0], right->slope[1] - left.slope[1]};
    if (how.riders & ONSITE) {
        store(p->x[0] + at, row->lead[0]);
        force[0] = madd(
            -row->lead[0],
            quotient_of(p->onsite,
                        how.riders & (ODD_SEPTIC_SITES | SEPTIC_SITES) ? TODAI_SHAPE_TERMS - 1 : 2,
                        !(how.riders & SEPTIC_SITES), row->lead[0]),
            force[0]);
    }
    FOR_GROUP (s, vectors_in(how))
        force[s] = moves ? only(*moves, force[s]) : force[s];
    if (how.riders & KEEPS_FORCE) {
        store(p->force + at, velocity_of(how, p, at, force[0]));
        return;
    }
    if (how.riders & SUMS) {
        const vec momentum = madd(forces_have_kick(how) ? splat(0.5) : splat(0.5) * p->kick,
                                  force[0], row->momentum[0]);
        right->velocity = velocity_of(how, p, at, momentum);
        add_product(p->kinetic_sum + at, momentum, right->velocity);
    }
    /* An exponential needs every register, so its momenta are read again. */
    if (how.shape == TODAI_SHAPE_TODA && !moves)
        row->momentum[0] = load(p->y[0] + at);
    FOR_GROUP (s, vectors_in(how)) {
        row->momentum[s] = !forces_have_kick(how) ? madd(p->kick, force[s], row->momentum[s])
                                                  : row->momentum[s] + force[s];
        store(p->y[s] + at, row->momentum[s]);
    }
}

// NOLINTEND(clang-analyzer-core.*)

INLINE void sum_current(recipe how, const pass *p, ptrdiff_t at, bonds row, vec next_velocity)
{
    if (how.riders & SUMS)
        add_product(p->current_sum + at, row.slope[0], row.velocity + next_velocity);
}

/* `here` and `left` come in for the row at `at`, and go out for the row after the group. */
INLINE void pass_group(recipe how, int width, const pass *p, ptrdiff_t at, particles *here,
                       bonds *left)
{
    particles rows[WIDEST_GROUP + 1] = {*here};
    stretched strains[WIDEST_GROUP];
    bonds between[WIDEST_GROUP + 1] = {*left};
    FOR_GROUP (u, width) {
        rows[u + 1] = particles_at(how, p, at + (u + 1) * LANES);
        strains[u] = stretch_between(how, p, at + u * LANES, rows[u], rows[u + 1]);
    }
    find_slopes(how, width, p, strains, between + 1);
    FOR_GROUP (u, width) {
        kick_particles(how, p, at + u * LANES, &rows[u], between[u], &between[u + 1], NULL);
        sum_current(how, p, at + (u - 1) * LANES, between[u], between[u + 1].velocity);
    }
    *here = how.shape == TODAI_SHAPE_TODA ? particles_at(how, p, at + width * LANES) : rows[width];
    *left = between[width];
}

/* Drifts the bonds of the last two rows, and kicks the first row, whose own bonds have drifted. */
INLINE void cross_seam(recipe how, const pass *p, particles *first, bonds *first_bonds,
                       bonds edges[2])
{
    const ptrdiff_t at = p->ends.last - LANES;
    const particles last[] = {particles_at(how, p, at), particles_at(how, p, at + LANES)};
    vec differences[2][2] = {0};
    FOR_GROUP (s, vectors_in(how))
        seam_differences(&p->ends, how.riders & ONSITE, first->lead[s], last[0].lead[s],
                         last[1].lead[s], differences[s]);
    stretched strains[2];
    FOR_GROUP (u, 2)
        strains[u] =
            stretch(how, p, at + u * LANES, (const vec[]){differences[0][u], differences[1][u]});
    find_slopes(how, 2, p, strains, edges);
    bonds before = {0};
    FOR_GROUP (s, vectors_in(how))
        before.slope[s] = before_seam(&p->ends, edges[0].slope[s], edges[1].slope[s]);
    kick_particles(how, p, 0, first, before, first_bonds, &p->ends.first_moves);
}

INLINE void kick_last_rows(recipe how, const pass *p, particles here, bonds left, bonds edges[2],
                           vec first_velocity)
{
    const seam *ends = &p->ends;
    const ptrdiff_t at = ends->last - LANES;
    particles last = particles_at(how, p, ends->last);
    kick_particles(how, p, at, &here, left, &edges[0], NULL);
    kick_particles(how, p, ends->last, &last, edges[0], &edges[1], &ends->last_moves);
    const vec next = after_seam(ends, first_velocity);
    sum_current(how, p, at - LANES, left, edges[0].velocity);
    sum_current(how, p, at, edges[0], choose(ends->is_short, next, edges[1].velocity));
    sum_current(how, p, ends->last, edges[1], next);
}

INLINE void pass_groups(recipe how, const pass *p, ptrdiff_t at, ptrdiff_t end, particles *here,
                        bonds *left)
{
    const int width = how.shape == TODAI_SHAPE_TODA                      ? GROUP
                      : FEW_REGISTERS && (how.riders & (TANGENT | SUMS)) ? 1
                                                                         : UNROLL;
    for (const int groups = GROUP / width; at < end; at += GROUP * LANES)
        FOR_GROUP (u, groups)
            pass_group(how, width, p, at + u * width * LANES, here, left);
}

/* The seam needs the last rows of the previous pass, and the next pass needs its first row at once.
 * So it is crossed in the middle, where it waits for nothing and nothing waits for it; but running
 * sums need the first row first. That row's momenta stay in registers from pass to pass. */
INLINE void pass_block(recipe how, const pass *p, vec first_momenta[2])
{
    particles first = particles_with(how, p, 0, first_momenta), here = particles_at(how, p, LANES);
    bonds first_bonds, edges[2];
    const stretched strains = stretch_between(how, p, 0, first, here);
    find_slopes(how, 1, p, &strains, &first_bonds);
    const size_t inner_rows = (size_t)p->ends.last / LANES - 2, groups = inner_rows / GROUP;
    const ptrdiff_t end = p->ends.last - LANES, start = end - (ptrdiff_t)groups * GROUP * LANES;
    const ptrdiff_t middle = start + (ptrdiff_t)(groups / 2) * GROUP * LANES;
    bonds left = first_bonds;
    if (how.riders & SUMS) {
        cross_seam(how, p, &first, &first_bonds, edges);
        left.velocity = first_bonds.velocity;
    }
    for (ptrdiff_t at = LANES; at < start; at += LANES)
        pass_group(how, 1, p, at, &here, &left);
    if (!(how.riders & SUMS)) {
        pass_groups(how, p, start, middle, &here, &left);
        cross_seam(how, p, &first, &first_bonds, edges);
    }
    pass_groups(how, p, how.riders & SUMS ? start : middle, end, &here, &left);
    FOR_GROUP (s, vectors_in(how))
        first_momenta[s] = first.momentum[s];
    kick_last_rows(how, p, here, left, edges, first_bonds.velocity);
}

/* An array that the recipe lacks stands at x, unused. */
INLINE pass pass_of(recipe how, const todai_block *block, const todai_run *run)
{
    const todai_dynamics *dynamics = run->dynamics;
    double *tangent =
        todai_block_array(block, dynamics, how.riders & TANGENT ? TODAI_TANGENTS : TODAI_X);
    return (pass){
        .ends = seam_of(block, how.riders & ONSITE ? dynamics->closure : 0),
        .x = {block->state, tangent},
        .y = {block->state + block->stride, tangent + block->stride},
        .force = run->work,
        .kinetic_sum =
            todai_block_array(block, dynamics, how.riders & SUMS ? TODAI_KINETIC_SUM : TODAI_X),
        .current_sum =
            todai_block_array(block, dynamics, how.riders & SUMS ? TODAI_CURRENT_SUM : TODAI_X),
        .inverse_masses = todai_block_array(block, dynamics,
                                            how.riders & MASSES ? TODAI_INVERSE_MASSES : TODAI_X),
        .springs =
            todai_block_array(block, dynamics, how.riders & SPRINGS ? TODAI_SPRINGS : TODAI_X)};
}

INLINE void set_move(recipe how, pass *p, const todai_dynamics *dynamics, double drift, double kick)
{
    p->drift = splat(drift);
    p->kick = splat(kick);
    p->law = polynomial_of(how.shape, dynamics->bond, forces_have_kick(how) ? kick : 1);
    p->onsite =
        polynomial_of(TODAI_SHAPE_SEPTIC, dynamics->onsite, forces_have_kick(how) ? kick : 1);
}

INLINE void take_move(recipe how, pass *p, const todai_dynamics *dynamics, const todai_move *move,
                      vec first_momenta[2])
{
    const bool corrects = (how.riders & CORRECTOR) && move->corrects;
    if (!(how.riders & VERLET))
        set_move(how, p, dynamics, move->drift, corrects ? 1 : move->kick);
    if (!corrects) {
        pass_block(how, p, first_momenta);
        return;
    }
    pass_block((recipe){how.shape, how.riders | KEEPS_FORCE}, p, first_momenta);
    set_move(how, p, dynamics, 0, move->kick);
    pass_block((recipe){how.shape, how.riders | USES_FORCE}, p, first_momenta);
}

INLINE void run_fused(recipe how, const todai_block *block, const todai_run *run,
                      const bathing *baths)
{
    const todai_move *const moves = run->moves;
    const int count = how.riders & VERLET ? 1 : run->count;
    const bool may_bathe = !(how.riders & (TANGENT | CORRECTOR));
    const bool travels = may_bathe && todai_has_array(run->dynamics, TODAI_FIRST_DISPLACEMENT);
    pass p = pass_of(how, block, run);
    set_move(how, &p, run->dynamics, moves->drift, moves->kick);
    vec first_momenta[2] = {0};
    load_momenta(how, &p, 0, first_momenta);
    for (uint64_t step = run->step, stop = step + run->repeats; step < stop; step++) {
        if (__builtin_expect(may_bathe && baths, 0)) {
            baths->open(baths, step);
            load_momenta(how, &p, 0, first_momenta);
        }
        if (__builtin_expect(travels, 0))
            follow_first_entry(block, run->dynamics, moves->drift,
                               how.riders & MASSES ? p.inverse_masses : NULL);
        for (int i = 0; i < count; i++)
            take_move(how, &p, run->dynamics, &moves[i], first_momenta);
        if (__builtin_expect(may_bathe && baths, 0) && baths->close)
            baths->close(baths, step);
    }
}

/* Lists of fused runs call RUN with a name, a shape and the riders. One lane gains little, so it
 * has only the plainest. */
#if defined(TODAI_SET_PORTABLE)
#define WITH_WEIGHTS(RUN, name, shape, riders) RUN(name, shape, riders)
#else
#define WITH_WEIGHTS(RUN, name, shape, riders)                                                     \
    RUN(name, shape, riders)                                                                       \
    RUN(name##_masses, shape, (riders) | MASSES)                                                   \
    RUN(name##_springs, shape, (riders) | SPRINGS)                                                 \
    RUN(name##_weights, shape, (riders) | MASSES | SPRINGS)
#endif

#define TODA_RUNS(RUN) WITH_WEIGHTS(RUN, toda, TODAI_SHAPE_TODA, 0)

#define DECLARE_RUN(name, shape, riders)                                                           \
    void KERNEL(run_##name)(const todai_block *block, const todai_run *run, const bathing *baths);
#define DEFINE_RUN(name, shape, riders)                                                            \
    void KERNEL(run_##name)(const todai_block *block, const todai_run *run, const bathing *baths)  \
    {                                                                                              \
        run_fused((recipe){shape, riders}, block, run, baths);                                     \
    }

TODA_RUNS(DECLARE_RUN)

#endif
