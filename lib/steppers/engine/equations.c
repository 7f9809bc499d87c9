/* The equations of motion, as a program for each kind of move.
 *
 * Forces are divided by the dynamics' scale, and have the move's TODAI_NUMBER_FORCE as a factor. */
#include "core/memory.h"
#include "steppers/engine/linker.h"
#include "steppers/engine/state.h"

enum { NONE = TODAI_NO_OPERAND, X = TODAI_OPERAND_X, Y = TODAI_OPERAND_Y };

/* The temporaries. */
enum { INPUT = -1, WAITING = -2, STEADY_FORCE = -3, STAGE = -4, STAGE_SUM = -5 };
_Static_assert(-STAGE_SUM == TODAI_CALLERS_TEMPORARIES, "the linker keeps clear of them");

/* The uses of work arrays. Those from DISTANT on have one for each distance. */
typedef enum work {
    STRAINS,
    SLOPES,
    CURVATURES,
    ONSITE_STIFFNESS, /* the derivative by q of the force on a particle */
    VELOCITIES,
    STEADY_FORCES,
    STAGES,
    STAGE_SUMS,
    LINEAR_STRAINS,
    DISTANT,
    PAIR_STRAINS = DISTANT,
    PAIR_SLOPES = PAIR_STRAINS + TODAI_FARTHEST_COUPLING + 1,
    PAIR_CURVATURES = PAIR_SLOPES + TODAI_FARTHEST_COUPLING + 1,
    WORK_USES = PAIR_CURVATURES + TODAI_FARTHEST_COUPLING + 1
} work;

typedef struct writer {
    todai_linker link;
    const todai_engine *engine;
    const todai_dynamics *dynamics;
    const todai_model *model;
    int work[WORK_USES]; /* operands; 0 until first used */
    bool linearises;     /* this move needs the curvatures */
    bool owes_damping;   /* the momenta have drifted in this pass, but not yet decayed */
} writer;

/* The state, or a tangent vector. */
typedef struct variables {
    int x, y, carry_x, carry_y;
    bool has_displacements;
} variables;

#define PUT(code, a, b) todai_link_put(&w->link, TODAI_CODE_##code, a, b)

static int work_array(writer *w, int use)
{
    if (!w->work[use])
        w->work[use] = todai_link_operand(&w->link, TODAI_IN_WORK, w->link.made.work_arrays);
    return w->work[use];
}

static int array(writer *w, todai_array kind)
{
    return todai_link_array(&w->link, kind);
}

static int constant(writer *w, double value)
{
    return todai_link_constant(&w->link, value);
}

/* A coefficient of a force that is already divided by the scale; and the factor of one that is not.
 */
static int coefficient(writer *w, double value)
{
    return todai_link_multiple(&w->link, TODAI_NUMBER_FORCE, value);
}

static int force_factor(writer *w, double sign)
{
    return coefficient(w, sign / w->dynamics->scale);
}

static void end_pass(writer *w)
{
    todai_link_end_pass(&w->link);
}

static void weigh(writer *w, int weights)
{
    if (weights != NONE)
        PUT(TIMES_R, weights, 0);
}

static void put_formula(writer *w, const todai_formula *formula, todai_binding binding)
{
    todai_link_formula(&w->link, formula, binding, w->engine->kernels->lanes);
}

static todai_binding on_bonds(int r, int v, int distance)
{
    return (todai_binding){true, r, v, distance};
}

static todai_binding on_particles(const writer *w, int p)
{
    return (todai_binding){false, w->dynamics->has_displacements ? X : NONE, p, 0};
}

/* Adds a formula times a number to the accumulator. */
static void add_formula(writer *w, const todai_formula *formula, todai_binding binding, int factor)
{
    PUT(STORE_R, WAITING, 0);
    put_formula(w, formula, binding);
    PUT(HORNER_NR, factor, WAITING);
}

/* With coefficients from the lowest on, times the move's factor for forces. It replaces the
 * accumulator if `argument` is NONE, and is otherwise added to it. */
static void put_polynomial(writer *w, const double *c, int degree, bool may_be_odd, int argument)
{
    bool is_odd = may_be_odd;
    while (degree > 1 && c[degree] == 0)
        degree--;
    for (int i = 2; i <= degree; i += 2)
        is_odd &= c[i] == 0;
    if (degree == 1 && argument == NONE) {
        PUT(TIMES_N, coefficient(w, c[1]), 0);
    } else if (degree == 1) {
        PUT(ADD_PRODUCT_RN, argument, coefficient(w, c[1]));
    } else {
        todai_link_put(&w->link,
                       argument == NONE ? TODAI_CODE_POLYNOMIAL : TODAI_CODE_ADD_POLYNOMIAL,
                       argument, is_odd);
        for (int i = degree; i > 0; i -= 1 + is_odd)
            PUT(TERM, coefficient(w, c[i]), 0);
    }
    if (c[0] != 0)
        PUT(ADD_N, coefficient(w, c[0]), 0);
}

/* Does that for `factor` times a formula, and returns true, if the formula is a polynomial. */
static bool put_if_polynomial(writer *w, const todai_formula *formula, todai_variable variable,
                              double factor, int argument)
{
    double c[TODAI_MOST_DEGREE + 1];
    if (!(formula->depends & TODAI_ON(variable)) ||
        !todai_formula_is_polynomial(formula, variable, TODAI_MOST_DEGREE, c))
        return false;
    for (int i = 0; i <= TODAI_MOST_DEGREE; i++)
        c[i] = factor * c[i] / w->dynamics->scale;
    put_polynomial(w, c, TODAI_MOST_DEGREE, true, argument);
    return true;
}

static bool has(const writer *w, unsigned terms)
{
    return w->model->terms & terms;
}

static void pay_damping(writer *w, variables v)
{
    if (w->owes_damping)
        PUT(DAMP, v.y, 0);
    w->owes_damping = false;
}

static void damp_with_carries(writer *w, variables v)
{
    PUT(LOAD_R, v.y, 0);
    if (todai_has_array(w->dynamics, TODAI_DAMPING))
        PUT(TIMES_R, TODAI_OPERAND_DECAYS, 0);
    else
        PUT(TIMES_N, TODAI_NUMBER_DECAY, 0);
    PUT(ACCUMULATE, v.y, v.carry_y);
}

/* A drift in passes of its own. */
static void drift(writer *w, variables v)
{
    const bool has_weights =
        has(w, TODAI_TERM_MASSES) || todai_has_array(w->dynamics, TODAI_DAMPING);
    const int weights = has_weights ? TODAI_OPERAND_WEIGHTS : NONE;
    if (v.carry_x == NONE) {
        todai_link_put(&w->link, v.has_displacements ? TODAI_CODE_ADVANCE : TODAI_CODE_STRETCH, v.x,
                       v.y);
    } else {
        todai_link_put(&w->link, v.has_displacements ? TODAI_CODE_LOAD_R : TODAI_CODE_DIFFERENCE,
                       v.y, weights);
        weigh(w, v.has_displacements ? weights : NONE);
        PUT(TIMES_N, TODAI_NUMBER_DRIFT, 0);
        PUT(ACCUMULATE, v.x, v.carry_x);
    }
    if (!v.has_displacements)
        end_pass(w);
    if (has(w, TODAI_TERM_DAMPING) && v.carry_y != NONE)
        damp_with_carries(w, v);
    else if (has(w, TODAI_TERM_DAMPING))
        PUT(DAMP, v.y, 0);
    end_pass(w);
}

/* Leaves the strains in the accumulator. A drift here needs a pull() in the same pass. */
static void find_strains(writer *w, variables v, bool drifts)
{
    if (drifts)
        todai_link_put(&w->link,
                       v.has_displacements ? TODAI_CODE_DRIFTED_STRAINS : TODAI_CODE_STRETCH, v.x,
                       v.y);
    else
        todai_link_put(&w->link, v.has_displacements ? TODAI_CODE_DIFFERENCE : TODAI_CODE_LOAD_R,
                       v.x, NONE);
}

/* Turns slopes into forces. No neighbour is read after that, so the momenta may then decay. */
static void pull(writer *w, bool drifts)
{
    PUT(PULL, 0, 0);
    w->owes_damping = drifts && has(w, TODAI_TERM_DAMPING);
}

/* Puts the strains in an array, for later passes. */
static int keep_strains(writer *w, variables v, work use)
{
    if (!v.has_displacements)
        return v.x;
    find_strains(w, v, false);
    PUT(STORE_R, work_array(w, use), 0);
    end_pass(w);
    return work_array(w, use);
}

/* Kicks by the accumulator times a number. */
static void kick(writer *w, variables v, int number)
{
    if (v.carry_y != NONE) {
        PUT(MOVING, 0, 0);
        PUT(TIMES_N, number, 0);
        PUT(ACCUMULATE, v.y, v.carry_y);
    } else if (w->owes_damping && !todai_has_array(w->dynamics, TODAI_DAMPING)) {
        PUT(DAMP_AND_KICK, v.y, number);
    } else {
        pay_damping(w, v);
        PUT(KICK, v.y, number);
    }
    w->owes_damping = false;
    end_pass(w);
}

/* From the strains in the accumulator, with the arithmetic of kernels/shape.h. A formula also needs
 * them in `r`; if that is INPUT, they are yet to be put there. */
static void put_slope(writer *w, int r)
{
    const double *c = w->dynamics->bond;
    const todai_formula *formula = w->model->bond.of[TODAI_SLOPE];
    switch ((todai_shape)w->dynamics->shape) {
    case TODAI_SHAPE_HARMONIC:
    case TODAI_SHAPE_ALPHA:
    case TODAI_SHAPE_ALPHA_BETA:
        put_polynomial(w, (const double[]){0, c[0], c[1], c[2]}, 3, false, NONE);
        break;
    case TODAI_SHAPE_BETA:
        PUT(BETA, TODAI_NUMBER_FORCE, constant(w, c[0]));
        break;
    case TODAI_SHAPE_TODA:
        PUT(TODA, 0, 0);
        break;
    case TODAI_SHAPE_ODD_SEPTIC:
    case TODAI_SHAPE_SEPTIC:
    case TODAI_SHAPE_OTHER:
        if (put_if_polynomial(w, formula, TODAI_R, 1, NONE))
            break;
        if (r == INPUT && !w->linearises)
            PUT(STORE_R, INPUT, 0);
        put_formula(w, formula, on_bonds(r, NONE, 1));
        break;
    }
}

static void keep_curvatures(writer *w)
{
    weigh(w, array(w, TODAI_SPRINGS));
    PUT(STORE_R, work_array(w, CURVATURES), 0);
}

/* As put_slope(), and keeps the curvatures if the move needs them. */
static void put_bonds(writer *w, int r)
{
    const double *c = w->dynamics->bond;
    const todai_shape shape = w->dynamics->shape;
    if (w->linearises && shape != TODAI_SHAPE_TODA) {
        if (shape > TODAI_SHAPE_ALPHA_BETA) {
            put_formula(w, w->model->bond.of[TODAI_CURVATURE], on_bonds(r, NONE, 1));
        } else {
            PUT(HORNER_NN, constant(w, 3 * c[2]), constant(w, 2 * c[1]));
            PUT(HORNER_RN, r, constant(w, c[0]));
        }
        keep_curvatures(w);
        PUT(LOAD_R, r, 0);
    }
    put_slope(w, r);
    /* Toda's V'' is 1 - V', which saves an exponential. */
    if (w->linearises && shape == TODAI_SHAPE_TODA) {
        PUT(STORE_R, WAITING, 0);
        PUT(HORNER_NN, constant(w, -1), constant(w, 1));
        keep_curvatures(w);
        PUT(LOAD_R, WAITING, 0);
    }
}

/* The sum over the couplings at one distance of a derivative, times `factor`, at the strains `r`.
 */
static void put_pair_derivative(writer *w, todai_order order, int distance, int r, int out)
{
    bool is_first = true;
    for (const todai_coupling *it = w->model->couplings;
         it < w->model->couplings + w->model->coupling_count; it++) {
        if ((size_t)distance < it->nearest || (size_t)distance > it->farthest)
            continue;
        const double share = it->halves_farthest && (size_t)distance == it->farthest ? 0.5 : 1;
        const int factor =
            order == TODAI_SLOPE ? force_factor(w, share) : constant(w, share / w->dynamics->scale);
        if (is_first) {
            /* With one coupling, the strains need not pass through memory. */
            const bool is_alone = w->model->coupling_count == 1 && !w->linearises;
            if (r == INPUT && !is_alone && order == TODAI_SLOPE)
                PUT(STORE_R, r, 0);
            if (order != TODAI_SLOPE ||
                !put_if_polynomial(w, it->energy.of[order], TODAI_R, share, NONE)) {
                if (r == INPUT && is_alone)
                    PUT(STORE_R, r, 0);
                put_formula(w, it->energy.of[order], on_bonds(r, NONE, distance));
                PUT(TIMES_N, factor, 0);
            }
        } else {
            add_formula(w, it->energy.of[order], on_bonds(r, NONE, distance), factor);
        }
        is_first = false;
    }
    if (is_first)
        PUT(LOAD_N, constant(w, 0), 0);
    /* Near the end of an open chain an entry has no partner, and a formula may have no value. */
    if (!is_first && distance > 1 && w->model->chain.ends != TODA_ENDS_PERIODIC)
        PUT(KEEP, todai_link_column(&w->link, (todai_column_source){.distance = distance}),
            distance);
    PUT(STORE_R, out, 0);
}

static int nearest_coupling(const writer *w)
{
    for (size_t i = 0; i < w->model->coupling_count; i++)
        if (w->model->couplings[i].nearest == 1)
            return 1;
    return 2;
}

/* A pair's strain is the sum of those of the bonds between, and its slope adds to each of theirs.
 * Both sums are built one entry at a time, so that no pass reads further than a neighbour. This
 * takes the passes that must come first; add_couplings() does the rest. */
static void prepare_couplings(writer *w, int r, bool is_linear)
{
    const int farthest = w->engine->farthest;
    for (int d = nearest_coupling(w), shorter = r; has(w, TODAI_TERM_COUPLING) && d <= farthest;
         d++) {
        const int pairs = d == 1 ? r : d < farthest ? work_array(w, PAIR_STRAINS + d) : INPUT;
        if (d > 1)
            PUT(SUM_NEXT, shorter, r);
        else
            PUT(LOAD_R, r, 0);
        if (d > 1 && pairs != INPUT)
            PUT(STORE_R, pairs, 0);
        if (is_linear) {
            PUT(TIMES_R, work_array(w, PAIR_CURVATURES + d), 0);
            PUT(STORE_R, work_array(w, PAIR_SLOPES + d), 0);
        } else {
            put_pair_derivative(w, TODAI_SLOPE, d, pairs, work_array(w, PAIR_SLOPES + d));
        }
        if (!is_linear && w->linearises)
            put_pair_derivative(w, TODAI_CURVATURE, d, pairs, work_array(w, PAIR_CURVATURES + d));
        end_pass(w);
        shorter = pairs;
    }
    /* PAIR_SLOPES d becomes the sum over all distances from d on. PAIR_STRAINS d becomes that plus
     * the previous entry's PAIR_STRAINS d + 1. */
    for (int d = farthest - 1; d > 1; d--) {
        PUT(LOAD_R, work_array(w, PAIR_SLOPES + d), 0);
        PUT(ADD_R, work_array(w, PAIR_SLOPES + d + 1), 0);
        PUT(STORE_R, work_array(w, PAIR_SLOPES + d), 0);
        PUT(PREVIOUS, work_array(w, (d + 1 < farthest ? PAIR_STRAINS : PAIR_SLOPES) + d + 1), 0);
        PUT(ADD_R, work_array(w, PAIR_SLOPES + d), 0);
        PUT(STORE_R, work_array(w, PAIR_STRAINS + d), 0);
        end_pass(w);
    }
}

static void add_couplings(writer *w)
{
    const int farthest = w->engine->farthest;
    if (farthest > 1)
        PUT(ADD_PAIRS, work_array(w, (farthest > 2 ? PAIR_STRAINS : PAIR_SLOPES) + 2),
            work_array(w, PAIR_SLOPES + 2));
    if (nearest_coupling(w) == 1)
        PUT(ADD_R, work_array(w, PAIR_SLOPES + 1), 0);
}

/* Adds the on-site force, and keeps what the linearised force needs of it. */
static void add_onsite_forces(writer *w)
{
    const todai_energy *onsite = &w->model->onsite;
    if (onsite->of[TODAI_SLOPE] && !put_if_polynomial(w, onsite->of[TODAI_SLOPE], TODAI_Q, -1, X))
        add_formula(w, onsite->of[TODAI_SLOPE], on_particles(w, NONE), force_factor(w, -1));
    if (!w->linearises || !w->dynamics->has_displacements)
        return;
    PUT(STORE_R, STEADY_FORCE, 0);
    PUT(LOAD_N, constant(w, 0), 0);
    if (onsite->of[TODAI_CURVATURE])
        add_formula(w, onsite->of[TODAI_CURVATURE], on_particles(w, NONE),
                    constant(w, -1 / w->dynamics->scale));
    if (w->model->force.by_position)
        add_formula(w, w->model->force.by_position, on_particles(w, NONE),
                    constant(w, 1 / w->dynamics->scale));
    PUT(STORE_R, work_array(w, ONSITE_STIFFNESS), 0);
    PUT(LOAD_R, STEADY_FORCE, 0);
}

static bool hook_reads_momenta(const writer *w)
{
    return has(w, TODAI_TERM_HOOK) && !(w->model->chain.hook_flags & TODA_HOOK_IGNORES_MOMENTA);
}

static void call_hook(writer *w, int momenta)
{
    /* A hook that breaks its promise to ignore the momenta gets NaN, and fails the step. */
    todai_link_put_between(
        &w->link, TODAI_CODE_CALL_HOOK,
        hook_reads_momenta(w) ? momenta : todai_link_column(&w->link, (todai_column_source){0}), 0);
}

static void add_hook(writer *w)
{
    PUT(ADD_PRODUCT_RN, array(w, TODAI_HOOK_FORCES), force_factor(w, 1));
}

/* Leaves in the accumulator all the force that does not depend on the momenta. Returns the strains.
 */
static int put_steady_force(writer *w, variables state, bool drifts, bool sums)
{
    int r = state.has_displacements ? INPUT : X;
    if (has(w, TODAI_TERM_CALLBACK | TODAI_TERM_COUPLING))
        r = keep_strains(w, state, STRAINS);
    if (has(w, TODAI_TERM_CALLBACK))
        todai_link_put_between(&w->link, TODAI_CODE_CALL_POTENTIAL, r,
                               todai_has_array(w->dynamics, TODAI_CALLBACK_CURVATURES));
    if (has(w, TODAI_TERM_HOOK))
        call_hook(w, Y);
    prepare_couplings(w, r, false);
    if (has(w, TODAI_TERM_CALLBACK)) {
        if (w->linearises) {
            PUT(LOAD_R, array(w, TODAI_CALLBACK_CURVATURES), 0);
            keep_curvatures(w);
        }
        PUT(LOAD_R, array(w, TODAI_CALLBACK_SLOPES), 0);
    } else if (has(w, TODAI_TERM_COUPLING)) {
        PUT(LOAD_R, r, 0);
        put_bonds(w, r);
    } else {
        find_strains(w, state, drifts);
        r = r == INPUT && has(w, TODAI_TERM_FRICTION) ? work_array(w, STRAINS) : r;
        if (state.has_displacements && (r != INPUT || w->linearises))
            PUT(STORE_R, r, 0);
        put_bonds(w, r);
    }
    weigh(w, array(w, TODAI_SPRINGS));
    if (sums)
        PUT(STORE_R, w->link.made.slopes = work_array(w, SLOPES), 0);
    add_couplings(w);
    pull(w, drifts);
    add_onsite_forces(w);
    if (has(w, TODAI_TERM_OUTSIDE_FORCE))
        add_formula(w, w->model->force.value, on_particles(w, NONE), force_factor(w, 1));
    if (has(w, TODAI_TERM_DRIVEN_PARTICLE))
        PUT(DRIVE, force_factor(w, 1), 0);
    if (has(w, TODAI_TERM_HOOK) && !hook_reads_momenta(w))
        add_hook(w);
    return r;
}

/* The whole force at these momenta. */
static void put_stage_force(writer *w, int steady, int r, int momenta)
{
    if (!has(w, TODAI_TERM_FRICTION) && !hook_reads_momenta(w)) {
        put_formula(w, w->model->force.value, on_particles(w, momenta));
        PUT(HORNER_NR, force_factor(w, 1), steady);
        return;
    }
    if (has(w, TODAI_TERM_FRICTION)) {
        end_pass(w);
        PUT(DIFFERENCE, momenta, array(w, TODAI_INVERSE_MASSES));
        PUT(STORE_R, INPUT, 0);
        put_formula(w, w->model->friction.value, on_bonds(r, INPUT, 1));
        PUT(PULL, 0, 0);
        PUT(HORNER_NR, force_factor(w, 1), steady);
    } else {
        PUT(LOAD_R, steady, 0);
    }
    if (hook_reads_momenta(w))
        add_hook(w);
    if (has(w, TODAI_TERM_DRAG))
        add_formula(w, w->model->force.value, on_particles(w, momenta), force_factor(w, 1));
}

/* Turns the steady force in the accumulator into the mean force of a kick, by the midpoint rule or
 * the classical Runge-Kutta method for the momenta alone. */
static void integrate_momenta(writer *w, variables state, int r)
{
    static const double nodes[] = {0.5, 0.5, 1}, weights[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const int count = w->engine->kick_stages;
    const bool is_local = !has(w, TODAI_TERM_FRICTION) && !hook_reads_momenta(w);
    const int steady = is_local ? STEADY_FORCE : work_array(w, STEADY_FORCES);
    const int stage = is_local ? STAGE : work_array(w, STAGES);
    const int sum = is_local || count == 2 ? STAGE_SUM : work_array(w, STAGE_SUMS);
    pay_damping(w, state);
    PUT(STORE_R, steady, 0);
    for (int i = 0;; i++) {
        if (i && hook_reads_momenta(w))
            call_hook(w, stage);
        put_stage_force(w, steady, r, i ? stage : Y);
        if (count == 4) {
            PUT(STORE_R, WAITING, 0);
            todai_link_put(&w->link, i ? TODAI_CODE_HORNER_NR : TODAI_CODE_TIMES_N,
                           constant(w, weights[i]), sum);
        }
        if (i + 1 == count)
            return;
        if (count == 4) {
            PUT(STORE_R, sum, 0);
            PUT(LOAD_R, WAITING, 0);
        }
        if (has(w, TODAI_TERM_FRICTION))
            PUT(MOVING, 0, 0);
        PUT(HORNER_NR, todai_link_multiple(&w->link, TODAI_NUMBER_KICK, nodes[i]), Y);
        PUT(STORE_R, stage, 0);
    }
}

/* Verlet's momenta at the end of the step lie halfway through its kick. */
static void kick_and_sum(writer *w, variables state)
{
    const int first = todai_engine_moving_arrays(w->engine), velocities = work_array(w, VELOCITIES);
    const int kinetic = todai_link_operand(&w->link, TODAI_IN_STATE, first);
    const int currents = todai_link_operand(&w->link, TODAI_IN_STATE, first + 1);
    pay_damping(w, state);
    PUT(MOVING, 0, 0);
    PUT(STORE_R, WAITING, 0);
    PUT(HORNER_NR, todai_link_multiple(&w->link, TODAI_NUMBER_KICK, 0.5), Y);
    PUT(STORE_R, STAGE, 0);
    weigh(w, array(w, TODAI_INVERSE_MASSES));
    PUT(STORE_R, velocities, 0);
    PUT(HORNER_RR, STAGE, kinetic);
    PUT(STORE_R, kinetic, 0);
    PUT(LOAD_R, WAITING, 0);
    kick(w, state, TODAI_NUMBER_KICK);
    PUT(SUM_NEXT, velocities, velocities);
    PUT(HORNER_RR, work_array(w, SLOPES), currents);
    PUT(STORE_R, currents, 0);
}

/* Kicks `target` by the force's Jacobian times `v`, which may drift first. */
static void kick_linearly(writer *w, variables v, bool drifts, variables target)
{
    if (has(w, TODAI_TERM_COUPLING)) {
        if (drifts)
            drift(w, v);
        drifts = false;
        prepare_couplings(w, keep_strains(w, v, LINEAR_STRAINS), true);
    }
    find_strains(w, v, drifts);
    PUT(TIMES_R, work_array(w, CURVATURES), 0);
    add_couplings(w);
    pull(w, drifts);
    if (w->dynamics->has_displacements)
        PUT(ADD_PRODUCT_RR, work_array(w, ONSITE_STIFFNESS), v.x);
    kick(w, target, TODAI_NUMBER_WHOLE_KICK);
}

/* The kick is by F'(q) F(q) / m, for the force F in the accumulator. */
static void correct(writer *w, variables state)
{
    const int accelerations = work_array(w, VELOCITIES);
    pay_damping(w, state);
    PUT(MOVING, 0, 0);
    weigh(w, array(w, TODAI_INVERSE_MASSES));
    PUT(STORE_R, accelerations, 0);
    end_pass(w);
    kick_linearly(w, (variables){accelerations, NONE, NONE, NONE, true}, false, state);
}

static void put_move(writer *w, todai_move_kind kind)
{
    const todai_dynamics *dynamics = w->dynamics;
    const variables state = {X, Y, array(w, TODAI_CARRY_X), array(w, TODAI_CARRY_Y),
                             dynamics->has_displacements};
    const variables vector = {TODAI_OPERAND_TANGENT_X, TODAI_OPERAND_TANGENT_Y, NONE, NONE,
                              dynamics->has_tangent_displacements};
    const bool corrects = kind == TODAI_MOVE_CORRECTS || kind == TODAI_MOVE_DRIFTS_AND_CORRECTS;
    const bool drifts = kind != TODAI_MOVE_KICKS && kind != TODAI_MOVE_CORRECTS,
               kicks = kind != TODAI_MOVE_DRIFTS;
    const bool drifts_apart = !kicks || state.carry_x != NONE ||
                              has(w, TODAI_TERM_CALLBACK | TODAI_TERM_HOOK | TODAI_TERM_COUPLING);
    w->linearises = corrects || dynamics->tangents;
    w->link.made.starts[kind] = w->link.made.length;
    if (drifts && drifts_apart)
        drift(w, state);
    if (kicks) {
        const int r = put_steady_force(w, state, drifts && !drifts_apart, kind == TODAI_MOVE_SUMS);
        if (w->engine->kick_stages > 1)
            integrate_momenta(w, state, r);
        if (corrects)
            correct(w, state);
        else if (kind == TODAI_MOVE_SUMS)
            kick_and_sum(w, state);
        else
            kick(w, state, TODAI_NUMBER_KICK);
    }
    if (dynamics->tangents) {
        todai_link_put_between(&w->link, TODAI_CODE_EACH_VECTOR, 0, 0);
        if (kicks)
            kick_linearly(w, vector, drifts, vector);
        else
            drift(w, vector);
    }
    todai_link_put_between(&w->link, TODAI_CODE_END, 0, 0);
}

toda_status todai_engine_write_programs(todai_engine *engine)
{
    writer *w = engine->programs ? NULL : todai_allocate(1, sizeof *w);
    if (!w)
        return engine->programs ? TODA_OK : TODA_ERROR_MEMORY;
    w->engine = engine;
    w->dynamics = &engine->dynamics;
    w->model = w->link.made.model = engine->lattice->model;
    w->link.made.first_site = engine->lattice->first;
    todai_link_start(&w->link, w->dynamics, engine->coefficient_arrays);
    for (todai_move_kind kind = 0; kind < TODAI_MOVE_KINDS; kind++)
        if (kind == TODAI_MOVE_SUMS ? todai_engine_can_sum(engine)
                                    : kind < TODAI_MOVE_SUMS || w->dynamics->has_corrector)
            put_move(w, kind);
    const bool has_failed = w->link.has_failed;
    engine->programs = has_failed ? NULL : todai_link_finish(&w->link);
    todai_free(w);
    if (!engine->programs)
        return has_failed ? TODA_ERROR_LIMIT : TODA_ERROR_MEMORY;
    todai_engine_place_columns(engine, engine->programs->column_count);
    return TODA_OK;
}
