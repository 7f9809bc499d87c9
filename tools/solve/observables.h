/* What --observe, --average and --event can name. */
#ifndef TOOLS_OBSERVABLES_H
#define TOOLS_OBSERVABLES_H

#include <toda/toda.h>

#include "common/flags.h"

typedef enum indexing {
    ONE_VALUE,
    BY_SITE,
    BY_BOND,
    BY_BATH,
    /* The rest are counted from 1, and NAME:K takes the first K. */
    BY_MODE,
    BY_INTEGRAL,
    BY_EIGENVALUE,
    BY_ACTION,
    BY_EXPONENT
} indexing;

/* What an observable looks at. The stepper is NULL where only the state is known. */
typedef struct probe {
    const toda_lattice *lattice;
    const toda_stepper *stepper;
} probe;

/* These may run on several threads at once. */
typedef toda_status measure_fn(probe at, site_range indices, double *values, toda_error *error);

typedef struct observable_kind {
    const char *name;
    const char *column; /* Its column's name, or what comes before each index. */
    indexing index;
    measure_fn *measure;
    toda_quantity quantity; /* How the library averages it; TODA_QUANTITY_NONE if it cannot. */
    bool needs_stepper;
    const char *summary; /* NULL keeps it out of 'toda list'. */
} observable_kind;

/* The kinds from 0 on; NULL past the last. */
const observable_kind *observable_kind_at(int index);

/* Frees what the measurements have kept for their next call. */
void observables_release(void);

#endif
