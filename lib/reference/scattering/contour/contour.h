/* The contour for a block of neighbouring sites.
 *
 * z = -exp(-u), so the real part of u is the depth below the unit circle and the imaginary part
 * is the angle from z = -1. Only the upper half is held. Points are offsets from u = i angle. */
#ifndef TODAI_SCATTERING_CONTOUR_H
#define TODAI_SCATTERING_CONTOUR_H

#include "reference/scattering/contour/outer.h"

/* The most sites in a block. */
#define MAX_SPAN 128

/* The arc towards z = 1 carries R+, and the one towards z = -1 carries R-. */
typedef enum arc { ARC_RIGHT, ARC_LEFT } arc;

typedef enum contour_shape {
    SHAPE_NONE, /* Far ahead of the front: solitons alone. */
    SHAPE_LOOP, /* One right arc, all the way round. */
    SHAPE_CROSS /* Two arcs that meet on the circle at the stationary point, their junction. */
} contour_shape;

/* A straight piece of an arc: a ray from the junction if `from` is 0, otherwise a segment. */
typedef struct piece {
    arc side;
    cplx from, to;
    bool closes; /* It ends on the real axis near z = 1, which `to` gives only to rounding. */
} piece;

/* A real pole at zeta or, if flipped, at 1 / zeta. */
typedef struct real_pole {
    int soliton;
    bool flipped;
    dd log_weight; /* Of |weight| q^2 / |1 - q^2|, at the site after the block. */
} real_pole;

/* Contours of different styles share no node, so that their errors are independent. */
typedef struct contour_style {
    double depth;    /* Scales the depths. */
    double shift;    /* Moves the junction back, in widths of the stationary point. */
    double front;    /* Scales how far behind the front the loop serves. */
    double max_jump; /* Over that at the junction. Larger ones need fewer nodes, and cost digits. */
    bool precise;    /* It is for the solver in triple-double. */
} contour_style;

typedef struct contour {
    const orientation *orientation;
    contour_style style;
    double first; /* The block's first site. */
    int span;     /* Its number of sites. */
    contour_shape shape;
    double angle;    /* Of the junction; 0 without one. */
    ctriple turn;    /* exp(i angle) */
    double depth[2]; /* Where the contour crosses the real axis, near z = 1 and z = -1. */
    double slant;    /* How far the rays run along the circle for each unit of depth. */
    int piece_count;
    piece pieces[4];
    double largest_jump; /* Of those sampled. */
    outer_function outer;
    bool flipped[TODA_SCATTERING_MAX_SOLITONS];
    dd log_passed[TODA_SCATTERING_MAX_SOLITONS]; /* log T_r(zeta)^2 */
    double gain[TODA_SCATTERING_MAX_SOLITONS];   /* log of the weight, given the other flips. */
    int real_count;
    real_pole reals[TODA_SCATTERING_MAX_SOLITONS];
} contour;

/* exp(i angle) in double. */
static inline cplx contour_turn(const contour *c)
{
    return ctriple_round(c->turn);
}

/* Of the block's first site; 0 ahead of the front. */
static inline double stationary_angle(const contour *c)
{
    return c->first < c->orientation->time ? acos(c->first / c->orientation->time) : 0;
}

/* The size of the jumps next to the junction, were R of size 1. */
static inline double junction_jump(const contour *c)
{
    return c->shape == SHAPE_CROSS ? exp(2 * c->outer.nu * atan(1 / c->slant)) : 1;
}

/* The profile whose R- is the reflection coefficient that an arc carries. */
static inline const profile *arc_profile(const contour *c, arc side)
{
    return &c->orientation->data->initial.sides[(side == ARC_RIGHT) != c->orientation->reflected];
}

/* Where soliton j lies. */
static inline cplx soliton_offset(const contour *c, int j)
{
    return cplx_of(c->orientation->data->solitons[j].kappa.hi,
                   (oriented_zeta(c->orientation, j) > 0 ? PI : 0) - c->angle);
}

#endif
