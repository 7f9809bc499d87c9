/* The loops that people keep for models of their own, and the same models as callbacks and hooks.
 * They are built like those of by_hand.h, and work on the same arrays, between walls. */
#ifndef BENCH_OWN_LOOPS_H
#define BENCH_OWN_LOOPS_H

#include <toda/chain.h>

#include "by_hand.h"

TODA_BEGIN_DECLS

/* formulas.cpp spells out the model of each. */
hand_loop own_sextic, own_octic, own_sextic_sites, own_octic_sites, own_second, own_octic_second;
hand_loop own_saturable, own_tanh, own_power, own_rational_sites, own_frenkel_kontorova;
hand_loop own_hertz, own_lennard_jones, own_morse, own_rotor, own_all_pairs;
hand_loop own_driven_wall, own_driven_particle, own_cubic_drag, own_friction, own_nose_hoover;

/* `vector_count` tangent vectors, made orthonormal every 16 steps. */
hand_loop own_tangents;

int own_octic_callback(int64_t first, size_t count, const double *r, double *energy, double *slope,
                       double *curvature, void *context);
int own_rational_hook(double time, size_t count, const double *q, const double *p, double *force,
                      double *energies, void *context);
int own_drag_hook(double time, size_t count, const double *q, const double *p, double *force,
                  double *energies, void *context);

TODA_END_DECLS

#endif
