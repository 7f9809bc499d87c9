/* Which steppers the engine serves, and how it sees their equations. */
#include <math.h>

#include "steppers/baths/baths.h"
#include "steppers/engine/state.h"
#include "steppers/methods/families.h"
#include "steppers/tangent/tangent.h"

enum {
    USER_TERMS = TODAI_TERM_CALLBACK | TODAI_TERM_HOOK,
    FUSED_TERMS = TODAI_TERMS_WEIGHTS,
    /* Any other takes the plain path. */
    SERVED_TERMS = FUSED_TERMS | USER_TERMS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_ONSITE |
                   TODAI_TERM_FORCE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL |
                   TODAI_TERM_DAMPING | TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG |
                   TODAI_TERM_FRICTION | TODAI_TERMS_DRIVES
};

typedef struct scheme {
    const toda_splitting *table;
    bool has_baths, acts_between_steps, has_thermostats;
    const todai_tangent *tangent; /* or NULL */
} scheme;

static scheme scheme_of(const toda_stepper *stepper)
{
    const toda_method *method = &stepper->method;
    const todai_bath_scheme baths = todai_bath_scheme_of(method);
    if ((baths == TODAI_BATHS_BAOAB || baths == TODAI_BATHS_OBABO ||
         baths == TODAI_BATHS_NOSE_HOOVER) &&
        stepper->options.exchange_rate == 0)
        return (scheme){.table = todai_method_splitting(&todai_verlet),
                        .has_baths = stepper->options.bath_count > 0,
                        .acts_between_steps = baths != TODAI_BATHS_BAOAB,
                        .has_thermostats = baths == TODAI_BATHS_NOSE_HOOVER};
    const todai_tangent *tangent = todai_tangent_of(stepper);
    if (tangent)
        return (scheme){.table = tangent->table, .tangent = tangent};
    return (scheme){.table = todai_method_splitting(method)};
}

static bool reads_momenta(const todai_model *model)
{
    return (model->terms & (TODAI_TERM_DRAG | TODAI_TERM_FRICTION)) ||
           (model->chain.hook && !(model->chain.hook_flags & TODA_HOOK_IGNORES_MOMENTA));
}

static bool reads_displacements(const todai_model *model)
{
    return (model->terms & (TODAI_TERM_ONSITE | TODAI_TERM_HOOK)) ||
           (model->force.value && model->force.value->depends & TODAI_ON(TODAI_Q));
}

static size_t farthest_of(const todai_model *model)
{
    size_t farthest = 1;
    for (const todai_coupling *it = model->couplings; it < model->couplings + model->coupling_count;
         it++)
        farthest = it->nearest <= it->farthest && it->farthest > farthest ? it->farthest : farthest;
    return farthest;
}

static bool has_small_drives(const todai_model *model)
{
    for (size_t i = 0; i < model->driver_count; i++)
        if (model->drivers[i].value->count > TODAI_MOST_TIMED_NODES)
            return false;
    return true;
}

static bool is_served(const toda_stepper *stepper, const scheme *how)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_model *model = lattice->model;
    const unsigned terms = model->terms;
    if (!how->table || stepper->method.postprocess || (terms & ~SERVED_TERMS))
        return false;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE
            ? terms & (USER_TERMS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERMS_ADDED)
            : lattice->count < TODAI_FEWEST_BLOCK_ROWS)
        return false;
    if (reads_momenta(model) &&
        (stepper->method.order > 4 || how->tangent || how->table->corrector != 0))
        return false;
    return farthest_of(model) <= TODAI_FARTHEST_COUPLING && has_small_drives(model) &&
           !(how->tangent && how->tangent->in_strains && reads_displacements(model)) &&
           !((terms & TODAI_TERM_FRICTION) && (terms & TODAI_TERM_DRIVEN_WALL)) &&
           !((terms & TODAI_TERM_DAMPING) && (stepper->method.flags & TODA_METHOD_BATHS));
}

/* Whether a slope is a polynomial without a constant term. If so, this gives its coefficients over
 * `scale`, and the shape with the fewest terms among an odd cubic and the two septics. */
static bool recognise(const todai_formula *slope, todai_variable variable, double scale,
                      double *terms, uint8_t *shape)
{
    double c[1 + TODAI_SHAPE_TERMS];
    if (!slope || !todai_formula_is_polynomial(slope, variable, TODAI_SHAPE_TERMS, c) || c[0] != 0)
        return false;
    for (int i = 0; i < TODAI_SHAPE_TERMS; i++)
        terms[i] = c[1 + i] / scale;
    *shape = c[2] != 0 || c[4] != 0 || c[6] != 0 ? TODAI_SHAPE_SEPTIC
             : c[5] != 0 || c[7] != 0            ? TODAI_SHAPE_ODD_SEPTIC
                                                 : TODAI_SHAPE_BETA;
    return true;
}

/* The kicks take over a polynomial's top coefficient, unless it is so far from 1 that the other
 * forces could leave the range of doubles when they are divided by it. */
static void recognise_bonds(todai_dynamics *dynamics, const todai_model *model)
{
    const double *c = model->law.c, top = c[2] != 0 ? c[2] : c[1] != 0 ? c[1] : c[0];
    dynamics->scale = 1;
    if (!model->has_law || model->law.kind != TODAI_LAW_POLYNOMIAL) {
        dynamics->shape = model->has_law && model->law.kind == TODAI_LAW_TODA ? TODAI_SHAPE_TODA
                                                                              : TODAI_SHAPE_OTHER;
        if (!model->has_law)
            recognise(model->bond.of[TODAI_SLOPE], TODAI_R, 1, dynamics->bond, &dynamics->shape);
        return;
    }
    if ((c[1] != 0 && c[2] != 0) || !(fabs(top) > 1e-30 && fabs(top) < 1e30)) {
        dynamics->shape = TODAI_SHAPE_ALPHA_BETA;
    } else {
        dynamics->shape = c[2] != 0   ? TODAI_SHAPE_BETA
                          : c[1] != 0 ? TODAI_SHAPE_ALPHA
                                      : TODAI_SHAPE_HARMONIC;
        dynamics->scale = top;
    }
    for (int i = 0; i < 3; i++)
        dynamics->bond[i] = c[i] / dynamics->scale;
}

/* Several tangent vectors of a short chain fill the lanes better than its stretches do. The costs
 * are in rows of a pass, as measured to within a factor of 2. */
static bool prefers_vectors_in_lanes(const todai_engine *engine)
{
    const int lanes = engine->kernels->lanes, pairs = (engine->vectors + lanes - 1) / lanes;
    const double entries = (double)engine->lattice->count, vectors = engine->vectors, seam = 6;
    const double state = engine->dynamics.shape < TODAI_SHAPE_TODA ? 1.5 : 4;
    const double orthonormalising = engine->orthonormalises ? vectors * vectors * seam / 32 : 0;
    return lanes > 1 && entries <= TODAI_ALWAYS_ONE_STRIP &&
           (entries + seam) * (state + pairs) <
               (ceil(entries / lanes) + seam) * (state + vectors) + orthonormalising;
}

static void choose_layout(todai_engine *engine)
{
    const toda_lattice *lattice = engine->lattice;
    const bool is_too_short =
        lattice->model->chain.ends != TODA_ENDS_INFINITE &&
        lattice->count <= (TODAI_FEWEST_BLOCK_ROWS - 1) * (size_t)engine->kernels->lanes;
    engine->has_vectors_in_lanes = engine->vectors && !engine->rescales && !engine->calls_user &&
                                   (is_too_short || prefers_vectors_in_lanes(engine));
    engine->layout = engine->calls_user                             ? TODAI_IN_SITE_ORDER
                     : is_too_short || engine->has_vectors_in_lanes ? TODAI_CHAIN_IN_EACH_LANE
                                                                    : TODAI_FOLDED;
    const int in_pair = engine->has_vectors_in_lanes ? engine->kernels->lanes : 1;
    engine->dynamics.tangents = (int16_t)((engine->vectors + in_pair - 1) / in_pair);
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
    place_arrays(dynamics, used, TODAI_HALF_KICK, how->has_baths && how->acts_between_steps);
    place_arrays(dynamics, used, TODAI_THERMOSTAT, how->has_baths && how->has_thermostats);
    place_arrays(dynamics, used, TODAI_TANGENTS, 2 * dynamics->tangents);
    place_arrays(dynamics, used, TODAI_FIRST_DISPLACEMENT,
                 is_pushed && lattice->model->chain.ends != TODA_ENDS_FIXED &&
                     !dynamics->has_displacements);
    place_arrays(dynamics, used, TODAI_CALLBACK_SLOPES, lattice->model->chain.callback != NULL);
    place_arrays(dynamics, used, TODAI_CALLBACK_CURVATURES,
                 lattice->model->chain.callback && (how->tangent || dynamics->has_corrector));
    place_arrays(dynamics, used, TODAI_HOOK_FORCES, lattice->model->chain.hook != NULL);
    engine->shared_arrays = *used;
    place_arrays(dynamics, used, TODAI_HEAT, how->has_baths);
    dynamics->place[TODAI_KINETIC_SUM] = dynamics->place[TODAI_CURRENT_SUM] = -1;
}

static void place_coefficients(todai_engine *engine, const scheme *how)
{
    todai_dynamics *dynamics = &engine->dynamics;
    const todai_model *model = engine->lattice->model;
    const unsigned terms = model->terms;
    int16_t *used = &engine->coefficient_arrays;
    place_arrays(dynamics, used, TODAI_INVERSE_MASSES, terms & TODAI_TERM_MASSES ? 1 : 0);
    place_arrays(dynamics, used, TODAI_SPRINGS, terms & TODAI_TERM_SPRINGS ? 1 : 0);
    place_arrays(dynamics, used, TODAI_BATHS, how->has_baths ? 2 : 0);
    todai_engine_plan_moves(engine, 1);
    const bool damps_by_site =
        (terms & TODAI_TERM_DAMPING) && model->of[TODA_PARAMETER_DAMPING].values;
    place_arrays(dynamics, used, TODAI_DAMPING, damps_by_site ? 2 * engine->move_count : 0);
    dynamics->place[TODAI_COLUMNS] = -1;
}

void todai_engine_place_columns(todai_engine *engine, int count)
{
    place_arrays(&engine->dynamics, &engine->coefficient_arrays, TODAI_COLUMNS, count);
}

bool todai_engine_can_sum(const todai_engine *engine)
{
    const toda_splitting *table = engine->table;
    return table->stages == 2 && table->drift[0] == 0 && table->kick[0] == table->kick[1] &&
           table->corrector == 0 && !engine->vectors && engine->kick_stages == 1 &&
           !engine->calls_user && !(engine->lattice->model->terms & TODAI_TERM_COUPLING) &&
           engine->lattice->model->chain.ends != TODA_ENDS_INFINITE;
}

/* In nanoseconds for a site on a processor with 4 lanes, as measured to within a factor of 3. */
static float cost_of_step(const todai_engine *engine)
{
    const todai_dynamics *dynamics = &engine->dynamics;
    const todai_programs *programs = engine->programs;
    /* The programs hold a kick's instructions about twice. */
    const float move = engine->calls_user ? 15
                       : engine->fused    ? (dynamics->shape == TODAI_SHAPE_TODA ? 1.5F : 0.25F)
                                          : 1 + 0.02F * (float)(programs ? programs->length : 0);
    const float baths =
        8 * (float)engine->stepper->options.bath_count / (float)(engine->lattice->count + 1);
    return (engine->kernels->lanes > 1 ? 1.0F : 4.0F) *
           ((float)(engine->move_count + dynamics->has_corrector) *
                (move + 0.5F * (float)engine->vectors) +
            baths);
}

void todai_engine_pick_kernels(todai_engine *engine)
{
    engine->fused = (int16_t)engine->kernels->fused_number(&engine->dynamics, false);
    /* A fused pass always works out the force, which may overflow where a drift alone ends. */
    engine->bare_fused = (int16_t)(!engine->opening_count || engine->opening->drift != 0
                                       ? 0
                                       : engine->kernels->fused_number(&engine->dynamics, true));
    engine->dynamics.has_only_x_and_y = engine->state_arrays == 2 && !engine->coefficient_arrays &&
                                        !engine->dynamics.has_displacements;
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
    return lattice->model->chain.ends == TODA_ENDS_INFINITE || lattice->count > SHORT ||
           engine->dynamics.shape == TODAI_SHAPE_OTHER ||
           (engine->dynamics.shape != TODAI_SHAPE_TODA && engine->dynamics.bond[0] == 0) ||
           (lattice->model->terms & TODAI_TERM_DAMPING) || engine->kick_stages > 1 ||
           engine->stepper->options.bath_count;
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
        .has_displacements = reads_displacements(model),
        .has_tangent_displacements = how.tangent && !how.tangent->in_strains,
        .has_corrector = how.table->corrector != 0,
        .generator = stepper->options.generator == TODA_GENERATOR_PHILOX ? TODAI_NOISE_PHILOX
                                                                         : TODAI_NOISE_POLAR};
    recognise_bonds(dynamics, model);
    const bool knows_sites = (model->terms & TODAI_TERM_ONSITE) &&
                             recognise(model->onsite.of[TODAI_SLOPE], TODAI_Q, dynamics->scale,
                                       dynamics->onsite, &dynamics->onsite_shape);
    dynamics->has_other_terms =
        model->terms & ~(unsigned)(FUSED_TERMS | (knows_sites ? TODAI_TERM_ONSITE : 0));
    engine->table = how.table;
    engine->vectors = (int16_t)(how.tangent ? how.tangent->count : 0);
    engine->farthest = (uint8_t)farthest_of(model);
    engine->kick_stages = !reads_momenta(model) ? 1 : stepper->method.order <= 2 ? 2 : 4;
    engine->calls_user = model->terms & USER_TERMS;
    engine->rescales = how.tangent && how.tangent->kind == TODAI_TANGENT_SINGLE;
    engine->orthonormalises = how.tangent && todai_tangent_is_orthonormal(how.tangent);
    choose_layout(engine);
    engine->flushes = needs_flushing(engine);
    place_state(engine, &how);
    place_coefficients(engine, &how);
    todai_engine_place_sums(engine, false);
    return true;
}
