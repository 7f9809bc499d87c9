/* The constants here change the cost and the rounding, and never the exact solution. Those with no
 * other reason were fitted to give the least estimate on the paper's data, from t = 10 to 1e9. */
#include "reference/scattering/contour/layout.h"

#include <float.h>

#include "reference/scattering/contour/flips.h"
#include "reference/scattering/contour/jump.h"

/* Deeper arcs need no fewer nodes, since the kernels then limit the panels. */
#define DEEPEST 0.6

/* The largest depth times width at which z^width is still far from underflow. */
#define DEPTH_TIMES_WIDTH 150.0

/* An arc whose jump is too large is raised by this factor, down to a fraction of the first try. */
#define RAISING 0.7
#define SHALLOWEST 1e-3

/* A loop's weights grow by exp(2 depth) at each site, so a block spans at most this over depth. */
#define LOOP_SPAN 4

/* A junction serves this many widths of the stationary point, in sites, and at most this share of
 * the distance to the front. */
#define JUNCTION_WIDTHS 3.4
#define JUNCTION_SHARE 0.7

/* A depth up to a third less than `wanted`, as far as may be from the poles on that side. */
static double clear_depth(const contour *c, arc side, double wanted)
{
    double best = wanted, widest = 0;
    for (int k = 0; k < 12; k++) {
        const double depth = wanted * (1 - k / 32.0);
        double clearance = wanted / 2;
        for (int j = 0; j < c->orientation->data->count; j++)
            if ((oriented_zeta(c->orientation, j) < 0) == (side == ARC_LEFT))
                clearance = fmin(clearance, fabs(creal(soliton_offset(c, j)) - depth));
        if (clearance > widest) {
            widest = clearance;
            best = depth;
        }
    }
    return best;
}

/* From the junction outwards. */
static void lay_cross(contour *c)
{
    const double right = c->depth[ARC_RIGHT], left = c->depth[ARC_LEFT];
    const bool bends = left < c->angle / c->slant;
    c->pieces[0] = (piece){ARC_RIGHT, 0, cplx_of(right, c->slant * right), false};
    c->pieces[1] = (piece){ARC_RIGHT, c->pieces[0].to, cplx_of(right, PI - c->angle), true};
    c->pieces[2] = (piece){ARC_LEFT, 0, cplx_of(left, bends ? -c->slant * left : -c->angle), false};
    c->pieces[3] = (piece){ARC_LEFT, c->pieces[2].to, cplx_of(left, -c->angle), false};
    c->piece_count = bends ? 4 : 3;
}

/* From z = -1 on. Near the front the exponent is cubic, and falls fastest at 60 degrees, whose
 * tangent is about 1.8. A precise loop can be far behind the front. It then stays shallow as far as
 * the stationary point, since the jump grows with depth until there. */
static void lay_loop(contour *c)
{
    const double right = c->depth[ARC_RIGHT], left = c->depth[ARC_LEFT];
    const double stationary = stationary_angle(c);
    const cplx dive = cplx_of(left, c->style.precise && stationary > left ? stationary : 0);
    const cplx corner = cplx_of(right, cimag(dive) + 1.8 * fmax(fabs(right - left), left));
    c->piece_count = 0;
    if (cimag(dive) > 0)
        c->pieces[c->piece_count++] = (piece){ARC_RIGHT, left, dive, false};
    c->pieces[c->piece_count++] = (piece){ARC_RIGHT, dive, corner, false};
    c->pieces[c->piece_count++] = (piece){ARC_RIGHT, corner, cplx_of(right, PI), true};
}

/* Points that crowd towards the start of each piece of an arc. Returns their number. */
static int sample_points(const contour *c, arc side, cplx offsets[SAMPLES])
{
    enum { RAY = 16, SEGMENT = 7 };
    int used = 0;
    for (const piece *p = c->pieces; p < c->pieces + c->piece_count; p++) {
        const bool is_ray = p->from == 0;
        for (int k = 0; p->side == side && k < (is_ray ? RAY : SEGMENT); k++) {
            const double along =
                is_ray ? (k ? exp2(k + 1 - RAY) : 1e-15) : pow(k / (SEGMENT - 1.0), 2);
            offsets[used++] = p->from + along * (p->to - p->from);
        }
    }
    return used;
}

/* Strong reflection makes the jump large at the junction itself, which no depth can help. */
static bool jumps_are_small(contour *c, arc side)
{
    cplx offsets[SAMPLES];
    jump_value jumps[SAMPLES];
    const int used = sample_points(c, side, offsets);
    if (!used)
        return true;
    todai_jump(c, side, used, offsets, jumps);
    const double limit =
        c->style.max_jump * (c->shape == SHAPE_CROSS ? fmax(1, jump_size(&jumps[0])) : 1);
    for (int k = 0; k < used; k++) {
        /* Where R has lost four digits by cancellation, depth still makes its rounding grow. */
        const double size = jump_size(&jumps[k]), noise = jumps[k].noise;
        const bool cancels = !c->style.precise && noise > 1e-12 &&
                             creal(offsets[k]) * data_width(c->orientation->data) > 4;
        if (!(size <= limit) || (cancels && size * noise > limit * DBL_EPSILON))
            return false;
        c->largest_jump = fmax(c->largest_jump, size);
    }
    return true;
}

/* Finds the deepest arcs on which the jumps stay small. */
static bool settle(contour *c, double deepest, double crossing)
{
    const int span = c->span;
    double wanted[2] = {deepest, fmin(deepest, crossing)};
    while (fmin(wanted[0], wanted[1]) > SHALLOWEST * fmin(deepest, crossing)) {
        for (arc side = ARC_RIGHT; side <= ARC_LEFT; side++)
            c->depth[side] = clear_depth(c, side, wanted[side]);
        c->span = c->shape == SHAPE_LOOP ? (int)fmin(span, LOOP_SPAN / c->depth[ARC_LEFT]) : span;
        todai_flips_choose(c);
        (c->shape == SHAPE_CROSS ? lay_cross : lay_loop)(c);
        c->largest_jump = 0;
        const bool right = jumps_are_small(c, ARC_RIGHT), left = jumps_are_small(c, ARC_LEFT);
        if (right && left)
            return true;
        wanted[ARC_RIGHT] *= right ? 1 : RAISING;
        wanted[ARC_LEFT] *= left ? 1 : RAISING;
        if (c->shape == SHAPE_LOOP)
            wanted[ARC_LEFT] = fmin(wanted[ARC_LEFT], wanted[ARC_RIGHT]);
    }
    return false;
}

/* The loop is better conditioned than the cross up to this many sites behind the front. The front
 * is t^(1/3) wide, and the fitted number of such widths rises from 0.3 at t = 10 to 1.7 at 6000. */
static double loop_reach(double time, const contour_style *style)
{
    const double widths = fmin(1.7, 0.5 * log10(fmax(time, 1)) - 0.2);
    return style->front * fmax(0.4, widths * cbrt(time));
}

/* Sites within a few widths of the stationary point's own can share it. */
static void place_junction(contour *c)
{
    const double time = c->orientation->time, behind = time - c->first;
    const double width = sqrt(sqrt(behind * (time + c->first)));
    const double most = fmax(1, floor(fmin(JUNCTION_WIDTHS * width, JUNCTION_SHARE * behind)));
    c->span = (int)fmin(c->span, ceil(behind - loop_reach(time, &c->style)));
    c->span = (int)ceil(c->span / ceil(c->span / most));
    const double middle = behind - (c->span - 1) / 2.0;
    const double lag = middle * exp(c->style.shift * fmin(1, width / middle));
    c->angle = 2 * asin(sqrt(lag / (2 * time)));
    c->turn = todai_triple_exp(ctriple_of(cplx_of(0, c->angle)));
}

/* The depth at which the loop passes z = -1: the saddle's, but most of the front's scale t^(-1/3)
 * clear of the circle. Far behind the front the jump there is exp(2 depth (t - n)), and is kept to
 * e^6. */
static double loop_crossing(const contour *c)
{
    const double time = fmax(c->orientation->time, 1);
    if (c->first >= time)
        return fmax(0.8 / cbrt(time), acosh(c->first / time));
    return fmin(0.8 / cbrt(time), c->style.precise ? 3 / (time - c->first) : INFINITY);
}

/* Rounding grows by the jump at the junction over |T|, and shallow rays make that jump smaller. In
 * triple-double a slant of 2 needs no more nodes than steepest descent does, and serves up to
 * nu = 19. By nu = 24 it must be 3. */
static double precise_slant(double nu)
{
    return 2 + fmax(0, fmin(1, (nu - 19) / 5));
}

static bool lay_arcs(contour *c, limitation *cause)
{
    const toda_scattering *data = c->orientation->data;
    const bool cross = c->shape == SHAPE_CROSS;
    if (cross) {
        place_junction(c);
        *cause = LIMIT_RESONANCE;
        if (!todai_outer_build(&c->outer, c->orientation, c->angle))
            return false;
        c->slant = c->style.precise ? precise_slant(c->outer.nu) : 1;
        for (int j = 0; j < data->count; j++)
            todai_flips_set_passed(c, j,
                                   dd_of(creal(todai_outer_log(&c->outer, soliton_offset(c, j)))));
    }
    /* The right ray must end well short of z = 1, which is at least pi/2 away. */
    const double deepest =
        fmin(fmin(DEEPEST, 1.2 / c->slant), DEPTH_TIMES_WIDTH / data_width(data));
    *cause = LIMIT_NODES;
    return settle(c, c->style.depth * deepest,
                  c->style.depth * (cross ? c->angle / c->slant : loop_crossing(c)));
}

contour_shape todai_contour_shape(const orientation *o, quiet_zone quiet, double first,
                                  contour_style style)
{
    if (first >= quiet.site)
        return SHAPE_NONE;
    return o->time - first > loop_reach(o->time, &style) ? SHAPE_CROSS : SHAPE_LOOP;
}

bool todai_contour_lay(contour *c, const orientation *o, quiet_zone quiet, double first, int span,
                       contour_style style, limitation *cause)
{
    c->orientation = o;
    c->style = style;
    c->first = first;
    c->span = span;
    c->angle = c->largest_jump = 0;
    c->turn = ctriple_of(1);
    c->slant = 1;
    c->piece_count = 0;
    c->shape = todai_contour_shape(o, quiet, first, style);
    for (int j = 0; j < o->data->count; j++)
        c->log_passed[j] = dd_of(0);
    if (c->shape != SHAPE_NONE)
        return lay_arcs(c, cause);
    c->depth[ARC_RIGHT] = c->depth[ARC_LEFT] = quiet.depth;
    todai_flips_choose(c);
    return true;
}
