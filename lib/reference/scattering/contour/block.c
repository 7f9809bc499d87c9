#include "reference/scattering/contour/block.h"

#include <float.h>

#include "core/memory.h"
#include "reference/scattering/contour/flips.h"
#include "reference/scattering/contour/layout.h"
#include "reference/scattering/contour/panels.h"

/* Of the quadrature in double, and how much coarser the solve that checks it is. */
#define QUADRATURE_TOLERANCE 1e-17
#define COARSER 100

/* Errors grow as the square of the jump, so past this double has no chance. */
#define HOPELESS_JUMP 1e6

/* A second style is tried for a larger estimate, whatever the tolerance. It gains at most a factor
 * of SECOND_STYLE_GAIN. */
#define AMBITION 1e-12
#define SECOND_STYLE_GAIN 300

/* The estimate is this many times the difference of two solves. */
#define SAFETY 4

/* The estimate is of first order. Past this it says only that the solve has no digit. */
#define MEANINGLESS 0.02

static const contour_style usual = {.depth = 1, .front = 1, .max_jump = 20};
/* Reflection that grows towards the front draws the best junction that way. */
static const contour_style nearer_front = {.depth = 1, .front = 1.6, .shift = -0.9, .max_jump = 20};
/* Digits are plentiful, so a deep contour, with few nodes, is best. Symmetric data has a
 * resonance at the stationary point of its centre, which the shift avoids. */
static const contour_style for_precise = {
    .depth = 1, .shift = 0.08, .front = 1, .max_jump = 1e4, .precise = true};
/* A loop has no junction to crowd nodes into. It can serve to 12 front widths behind the front,
 * where its errors take all the digits. */
static const contour_style long_loop = {
    .depth = 1, .shift = 0.08, .front = 7, .max_jump = 1e4, .precise = true};

/* The contour that checks one of `style`. */
static contour_style other_than(contour_style style)
{
    style.depth *= 0.85;
    style.shift -= 0.15;
    return style;
}

/* One solve of a block. */
typedef struct attempt {
    int span;
    bool solved;
    limitation cause; /* If it is not. */
    site_state states[MAX_SPAN];
    site_error errors[MAX_SPAN]; /* Of rounding, in double. */
} attempt;

void todai_workspace_free(workspace *w)
{
    if (w) {
        todai_arena_free(&w->memory);
        todai_precise_free(w->precise);
    }
    todai_free(w);
}

/* From the solver's states to the lattice's. The particles far ahead are at rest, so q is their
 * level plus log of the product of 4a^2 from the site on; in the mirror, minus it. */
static void orient(const contour *c, dd log_passed, attempt *a)
{
    const orientation *o = c->orientation;
    const initial_data *initial = &o->data->initial;
    const dd passed = dd_add(log_passed, todai_flips_compression(c));
    const dd whole = dd_scale(dd_of_triple(initial->sides[0].log_bonds), 2);
    for (site_state *state = a->states; state < a->states + c->span; state++) {
        const dd ahead = dd_add(state->q, passed);
        state->q = dd_add_double(o->reflected ? dd_negate(ahead) : dd_subtract(ahead, whole),
                                 initial->level);
        state->b = dd_scale(state->b, o->sign);
    }
}

static bool lay(workspace *w, double first, contour_style style, attempt *a)
{
    a->solved = false;
    const bool laid =
        todai_contour_lay(&w->contour, &w->orientation, w->quiet, first, a->span, style, &a->cause);
    a->span = w->contour.span;
    return laid;
}

/* Fitted on one core of a Zen 3. */
static double modelled_seconds(const workspace *w)
{
    const double order = poles_order(&w->contour, &w->nodes);
    return 4e-11 * order * order * (order + 3 * w->contour.span + 500) +
           w->nodes.samples * (1e-6 + 3e-9 * data_width(w->query.data));
}

static void solve_in_double(workspace *w, double first, contour_style style, double tolerance,
                            attempt *a)
{
    contour *c = &w->contour;
    if (!lay(w, first, style, a))
        return;
    a->cause = c->largest_jump > HOPELESS_JUMP ? LIMIT_OPAQUE : LIMIT_NODES;
    if (c->largest_jump > HOPELESS_JUMP || !todai_nodes_place(c, tolerance, &w->nodes) ||
        !todai_monitor_advance(w->query.progress, 0))
        return;
    todai_flips_collect(c);
    w->spent += modelled_seconds(w);
    a->solved = todai_poles_solve(c, &w->nodes, &w->memory, a->states, a->errors);
    w->out_of_memory |= !a->solved;
    const bool cross = c->shape == SHAPE_CROSS;
    if (a->solved)
        orient(c, dd_of(cross ? 2 * todai_outer_log_at_origin(&c->outer) : 0), a);
    for (int i = 0; a->solved && cross && i < a->span; i++)
        a->errors[i].q += 8 * DBL_EPSILON * (1 + c->outer.largest);
}

/* Two errors can agree by chance at one site, so the block's largest difference counts for all. */
static double largest_difference(toda_view view, int span, const attempt *one, const attempt *other)
{
    double largest = 0;
    for (int i = 0; i < span; i++)
        largest = fmax(largest, todai_site_distance(view, &one->states[i], &other->states[i]));
    return largest;
}

static void fail(block *result, limitation cause)
{
    for (int i = 0; i < result->span; i++)
        result->values[i] = site_unsolved(cause);
    result->worst = INFINITY;
}

/* `error` is the method's at every site. In double, each site has its rounding too. */
static void conclude(const workspace *w, const attempt *a, double error, bool in_double,
                     block *result)
{
    const query *q = &w->query;
    result->worst = 0;
    for (int i = 0; i < result->span; i++) {
        double own = error;
        if (in_double) {
            const double last = 2 * DBL_EPSILON * todai_site_amplitude(a->states, result->span, i);
            site_error rounding = a->errors[i];
            rounding.strain += 2 * fmin(2 * DBL_EPSILON, 2 * last);
            rounding.b += last;
            own += todai_site_error(q->view, &a->states[i], rounding);
        }
        result->values[i] = todai_site_estimate(q, a->states, result->span, i, q->data->error, own);
        if (own > MEANINGLESS)
            result->values[i] = site_unsolved(LIMIT_ROUNDING);
        if (!site_is_final(&result->values[i], own))
            result->worst = fmax(result->worst, result->values[i].estimate);
    }
}

/* Solves on two contours. The first gives the values. The second is coarser, so the difference is
 * mostly its error, and covers the first's. */
static void solve_checked(workspace *w, contour_style style, block *result)
{
    attempt fine = {.span = result->span};
    solve_in_double(w, result->first, style, QUADRATURE_TOLERANCE, &fine);
    result->span = fine.span;
    if (!fine.solved) {
        fail(result, fine.cause);
        return;
    }
    double error = 0;
    if (w->contour.shape != SHAPE_NONE) {
        /* A contour has up to 20 panels. What they miss enters with both arcs and both halves. */
        error = (8 * w->nodes.neglected + 20 * QUADRATURE_TOLERANCE) * view_gain(w->query.view);
        attempt coarse = {.span = fine.span};
        solve_in_double(w, result->first, other_than(style), COARSER * QUADRATURE_TOLERANCE,
                        &coarse);
        result->span = coarse.span;
        if (!coarse.solved) {
            fail(result, coarse.cause);
            return;
        }
        error += SAFETY * largest_difference(w->query.view, result->span, &fine, &coarse);
    }
    conclude(w, &fine, error, true, result);
}

void todai_block_solve(workspace *w, block *result)
{
    solve_checked(w, usual, result);
    const double enough = fmin(w->goal, AMBITION);
    if (result->worst <= enough || result->worst > SECOND_STYLE_GAIN * enough)
        return;
    block second = {result->first, (result->span + 3) / 4, .worst = 0};
    solve_checked(w, nearer_front, &second);
    if (second.worst < result->worst / 2 || second.worst <= enough)
        *result = second;
}

/* The first precise solve aims at this share of the goal. Each further solve is at least FINER than
 * the last, and is checked against it. */
#define FIRST_AIM 3e-3
#define FINER 1e-2
#define MOST_PRECISE_SOLVES 5

/* Two solves that differ by more than UNCONVERGED say nothing of how fine the next must be, so it
 * takes a LEAP. No tolerance is below FINEST. */
#define UNCONVERGED 1e-6
#define LEAP 1e-12
#define FINEST (1000 * TRIPLE_EPSILON)

/* No further solve is begun once a block has had this many seconds of modelled work. */
#define PATIENCE 1.6

/* The error from rounding, which is relative to the wave. Most of it averages out. */
static double least_precise_error(const contour *c)
{
    const double wave = c->shape == SHAPE_CROSS ? fmin(1, todai_stationary_width(c)) : 1;
    return TRIPLE_EPSILON / 100 * todai_precise_amplification(c) * fmax(1, c->largest_jump) * wave;
}

static void solve_in_triple(workspace *w, double tolerance, attempt *a)
{
    precise_job job = {tolerance, w->budget - w->spent, w->query.progress, .seconds = 0};
    a->solved = todai_precise_solve(w->precise, &w->contour, &job, a->states);
    a->cause = job.cause;
    w->spent += job.seconds;
    if (a->solved)
        orient(&w->contour, job.log_passed, a);
}

/* Makes `next` a finer solve than `last`, and concludes from their difference, which it returns. */
static double refine(workspace *w, contour_style style, double tolerance, const attempt *last,
                     attempt *next, block *result)
{
    next->span = last->span;
    if (lay(w, result->first, style, next))
        solve_in_triple(w, tolerance, next);
    if (!next->solved)
        return NAN;
    block refined = {result->first, next->span, .worst = 0};
    const double difference = largest_difference(w->query.view, next->span, last, next);
    conclude(w, next, SAFETY * difference, false, &refined);
    if (refined.worst <= result->worst)
        *result = refined;
    return difference;
}

/* On a cross, the quadrature itself allows for the growth of errors at the junction. */
static double first_tolerance(const contour *c, double aim)
{
    const double growth = c->shape == SHAPE_CROSS ? fmax(1, c->largest_jump / junction_jump(c))
                                                  : todai_precise_amplification(c);
    return fmax(aim / growth, FINEST / FINER);
}

/* Solves ever more finely, on two contours in turn, of which the first has been laid. */
static void converge(workspace *w, contour_style style, attempt pair[2], block *result)
{
    const contour *c = &w->contour;
    const double aim = FIRST_AIM * fmin(w->goal, 10 * AMBITION), start = w->spent;
    double tolerance = first_tolerance(c, aim), step = FINER;
    solve_in_triple(w, tolerance, &pair[0]);
    fail(result, pair[0].cause);
    if (pair[0].solved && c->shape == SHAPE_NONE)
        conclude(w, &pair[0], 0, false, result);
    for (int k = 1; k < MOST_PRECISE_SOLVES && pair[(k - 1) % 2].solved && result->worst > w->goal;
         k++) {
        tolerance = fmax(FINEST, tolerance * step);
        const double difference = refine(w, k % 2 ? style : other_than(style), tolerance,
                                         &pair[(k - 1) % 2], &pair[k % 2], result);
        if (isnan(difference) && isinf(result->worst))
            fail(result, pair[k % 2].cause);
        const bool only_rounding =
            c->shape == SHAPE_CROSS && difference < 100 * least_precise_error(c);
        if (only_rounding || tolerance == FINEST || w->spent - start > PATIENCE)
            break;
        /* The difference is the error of the coarser solve. */
        step = difference < UNCONVERGED ? FINER * fmin(1, aim / (difference * step)) : LEAP;
    }
}

/* Whether the contour that has been laid is worth solving on. If not, the block has failed. */
static bool is_promising(workspace *w, block *result)
{
    const contour *c = &w->contour;
    if (c->shape == SHAPE_CROSS && least_precise_error(c) > w->goal / SAFETY) {
        fail(result, LIMIT_OPAQUE);
        return false;
    }
    if (w->spent + 2 * todai_precise_seconds(c) * w->sites_left / result->span > w->budget) {
        w->spent = INFINITY;
        fail(result, LIMIT_NOT_SOLVED);
        return false;
    }
    return true;
}

static void solve_precisely(workspace *w, contour_style style, block *result)
{
    attempt pair[2] = {{.span = result->span}};
    const bool laid = lay(w, result->first, other_than(style), &pair[0]);
    result->span = pair[0].span;
    if (!laid)
        fail(result, pair[0].cause);
    if (!laid || !is_promising(w, result))
        return;
    converge(w, style, pair, result);
    const bool opaque = todai_precise_amplification(&w->contour) > 1 / DBL_EPSILON;
    for (site_value *value = result->values; value < result->values + result->span; value++)
        if (opaque && value->cause == LIMIT_ROUNDING && value->estimate > w->goal)
            value->cause = LIMIT_OPAQUE;
}

void todai_block_solve_precisely(workspace *w, block *result)
{
    if (!w->precise)
        w->precise = todai_precise_new();
    if (!w->precise) {
        w->out_of_memory = true;
        fail(result, LIMIT_NOT_SOLVED);
        return;
    }
    block on_cross = *result;
    solve_precisely(w, long_loop, result);
    if (result->worst <= w->goal || w->contour.shape != SHAPE_LOOP ||
        todai_contour_shape(&w->orientation, w->quiet, result->first, for_precise) != SHAPE_CROSS)
        return;
    solve_precisely(w, for_precise, &on_cross);
    if (on_cross.worst < result->worst)
        *result = on_cross;
}
