/* Which steppers the engine serves, and how it sees their equations. */
#include <math.h>

#include "steppers/baths/baths.h"
#include "steppers/engine/families.h"
#include "steppers/engine/state.h"
#include "steppers/tangent/tangent.h"

/* Any other term, such as a user's function, takes the plain path. */
enum {
    SERVED_TERMS = TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERMS_ONSITE |
                   TODAI_TERM_FORCE | TODAI_TERM_DAMPING | TODAI_TERM_DRIVEN_PARTICLE |
                   TODAI_TERM_DRIVEN_WALL,
    DRIVES = TODAI_TERM_DRIVEN_PARTICLE | TODAI_TERM_DRIVEN_WALL
};

typedef struct scheme {
    const toda_splitting *table;
    bool has_baths, is_obabo;
    const todai_tangent *tangent; /* or NULL */
} scheme;

static scheme scheme_of(const toda_stepper *stepper)
{
    const toda_method *method = &stepper->method;
    const todai_bath_scheme baths = todai_bath_scheme_of(method);
    if ((baths == TODAI_BATHS_BAOAB || baths == TODAI_BATHS_OBABO) &&
        stepper->options.exchange_rate == 0)
        return (scheme){.table = todai_method_splitting(&todai_verlet),
                        .has_baths = stepper->options.bath_count > 0,
                        .is_obabo = baths == TODAI_BATHS_OBABO};
    const todai_tangent *tangent = todai_tangent_of(stepper);
    if (tangent)
        return (scheme){.table = tangent->table, .tangent = tangent};
    return (scheme){.table = todai_method_splitting(method)};
}

static bool is_served(const toda_stepper *stepper, const scheme *how)
{
    const toda_lattice *lattice = stepper->lattice;
    const unsigned terms = lattice->model->terms;
    const bool is_polynomial = lattice->model->potential->family == TODAI_FAMILY_POLYNOMIAL;
    const bool is_too_short =
        lattice->chain.ends != TODA_ENDS_INFINITE && lattice->count < TODAI_FEWEST_BLOCK_ROWS;
    return how->table && !stepper->method.postprocess && !(terms & ~SERVED_TERMS) &&
           !is_too_short && (is_polynomial || !(terms & TODAI_TERM_BOND_COEFFICIENTS)) &&
           !((terms & TODAI_TERMS_ONSITE) && (terms & TODAI_TERM_DRIVEN_WALL)) &&
           !((terms & TODAI_TERM_DAMPING) && (stepper->method.flags & TODA_METHOD_BATHS));
}

/* The kicks take over a polynomial's top coefficient, unless it is so far from 1 that the other
 * forces could leave the range of doubles when they are divided by it. */
static void choose_shape(todai_dynamics *dynamics, const todai_model *model)
{
    double *c = dynamics->law.c;
    const double top = c[2] != 0 ? c[2] : c[1] != 0 ? c[1] : c[0];
    dynamics->scale = 1;
    if (model->terms & TODAI_TERM_BOND_COEFFICIENTS) {
        dynamics->shape = TODAI_SHAPE_BY_BOND;
    } else if (dynamics->law.kind != TODAI_LAW_POLYNOMIAL) {
        dynamics->shape = TODAI_SHAPE_LAW;
    } else if ((c[1] != 0 && c[2] != 0) || !(fabs(top) > 1e-30 && fabs(top) < 1e30)) {
        dynamics->shape = TODAI_SHAPE_ALPHA_BETA;
    } else {
        dynamics->shape = c[2] != 0   ? TODAI_SHAPE_BETA
                          : c[1] != 0 ? TODAI_SHAPE_ALPHA
                                      : TODAI_SHAPE_HARMONIC;
        dynamics->scale = top;
        c[0] /= top;
    }
}

static void place_arrays(todai_dynamics *dynamics, int16_t *used, todai_array kind, int count)
{
    dynamics->place[kind] = (int16_t)(count ? *used : -1);
    *used = (int16_t)(*used + count);
}

static void place_state(todai_engine *engine, const scheme *how)
{
    todai_dynamics *dynamics = &engine->dynamics;
    const toda_lattice *lattice = engine->lattice;
    const bool compensated = engine->stepper->options.compensated;
    const bool is_pushed = how->has_baths || (lattice->model->terms & TODAI_TERMS_ADDED);
    int16_t *used = &engine->state_arrays;
    place_arrays(dynamics, used, TODAI_X, 1);
    place_arrays(dynamics, used, TODAI_Y, 1);
    place_arrays(dynamics, used, TODAI_CARRY_X, compensated);
    place_arrays(dynamics, used, TODAI_CARRY_Y, compensated);
    place_arrays(dynamics, used, TODAI_HALF_KICK, how->has_baths && how->is_obabo);
    place_arrays(dynamics, used, TODAI_TANGENTS, 2 * dynamics->tangents);
    place_arrays(dynamics, used, TODAI_TRAVEL,
                 is_pushed && lattice->chain.ends != TODA_ENDS_FIXED &&
                     !dynamics->has_displacements);
    engine->shared_arrays = *used;
    place_arrays(dynamics, used, TODAI_HEAT, how->has_baths);
    dynamics->place[TODAI_KINETIC_SUM] = dynamics->place[TODAI_CURRENT_SUM] = -1;
}

static void place_coefficients(todai_engine *engine, const scheme *how)
{
    todai_dynamics *dynamics = &engine->dynamics;
    const todai_model *model = engine->lattice->model;
    const unsigned terms = model->terms;
    const bool by_bond = dynamics->shape == TODAI_SHAPE_BY_BOND;
    const bool by_site =
        model->of[TODA_PARAMETER_ONSITE_K2].values || model->of[TODA_PARAMETER_ONSITE_K4].values;
    int16_t *used = &engine->coefficient_arrays;
    place_arrays(dynamics, used, TODAI_INVERSE_MASSES, terms & TODAI_TERM_MASSES ? 1 : 0);
    place_arrays(dynamics, used, TODAI_SPRINGS, (terms & TODAI_TERM_SPRINGS) && !by_bond);
    place_arrays(dynamics, used, TODAI_BOND_POLYNOMIALS, by_bond ? 3 : 0);
    place_arrays(dynamics, used, TODAI_ONSITE_TERMS, by_site ? 2 : 0);
    place_arrays(dynamics, used, TODAI_ONSITE_COSINE, terms & TODAI_TERM_ONSITE_COSINE ? 2 : 0);
    place_arrays(dynamics, used, TODAI_FORCES, terms & TODAI_TERM_FORCE ? 1 : 0);
    place_arrays(dynamics, used, TODAI_BATHS, how->has_baths ? 2 : 0);
    /* Whether there is damping decides the count of moves, and each move has its arrays. */
    dynamics->place[TODAI_DAMPING] = terms & TODAI_TERM_DAMPING ? 0 : -1;
    todai_engine_plan_moves(engine, 1);
    place_arrays(dynamics, used, TODAI_DAMPING,
                 terms & TODAI_TERM_DAMPING ? 2 * engine->move_count : 0);
}

/* In nanoseconds for a site on a processor with 4 lanes, as measured to within a factor of 3. */
static float cost_of_step(const todai_engine *engine)
{
    const todai_dynamics *dynamics = &engine->dynamics;
    const bool calls_pow = dynamics->law.kind == TODAI_LAW_HERTZ && dynamics->law.c[2] != 1.5;
    const float move = engine->fused && dynamics->shape != TODAI_SHAPE_LAW ? 0.25F
                       : calls_pow                                         ? 15
                                                                           : 1.5F;
    const float baths =
        8 * (float)engine->stepper->options.bath_count / (float)(engine->lattice->count + 1);
    return (engine->kernels->lanes > 1 ? 1.0F : 4.0F) *
           ((float)todai_engine_reach(engine) * (move + 0.5F * (float)dynamics->tangents) + baths);
}

void todai_engine_pick_kernels(todai_engine *engine)
{
    engine->fused = (int16_t)engine->kernels->fused_number(&engine->dynamics, false);
    /* A fused pass always works out the force, which may overflow where a drift alone ends. */
    engine->bare_fused = (int16_t)(engine->opening->kick == 0
                                       ? 0
                                       : engine->kernels->fused_number(&engine->dynamics, true));
    engine->step_cost = cost_of_step(engine);
    engine->is_simple = engine->fused && !engine->flushes && !engine->rescales &&
                        !engine->orthonormalises && !engine->dynamics.has_corrector &&
                        engine->plan.strip_count == 1 && todai_engine_is_tame(engine);
}

void todai_engine_place_sums(todai_engine *engine, bool wanted)
{
    todai_dynamics *dynamics = &engine->dynamics;
    if (todai_engine_has(engine, TODAI_KINETIC_SUM))
        engine->state_arrays = dynamics->place[TODAI_KINETIC_SUM];
    place_arrays(dynamics, &engine->state_arrays, TODAI_KINETIC_SUM, wanted);
    place_arrays(dynamics, &engine->state_arrays, TODAI_CURRENT_SUM, wanted);
    todai_engine_pick_kernels(engine);
}

/* Changing the processor's mode takes as long as a step of 100 sites. A short chain that carries
 * sound and has no friction does without: subnormal numbers last only until a wave has crossed it.
 */
static bool needs_flushing(const todai_engine *engine)
{
    enum { SHORT = 1024 };
    const toda_lattice *lattice = engine->lattice;
    return lattice->chain.ends == TODA_ENDS_INFINITE || lattice->count > SHORT ||
           lattice->chain.stiffness == 0 || lattice->chain.potential == TODA_POTENTIAL_HERTZ ||
           (lattice->model->terms & TODAI_TERM_DAMPING) || engine->stepper->options.bath_count;
}

bool todai_engine_describe(todai_engine *engine)
{
    const toda_stepper *stepper = engine->stepper;
    const todai_model *model = engine->lattice->model;
    const scheme how = scheme_of(stepper);
    if (!is_served(stepper, &how))
        return false;
    todai_dynamics *dynamics = &engine->dynamics;
    *dynamics = (todai_dynamics){
        .law = stepper->law,
        .wavenumber = model->wavenumber,
        .has_displacements = model->terms & TODAI_TERMS_ONSITE,
        .has_tangent_displacements = how.tangent && !how.tangent->in_strains,
        .has_corrector = how.table->corrector != 0,
        .has_drives = model->terms & DRIVES,
        .generator = stepper->options.generator == TODA_GENERATOR_PHILOX ? TODAI_NOISE_PHILOX
                                                                         : TODAI_NOISE_POLAR,
        .tangents = (int16_t)(how.tangent ? how.tangent->count : 0)};
    choose_shape(dynamics, model);
    dynamics->onsite[0] = model->of[TODA_PARAMETER_ONSITE_K2].value / dynamics->scale;
    dynamics->onsite[1] = model->of[TODA_PARAMETER_ONSITE_K4].value / dynamics->scale;
    engine->table = how.table;
    engine->rescales = how.tangent && how.tangent->kind == TODAI_TANGENT_SINGLE;
    engine->orthonormalises = how.tangent && how.tangent->kind == TODAI_TANGENT_ORTHONORMAL;
    engine->flushes = needs_flushing(engine);
    place_state(engine, &how);
    place_coefficients(engine, &how);
    todai_engine_place_sums(engine, false);
    return true;
}
