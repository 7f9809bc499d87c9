/* The flow of a linearised chain, mode by mode. Its cost does not grow with the time. */
#ifndef TODAI_STEPPERS_PLAIN_WAVES_H
#define TODAI_STEPPERS_PLAIN_WAVES_H

#include <stdbool.h>
#include <toda/kernel.h>
#include <toda/lattice.h>

typedef struct todai_waves todai_waves;

/* Leaves NULL if the chain has no normal modes, or too many. The caller frees the result even after
 * a failure. */
toda_status todai_waves_new(todai_waves **waves, const toda_lattice *lattice, bool is_uniform,
                            toda_kernel kernel, toda_error *error);
void todai_waves_free(todai_waves *waves);

/* Roughly how many linear forces between neighbours take as long as one flow. */
double todai_waves_cost(const todai_waves *waves);

/* From the linear force and the momenta of each particle, it moves the momenta on by a time h, and
 * gives their means over that time. */
void todai_waves_flow(todai_waves *waves, double h, const double *force, double *p, double *mean);

#endif
