/* The loops that a careful researcher writes, built apart with -O3 -march=native -ffast-math.
 *
 * All are leapfrog steps. Particles are 1 to n, so every array of them has n + 2 entries, and bond
 * i joins particles i and i + 1. */
#ifndef BENCH_BY_HAND_H
#define BENCH_BY_HAND_H

#include <stdint.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

enum { HAND_MEMBERS = 8, HAND_GENERATORS = 8 };

typedef struct hand_chain {
    int n;
    double *q, *p, *slopes;
    double *dq, *dp, *work;     /* a tangent vector, or room for a corrector or for noise */
    double *reaches, *springs;  /* dt / m, and the spring constants */
    double *squares, *currents; /* running sums */
    double time, *vectors;      /* tangent ones: each is dq and then dp */
    int vector_count;
    uint64_t random[2][HAND_GENERATORS];
} hand_chain;

typedef void hand_loop(hand_chain *chain, double dt, long steps);

/* Beta chains, with beta = 1, between walls unless the name says otherwise. */
hand_loop hand_beta, hand_ring, hand_free, hand_masses, hand_springs, hand_weights;
/* alpha = 1/4; Toda's chain; and harmonic bonds with the on-site force -q - q^3. */
hand_loop hand_alpha, hand_toda, hand_klein_gordon;
/* Baths of friction 1 at 1.2 and 0.8 on the ends, without and with sums; at 1 on every site. */
hand_loop hand_two_baths, hand_conduction, hand_all_baths;
hand_loop hand_tangent, hand_srkn6b, hand_saba2c;
/* HAND_MEMBERS beta chains side by side: particle i of member j is at [i * HAND_MEMBERS + j]. */
hand_loop hand_members, hand_members_in_baths;

TODA_END_DECLS

#endif
