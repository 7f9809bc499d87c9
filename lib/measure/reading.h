/* What a quantity's `read` is given. */
#ifndef TODAI_MEASURE_READING_H
#define TODAI_MEASURE_READING_H

#include <toda/observables.h>

#include "core/status.h"
#include "measure/quantity.h"

struct todai_reading {
    const toda_lattice *lattice;
    const toda_stepper *stepper; /* NULL where only the state is known */
    todai_range indices;
    const todai_quantity *quantity;
    struct todai_workspace **workspace; /* NULL until one of the calls below takes one */
    struct todai_workspaces *workspaces;
};

/* The workspaces of one gauge: one for each thread that reads it at once. */
typedef struct todai_workspaces todai_workspaces;

/* NULL if memory runs out. */
todai_workspaces *todai_workspaces_new(void);
void todai_workspaces_free(todai_workspaces *workspaces);

/* Gives back the workspace that a reading has taken, if any. */
void todai_reading_end(const todai_reading *reading);

/* Room for `count` numbers, which the next such call may move. */
toda_status todai_reading_room(const todai_reading *reading, size_t count, double **room,
                               toda_error *error);

/* The chain's modes, for this reading alone. */
toda_status todai_reading_modes(const todai_reading *reading, toda_modes **modes,
                                toda_error *error);

typedef toda_status todai_reduce_fn(size_t count, const double *values, double *value,
                                    toda_error *error);

/* Reduces all the values of another quantity, which must not itself ask for room, to one. */
toda_status todai_reading_reduce(const todai_reading *reading, const todai_quantity *parts,
                                 todai_reduce_fn *reduce, double *value, toda_error *error);

/* All the bonds, or else all the particles. On the infinite lattice, these are the sites whose
 * values may differ from the background's. */
todai_range todai_all_sites(const toda_lattice *lattice, todai_indexing indexing);

static inline bool todai_range_holds(todai_range all, todai_range part)
{
    return part.count <= all.count && part.first >= all.first &&
           part.first <= all.first + (int64_t)(all.count - part.count);
}

#endif
