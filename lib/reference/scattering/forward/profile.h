/* The initial data, exactly as it was written, without the tails that do not matter. */
#ifndef TODAI_SCATTERING_PROFILE_H
#define TODAI_SCATTERING_PROFILE_H

#include <stdbool.h>
#include <toda/lattice.h>

#include "reference/scattering/common/monitor.h"
#include "reference/scattering/common/triple.h"

/* Smaller deviations are background, in the data and in the solution. */
#define NEGLIGIBLE 1e-22

/* Sites -reach to width - 1 - reach, about the data's centre. There are at least two, and the last
 * bond is background. */
typedef struct profile {
    int width, reach;
    triple *excess; /* 4a^2 - 1 */
    double *b;
    triple log_bonds; /* The sum of log 2a. */
} profile;

/* What was left out, as |a - 1/2| + |b| of each site. */
typedef struct dropped_tails {
    double sum, squares;
    int64_t first, last; /* From the centre: all the sites that are not background. */
} dropped_tails;

typedef struct initial_data {
    int64_t centre;
    /* As given, and reflected: a[n] -> a[-n-1] and b[n] -> b[-n], which swaps R+ and R-. */
    profile sides[2];
    double level; /* q far to the left. */
    dropped_tails tails;
} initial_data;

/* Refuses data past the limits. Free the zeroed `data` after a failure too. */
toda_status todai_initial_read(initial_data *data, const toda_lattice *lattice, monitor *progress,
                               toda_error *error);
void todai_initial_free(initial_data *data);

/* The sum of log 2a over the first `count` bonds. */
triple todai_profile_log_bonds(const profile *data, int count);

#endif
