/* The contour for a block of neighbouring sites, and the poles that stand for it.
 *
 * z = -exp(-u), so the real part of u is the depth below the unit circle and the imaginary part
 * is the angle from z = -1. Only the upper half is held. Points are offsets from u = i angle. */
#ifndef TODAI_SCATTERING_CONTOUR_H
#define TODAI_SCATTERING_CONTOUR_H

#include "scattering/contour/outer.h"

#define MAX_NODES 768
#define MAX_SPAN 128

/* The arc towards z = 1 carries R+, and the one towards z = -1 carries R-. */
typedef enum arc { ARC_RIGHT, ARC_LEFT } arc;

typedef enum contour_shape {
    SHAPE_NONE, /* Far ahead of the front: solitons alone. */
    SHAPE_LOOP, /* One right arc, all the way round. */
    SHAPE_CROSS /* Two arcs that meet on the circle at the stationary point. */
} contour_shape;

/* A complex pole at q = -exp(-i angle) (1 + excess), with its weight at the site after the block.
 * Its conjugate is implied. */
typedef struct node {
    cplx excess, weight;
    double noise; /* Of the weight, relative. */
} node;

/* A real pole at zeta or, if flipped, at 1 / zeta. */
typedef struct real_pole {
    int soliton;
    bool flipped;
    dd log_weight; /* Of |weight| q^2 / |1 - q^2|, at the site after the block. */
} real_pole;

typedef struct contour {
    const orientation *orientation;
    double first; /* The block's first site. */
    int span;     /* Its number of sites. */
    contour_shape shape;
    double angle;    /* Of the junction; 0 without one. */
    double depth[2]; /* Where the contour crosses the real axis, near z = 1 and z = -1. */
    dd sine, cosine; /* Of the angle. */
    outer_function outer;
    bool flipped[TODA_SCATTERING_MAX_SOLITONS];
    double log_passed[TODA_SCATTERING_MAX_SOLITONS]; /* log T_r(zeta)^2 */
    double gain[TODA_SCATTERING_MAX_SOLITONS];       /* log of the weight, given the other flips. */
    double neglected;                                /* The weight of the panels left out. */
    int real_count, node_count;
    real_pole reals[TODA_SCATTERING_MAX_SOLITONS];
    node nodes[MAX_NODES];
} contour;

/* Contours of different styles share no node, so that their errors are independent. */
typedef struct contour_style {
    double tolerance; /* Of the quadrature. */
    double depth;     /* Scales the depths. */
    double shift;     /* Moves the junction back, in widths of the stationary point. */
    double tame;      /* The largest jump. Larger ones need fewer nodes, and cost digits. */
    double front;     /* Scales how far behind the front the loop serves. */
} contour_style;

/* Lays the contour for up to `span` sites from `first`, and lowers `c->span` to what it can serve.
 * Returns NULL, or why it failed. */
const char *todai_contour_build(contour *c, const orientation *o, quiet_zone quiet, double first,
                                int span, const contour_style *style);

typedef struct jump_value {
    cplx after, before; /* For the site after the block, and the site before it. */
    double noise;       /* Their relative rounding error, which is large where R cancels. */
} jump_value;

static inline double jump_size(const jump_value *value)
{
    return sqrt(cplx_norm(value->after) + cplx_norm(value->before));
}

/* At up to SAMPLES offsets. */
void todai_jump(const contour *c, arc side, int count, const cplx *offsets, jump_value *jumps);

/* A piece of an arc: a ray from the junction if `from` is 0, otherwise a segment. */
typedef struct leg {
    arc side;
    cplx from, to;
} leg;

/* Appends the nodes of a leg. False if there is no room. */
bool todai_leg_discretise(contour *c, const leg *piece, double tolerance);

/* Solitons, in the order of use: the radiation's effect on them, the choice of flips for the
 * current depths, the span that those flips can serve, and the poles that matter over it. */
void todai_solitons_prepare(contour *c);
void todai_solitons_flip(contour *c);
void todai_solitons_limit_span(contour *c);
void todai_solitons_collect(contour *c);

/* Where soliton j lies. */
static inline cplx soliton_offset(const contour *c, int j)
{
    return cplx_of(c->orientation->data->solitons[j].kappa.hi,
                   (oriented_zeta(c->orientation, j) > 0 ? PI : 0) - c->angle);
}

#endif
