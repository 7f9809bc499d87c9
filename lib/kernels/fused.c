/* A drift and a kick in one pass over a block, for polynomial bonds.
 *
 * One body is compiled for each shape of bond and each common set of riders. Whatever else there is
 * goes to staged.c, whose arithmetic is the same to the bit. */
#include "kernels/passes.h"
#include "kernels/shape.h"

enum {
    MASSES = 1,
    SPRINGS = 2,
    ONSITE = 4, /* x holds displacements, and all particles have one polynomial potential */
    SUMS = 8,
    TANGENT = 16,
    CORRECTOR = 32,
    /* A corrector's two passes: one drifts and keeps F / m, and the next kicks by F' times that. */
    KEEPS_FORCE = 64,
    USES_FORCE = 128
};

/* Both are constant where a pass is compiled. */
typedef struct recipe {
    todai_shape shape;
    unsigned riders;
} recipe;

typedef struct pass {
    seam ends;
    polynomial law;
    vec k2, k4, drift, kick;
    double *x[2], *y[2]; /* of the state, and of the tangent vector */
    double *force, *kinetic_sum, *current_sum;
    const double *inverse_masses, *springs, *polynomials;
    ptrdiff_t stride;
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

/* The state, and the tangent vector if there is one. */
INLINE int vectors_in(recipe how)
{
    return how.riders & TANGENT ? 2 : 1;
}

INLINE vec velocity_of(recipe how, const pass *p, ptrdiff_t at, vec momentum)
{
    return how.riders & MASSES ? momentum * load(p->inverse_masses + at) : momentum;
}

INLINE particles particles_at(recipe how, const pass *p, ptrdiff_t at)
{
    particles row = {0};
    FOR_GROUP (s, vectors_in(how)) {
        row.momentum[s] = load(p->y[s] + at);
        row.lead[s] = velocity_of(how, p, at, row.momentum[s]);
    }
    if (how.riders & ONSITE)
        row.lead[0] = madd(p->drift, row.lead[0], load(p->x[0] + at));
    if (how.riders & USES_FORCE)
        row.lead[0] = load(p->force + at);
    return row;
}

INLINE vec drifted_strain(recipe how, const pass *p, int s, ptrdiff_t at, vec difference)
{
    if (how.riders & ONSITE)
        return difference;
    if (how.riders & USES_FORCE)
        return load(p->x[s] + at);
    const vec strain = madd(p->drift, difference, load(p->x[s] + at));
    store(p->x[s] + at, strain);
    return strain;
}

INLINE bonds drift_bonds(recipe how, const pass *p, ptrdiff_t at, const vec differences[2])
{
    const polynomial law =
        how.shape == TODAI_SHAPE_BY_BOND ? polynomial_at(p->polynomials + at, p->stride) : p->law;
    const vec strain = drifted_strain(how, p, 0, at, differences[0]);
    bonds row = {.slope = {shape_slope(how.shape, law, strain)}};
    if (how.riders & USES_FORCE)
        row.slope[0] = shape_curvature(how.shape, law, strain) * differences[0];
    if (how.riders & TANGENT)
        row.slope[1] =
            shape_curvature(how.shape, law, strain) * drifted_strain(how, p, 1, at, differences[1]);
    if (how.riders & SPRINGS)
        row.slope[0] *= load(p->springs + at);
    return row;
}

INLINE bonds drift_between(recipe how, const pass *p, ptrdiff_t at, particles left, particles right)
{
    const vec differences[] = {right.lead[0] - left.lead[0], right.lead[1] - left.lead[1]};
    return drift_bonds(how, p, at, differences);
}

/* `moves` is NULL if every lane does. */
INLINE void kick_particles(recipe how, const pass *p, ptrdiff_t at, particles row, bonds left,
                           bonds *right, const lane_mask *moves)
{
    const vec kick = moves ? only(*moves, p->kick) : p->kick;
    vec force = right->slope[0] - left.slope[0];
    if (how.riders & KEEPS_FORCE) {
        store(p->force + at, velocity_of(how, p, at, moves ? only(*moves, force) : force));
        return;
    }
    if (how.riders & ONSITE) {
        store(p->x[0] + at, row.lead[0]);
        force = with_onsite_force(force, p->k2, p->k4, row.lead[0]);
    }
    store(p->y[0] + at, madd(kick, force, row.momentum[0]));
    if (how.riders & TANGENT)
        store(p->y[1] + at, madd(kick, right->slope[1] - left.slope[1], row.momentum[1]));
    if (how.riders & SUMS) {
        const vec momentum = madd(splat(0.5) * kick, force, row.momentum[0]);
        right->velocity = velocity_of(how, p, at, momentum);
        add_product(p->kinetic_sum + at, momentum, right->velocity);
    }
}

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
    bonds between[WIDEST_GROUP + 1] = {*left};
    FOR_GROUP (u, width) {
        rows[u + 1] = particles_at(how, p, at + (u + 1) * LANES);
        between[u + 1] = drift_between(how, p, at + u * LANES, rows[u], rows[u + 1]);
    }
    FOR_GROUP (u, width) {
        kick_particles(how, p, at + u * LANES, rows[u], between[u], &between[u + 1], NULL);
        sum_current(how, p, at + (u - 1) * LANES, between[u], between[u + 1].velocity);
    }
    *here = rows[width];
    *left = between[width];
}

/* Drifts the bonds of the last two rows, and returns those before the first row. */
INLINE bonds drift_seam(recipe how, const pass *p, particles first, bonds last_bonds[2])
{
    const ptrdiff_t at = p->ends.last - LANES;
    const particles last[] = {particles_at(how, p, at), particles_at(how, p, at + LANES)};
    vec differences[2][2] = {0};
    FOR_GROUP (s, vectors_in(how))
        seam_differences(&p->ends, how.riders & ONSITE, first.lead[s], last[0].lead[s],
                         last[1].lead[s], differences[s]);
    FOR_GROUP (u, 2)
        last_bonds[u] = drift_bonds(how, p, at + u * LANES,
                                    (const vec[]){differences[0][u], differences[1][u]});
    bonds before = {0};
    FOR_GROUP (s, vectors_in(how))
        before.slope[s] = before_seam(&p->ends, last_bonds[0].slope[s], last_bonds[1].slope[s]);
    return before;
}

INLINE void kick_seam(recipe how, const pass *p, particles here, bonds left, bonds last_bonds[2],
                      vec first_velocity)
{
    const seam *ends = &p->ends;
    const ptrdiff_t at = ends->last - LANES;
    kick_particles(how, p, at, here, left, &last_bonds[0], NULL);
    kick_particles(how, p, ends->last, particles_at(how, p, ends->last), last_bonds[0],
                   &last_bonds[1], &ends->last_moves);
    const vec next = after_seam(ends, first_velocity);
    sum_current(how, p, at - LANES, left, last_bonds[0].velocity);
    sum_current(how, p, at, last_bonds[0], choose(ends->is_short, next, last_bonds[1].velocity));
    sum_current(how, p, ends->last, last_bonds[1], next);
}

INLINE void pass_block(recipe how, const pass *p)
{
    /* Four rows a turn, in groups that the registers can hold. */
    const int width = CRAMPED && (how.riders & (TANGENT | SUMS)) ? 1 : UNROLL;
    const particles first = particles_at(how, p, 0);
    bonds last_bonds[2];
    const bonds before = drift_seam(how, p, first, last_bonds);
    particles here = particles_at(how, p, LANES);
    bonds left = drift_between(how, p, 0, first, here);
    kick_particles(how, p, 0, first, before, &left, &p->ends.first_moves);
    const vec first_velocity = left.velocity;
    const ptrdiff_t end = p->ends.last - LANES;
    ptrdiff_t at = LANES;
    for (const int groups = 4 / width; at + 4 * LANES <= end; at += 4 * LANES)
        FOR_GROUP (u, groups)
            pass_group(how, width, p, at + u * width * LANES, &here, &left);
    for (; at < end; at += LANES)
        pass_group(how, 1, p, at, &here, &left);
    kick_seam(how, p, here, left, last_bonds, first_velocity);
}

INLINE pass pass_of(const todai_block *block, const todai_run *run)
{
    const todai_dynamics *dynamics = run->dynamics;
    double *tangent = array_or_null(block, dynamics, TODAI_TANGENTS);
    return (pass){.ends = seam_of(block, dynamics->closure),
                  .law = polynomial_of(&dynamics->law),
                  .k2 = splat(dynamics->onsite[0]),
                  .k4 = splat(dynamics->onsite[1]),
                  .x = {block->state, tangent},
                  .y = {block->state + block->stride, tangent ? tangent + block->stride : NULL},
                  .force = run->work,
                  .kinetic_sum = array_or_null(block, dynamics, TODAI_KINETIC_SUM),
                  .current_sum = array_or_null(block, dynamics, TODAI_CURRENT_SUM),
                  .inverse_masses = array_or_null(block, dynamics, TODAI_INVERSE_MASSES),
                  .springs = array_or_null(block, dynamics, TODAI_SPRINGS),
                  .polynomials = array_or_null(block, dynamics, TODAI_BOND_POLYNOMIALS),
                  .stride = block->stride};
}

INLINE void run_fused(recipe how, const todai_block *block, const todai_run *run,
                      const bathing *baths)
{
    pass p = pass_of(block, run);
    const todai_move *const moves = run->moves, *const end = moves + run->count;
    const bool may_bathe = !(how.riders & (TANGENT | CORRECTOR));
    const bool travels = may_bathe && todai_has_array(run->dynamics, TODAI_TRAVEL);
    for (uint64_t step = run->step, stop = step + run->repeats; step < stop; step++) {
        if (may_bathe && baths)
            baths->open(baths, step);
        if (travels)
            travel_on(block, run->dynamics, splat(moves->drift));
        for (const todai_move *move = moves; move < end; move++) {
            p.drift = splat(move->drift);
            p.kick = splat(move->kick);
            if ((how.riders & CORRECTOR) && move->corrects) {
                pass_block((recipe){how.shape, how.riders | KEEPS_FORCE}, &p);
                pass_block((recipe){how.shape, how.riders | USES_FORCE}, &p);
            } else {
                pass_block(how, &p);
            }
        }
        if (may_bathe && baths && baths->close)
            baths->close(baths, step);
    }
}

/* A name, a shape and the riders. One lane gains little, so it has only the plainest. */
#if defined(TODAI_SET_PORTABLE)
#define WITH_RIDERS(RUN, name, shape) RUN(name, shape, 0)
#else
#define WITH_RIDERS(RUN, name, shape)                                                              \
    RUN(name, shape, 0)                                                                            \
    RUN(name##_masses, shape, MASSES)                                                              \
    RUN(name##_springs, shape, SPRINGS)                                                            \
    RUN(name##_weights, shape, MASSES | SPRINGS)                                                   \
    RUN(name##_sums, shape, SUMS)                                                                  \
    RUN(name##_masses_sums, shape, MASSES | SUMS)                                                  \
    RUN(name##_onsite, shape, ONSITE)                                                              \
    RUN(name##_onsite_sums, shape, ONSITE | SUMS)                                                  \
    RUN(name##_tangent, shape, TANGENT)                                                            \
    RUN(name##_corrector, shape, CORRECTOR)
#endif

#define FUSED_RUNS(RUN)                                                                            \
    WITH_RIDERS(RUN, harmonic, TODAI_SHAPE_HARMONIC)                                               \
    WITH_RIDERS(RUN, alpha, TODAI_SHAPE_ALPHA)                                                     \
    WITH_RIDERS(RUN, beta, TODAI_SHAPE_BETA)                                                       \
    WITH_RIDERS(RUN, alpha_beta, TODAI_SHAPE_ALPHA_BETA)                                           \
    RUN(by_bond, TODAI_SHAPE_BY_BOND, 0)                                                           \
    RUN(by_bond_masses, TODAI_SHAPE_BY_BOND, MASSES)

#define DEFINE_RUN(name, shape, riders)                                                            \
    static void run_##name(const todai_block *block, const todai_run *run, const bathing *baths)   \
    {                                                                                              \
        run_fused((recipe){shape, riders}, block, run, baths);                                     \
    }
#define LIST_RUN(name, shape, riders) run_##name,
#define LIST_RECIPE(name, shape, riders) {shape, riders},

FUSED_RUNS(DEFINE_RUN)

const fused_run KERNEL(fused_runs)[] = {KERNEL(run_staged), FUSED_RUNS(LIST_RUN)};

static bool has_only_fused_riders(const todai_dynamics *dynamics)
{
    static const todai_array staged_only[] = {TODAI_CARRY_X, TODAI_ONSITE_TERMS,
                                              TODAI_ONSITE_COSINE, TODAI_FORCES, TODAI_DAMPING};
    for (size_t i = 0; i < sizeof staged_only / sizeof *staged_only; i++)
        if (todai_has_array(dynamics, staged_only[i]))
            return false;
    return !dynamics->has_drives && dynamics->tangents <= 1 && !dynamics->has_tangent_displacements;
}

int KERNEL(fused_number)(const todai_dynamics *dynamics, bool is_bare)
{
    static const recipe recipes[] = {FUSED_RUNS(LIST_RECIPE)};
    const unsigned riders = (todai_has_array(dynamics, TODAI_INVERSE_MASSES) ? MASSES : 0) |
                            (todai_has_array(dynamics, TODAI_SPRINGS) ? SPRINGS : 0) |
                            (dynamics->has_displacements ? ONSITE : 0) |
                            (todai_has_array(dynamics, TODAI_KINETIC_SUM) && !is_bare ? SUMS : 0) |
                            (dynamics->tangents ? TANGENT : 0) |
                            (dynamics->has_corrector ? CORRECTOR : 0);
    for (size_t i = 0; has_only_fused_riders(dynamics) && i < sizeof recipes / sizeof *recipes; i++)
        if (recipes[i].shape == dynamics->shape && recipes[i].riders == riders)
            return (int)i + 1;
    return 0;
}
