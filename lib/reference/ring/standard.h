/* The standard ring, and the operations on it. docs/appendix/ring-method.md derives the formulas.
 *
 * Every chain that is served scales to
 *
 *     w[n]' = w[n] (b[n+1] - b[n])        b[n]' = w[n] - w[n-1]
 *
 * where the w multiply to 1 and the b add up to 0. The flow keeps the spectrum of the periodic
 * Jacobi matrix whose eigenvalue equation is
 *
 *     psi[n+1] = (mu - b[n]) psi[n] - w[n-1] psi[n-1]
 *
 * A point (mu, rho) of the spectral curve stands for its solution with psi[n+N] = rho psi[n]. */
#ifndef TODAI_RING_STANDARD_H
#define TODAI_RING_STANDARD_H

#include <stdbool.h>

#include "reference/ring/numbers.h"

typedef struct todai_standard {
    mpfr_ptr w, b;
} todai_standard;

/* One point in each of the N - 1 gaps of the spectrum, in rising order. */
typedef struct todai_divisor {
    mpfr_ptr mu, rho;
} todai_divisor;

enum {
    TODAI_RING_ORDER = 32,   /* of the Taylor step */
    TODAI_RING_SCRATCH = 66, /* arrays: both series of that step; the other operations need fewer */
    TODAI_RING_ROUGH = 3     /* arrays of doubles */
};

/* Added to a pivot in doubles, in units of the bound, so that none is ever 0. */
#define TODAI_TINY_PIVOT 0x1p-100

/* Room to work. Every array has N + 2 entries. */
typedef struct todai_ring_room {
    size_t sites;
    long bits;
    mpfr_ptr offset;        /* mu - b */
    mpfr_ptr ahead, behind; /* for arcs */
    mpfr_ptr scratch;
    double *rough_scratch;

    /* Of the lattice that was last given to todai_ring_survey(): */
    mpfr_ptr weight; /* w[0] w[1] ... w[n-1], for n from 0 to N */
    double *rough_w, *rough_b;
    double bound; /* on the size of its eigenvalues */
} todai_ring_room;

static inline mpfr_ptr todai_ring_scratch(const todai_ring_room *room, size_t index)
{
    return room->scratch + index * (room->sites + 2);
}

static inline double *todai_ring_rough(const todai_ring_room *room, size_t index)
{
    return room->rough_scratch + index * (room->sites + 2);
}

/* The site `steps` after `site`, for at most N steps. */
static inline size_t todai_ring_site(const todai_ring_room *room, size_t site, size_t steps)
{
    return site + steps < room->sites ? site + steps : site + steps - room->sites;
}

/* Must come before the calls below, and after each change of the lattice. */
void todai_ring_survey(todai_ring_room *room, todai_standard lattice);

/* The sites strictly between `start` and `start + length`. ahead[i] is the determinant of mu - L on
 * those before start + i, and behind[i] on those after it. So ahead and behind vanish at one end
 * each, and at the other both are the arc's whole determinant. */
typedef struct todai_arc {
    size_t start, length;
    mpfr_ptr ahead, behind;
} todai_arc;

/* Fills the arc's arrays by the eigenvalue equation. */
void todai_ring_shoot(const todai_ring_room *room, todai_standard lattice, mpfr_srcptr mu,
                      const todai_arc *arc);

/* Moves a point that rounding has left near the lattice's curve onto it, and finds its solution on
 * the sites 0 to N, up to a factor. */
void todai_ring_floquet(const todai_ring_room *room, todai_standard lattice, mpfr_ptr mu,
                        mpfr_ptr rho, mpfr_ptr psi);

/* Finds the point in one gap whose solution vanishes at site 0. False if the precision is too low
 * to tell it from its neighbour. Ask for the gaps in order, from 0 on, with no other call between.
 */
bool todai_ring_dirichlet(const todai_ring_room *room, todai_standard lattice, size_t gap,
                          todai_divisor divisor);

/* Translates the lattice along its torus by the difference of two points in one gap, and surveys
 * it again. False if rounding has ruined the lattice. */
bool todai_ring_translate(todai_ring_room *room, todai_standard lattice, size_t gap,
                          todai_divisor from, todai_divisor to);

/* log2 of the longest Taylor step at this precision, for eigenvalues of at most 1. */
static inline long todai_ring_step_size(long bits)
{
    return -(bits + TODAI_RING_ORDER - 1) / TODAI_RING_ORDER;
}

void todai_ring_taylor(const todai_ring_room *room, todai_standard lattice, mpfr_srcptr step);

#endif
