/* The tau function of many solitons, site by site. */
#ifndef TODAI_INITIAL_TAU_H
#define TODAI_INITIAL_TAU_H

#include <toda/initial.h>

typedef struct todai_tau todai_tau;

/* The solitons must be valid, and outlive the result. NULL if memory runs out. */
todai_tau *todai_tau_new(const toda_soliton *solitons, size_t count, double time);
void todai_tau_free(todai_tau *tau);

/* Outside [low, high] the solution is below 1e-20 of its solitons' heights. */
void todai_tau_support(const todai_tau *tau, double *low, double *high);

/* Quickest when each site is next to the last. */
void todai_tau_evaluate(todai_tau *tau, int64_t site, double *a_minus_half, double *b);

#endif
