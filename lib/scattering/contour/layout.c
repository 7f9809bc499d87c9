/* The shape of the contour: where its arcs meet, and how deep they run. */
#include "scattering/contour/contour.h"

#include <float.h>

#define DEEPEST 0.6

/* A depth a little less than `wanted`, as far as may be from the poles on that side. */
static double clear_depth(const contour *c, arc side, double wanted)
{
    double best = wanted, widest = 0;
    for (int k = 0; k < 12; k++) {
        const double depth = wanted * (1 - k / 32.0);
        double clearance = wanted / 2;
        for (int j = 0; j < c->orientation->data->count; j++)
            if ((oriented_zeta(c->orientation, j) < 0) == (side == ARC_LEFT))
                clearance =
                    fmin(clearance, fabs(c->orientation->data->solitons[j].kappa.hi - depth));
        if (clearance > widest) {
            widest = clearance;
            best = depth;
        }
    }
    return best;
}

/* The legs, from z = -1 or the junction outwards. Returns their number. */
static int legs_of(const contour *c, leg legs[4])
{
    const double right = c->depth[ARC_RIGHT], left = c->depth[ARC_LEFT];
    const cplx right_end = cplx_of(right, PI - c->angle);
    if (c->shape == SHAPE_LOOP) {
        /* Near the front the exponent is cubic, and falls fastest at 60 degrees. */
        const cplx corner = cplx_of(right, 1.8 * fmax(fabs(right - left), left));
        legs[0] = (leg){ARC_RIGHT, left, corner};
        legs[1] = (leg){ARC_RIGHT, corner, right_end};
        return 2;
    }
    legs[0] = (leg){ARC_RIGHT, 0, cplx_of(right, right)};
    legs[1] = (leg){ARC_RIGHT, legs[0].to, right_end};
    legs[2] = (leg){ARC_LEFT, 0, cplx_of(left, -left)};
    legs[3] = (leg){ARC_LEFT, legs[2].to, cplx_of(left, -c->angle)};
    return left < c->angle ? 4 : 3;
}

/* Strong reflection makes the jump large at the junction itself, which no depth can help. */
static bool is_tame(const contour *c, const leg *legs, int count, arc side, double tame)
{
    enum { RAY = 16, SEGMENT = 7 };
    cplx offsets[SAMPLES];
    jump_value jumps[SAMPLES];
    int used = 0;
    for (const leg *piece = legs; piece < legs + count; piece++) {
        if (piece->side != side)
            continue;
        const bool is_ray = piece->from == 0;
        for (int k = 0; k < (is_ray ? RAY : SEGMENT); k++) {
            const double along = is_ray ? (k ? exp2(k + 1 - RAY) : 1e-15) : k * k / 36.0;
            offsets[used++] = piece->from + along * (piece->to - piece->from);
        }
    }
    if (!used)
        return true;
    todai_jump(c, side, used, offsets, jumps);
    const double limit = tame * (c->shape == SHAPE_CROSS ? fmax(1, jump_size(&jumps[0])) : 1);
    for (int k = 0; k < used; k++) {
        /* Where R is small by cancellation, depth still makes its rounding grow. */
        const bool deep = creal(offsets[k]) * c->orientation->data->sides[0].width > 4;
        const double size = jump_size(&jumps[k]), noise = jumps[k].noise;
        if (!(size <= limit) || (deep && noise > 1e-12 && size * noise > limit * DBL_EPSILON))
            return false;
    }
    return true;
}

/* Finds the deepest arcs on which the jumps stay small. Returns the number of legs, or 0. */
static int settle(contour *c, double deepest, double crossing, double tame, leg legs[4])
{
    const int span = c->span;
    double wanted[2] = {deepest, fmin(deepest, crossing)};
    while (fmin(wanted[0], wanted[1]) > 1e-3 * fmin(deepest, crossing)) {
        for (arc side = ARC_RIGHT; side <= ARC_LEFT; side++)
            c->depth[side] = clear_depth(c, side, wanted[side]);
        c->span = c->shape == SHAPE_LOOP ? (int)fmin(span, 4 / c->depth[ARC_LEFT]) : span;
        todai_solitons_flip(c);
        todai_solitons_limit_span(c);
        const int count = legs_of(c, legs);
        const bool right = is_tame(c, legs, count, ARC_RIGHT, tame);
        const bool left = is_tame(c, legs, count, ARC_LEFT, tame);
        if (right && left)
            return count;
        wanted[ARC_RIGHT] *= right ? 1 : 0.7;
        wanted[ARC_LEFT] *= left ? 1 : 0.7;
        if (c->shape == SHAPE_LOOP)
            wanted[ARC_LEFT] = fmin(wanted[ARC_LEFT], wanted[ARC_RIGHT]);
    }
    return 0;
}

/* The loop is the better conditioned up to this many sites behind the front. */
static double loop_reach(double time, const contour_style *style)
{
    return style->front * fmax(0.4, fmin(1.7, 0.5 * log10(fmax(time, 1)) - 0.2) * cbrt(time));
}

/* Sites within a few widths of the stationary point's own can share it. */
static void place_junction(contour *c, const contour_style *style)
{
    const double time = c->orientation->time, behind = time - c->first;
    const double width = sqrt(sqrt(behind * (time + c->first)));
    const double most = fmax(1, floor(fmin(3.4 * width, 0.7 * behind)));
    c->span = (int)fmin(c->span, ceil(behind - loop_reach(time, style)));
    c->span = (int)ceil(c->span / ceil(c->span / most));
    const double middle = behind - (c->span - 1) / 2.0;
    const double lag = middle * exp(style->shift * fmin(1, width / middle));
    c->angle = 2 * asin(sqrt(lag / (2 * time)));
}

/* The depth at which the loop passes z = -1: the saddle's, but clear of the circle. */
static double loop_crossing(const contour *c)
{
    const double time = fmax(c->orientation->time, 1);
    return fmax(0.8 / cbrt(time), acosh(fmax(1, c->first / time)));
}

static const char *lay_arcs(contour *c, const contour_style *style)
{
    const bool cross = c->shape == SHAPE_CROSS;
    if (cross)
        place_junction(c, style);
    todai_dd_sincos(c->angle, &c->sine, &c->cosine);
    if (cross && !todai_outer_build(&c->outer, c->orientation, c->angle))
        return "the transmission coefficient is too rough at the stationary point";
    todai_solitons_prepare(c);
    leg legs[4];
    const double deepest = fmin(DEEPEST, 150.0 / c->orientation->data->sides[0].width);
    const double crossing = cross ? c->angle : loop_crossing(c);
    const int count = settle(c, style->depth * deepest, style->depth * crossing, style->tame, legs);
    if (!count)
        return "the jump is large on every contour";
    /* Ahead of the front the tolerance follows the solution down, to keep its digits. */
    double tolerance = style->tolerance;
    if (!cross) {
        jump_value peak;
        todai_jump(c, ARC_RIGHT, 1, &legs[0].from, &peak);
        tolerance *= fmin(1, fmax(1e-5, jump_size(&peak)));
    }
    for (int k = 0; k < count; k++)
        if (!todai_leg_discretise(c, &legs[k], tolerance))
            return "the data is too wide for a contour at this time";
    return NULL;
}

const char *todai_contour_build(contour *c, const orientation *o, quiet_zone quiet, double first,
                                int span, const contour_style *style)
{
    c->orientation = o;
    c->first = first;
    c->span = span;
    c->angle = 0;
    c->node_count = 0;
    c->neglected = 0;
    c->shape = first >= quiet.site                            ? SHAPE_NONE
               : o->time - first > loop_reach(o->time, style) ? SHAPE_CROSS
                                                              : SHAPE_LOOP;
    const char *fault = NULL;
    if (c->shape == SHAPE_NONE) {
        c->depth[ARC_RIGHT] = c->depth[ARC_LEFT] = quiet.depth;
        todai_solitons_prepare(c);
        todai_solitons_flip(c);
        todai_solitons_limit_span(c);
    } else {
        fault = lay_arcs(c, style);
    }
    if (!fault)
        todai_solitons_collect(c);
    return fault;
}
