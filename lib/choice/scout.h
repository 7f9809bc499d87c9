/* Looks ahead with Verlet at a long step. Smooth data may turn rough, and a drive or a bath may
 * heat a chain, long after any trial from the start has ended. */
#ifndef TODAI_CHOICE_SCOUT_H
#define TODAI_CHOICE_SCOUT_H

#include "choice/trial.h"

/* Raises the job's frequency to what the first few steps show. The state alone may not: a
 * quartic chain has no stiffness until it has moved. */
toda_status todai_scout_frequency(todai_job *job, const toda_lattice *lattice, toda_error *error);

/* Gives a copy of the state that is hardest to step, among the lattices and what becomes of them,
 * which the caller frees even after a failure. It takes at most about `steps` steps, and raises the
 * job's frequency and energy. */
toda_status todai_scout_hardest(todai_job *job, toda_lattice *const *lattices, size_t count,
                                double steps, toda_lattice **hardest, toda_error *error);

/* For a run with baths: the mean square of the frequencies, as <F^2 / m> / <p^2 / m>. */
toda_status todai_scout_baths(todai_job *job, const toda_lattice *lattice, double steps,
                              double *mean_square, toda_error *error);

#endif
