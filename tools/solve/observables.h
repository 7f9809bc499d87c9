/* What --observe can name. */
#ifndef TOOLS_OBSERVABLES_H
#define TOOLS_OBSERVABLES_H

#include <toda/toda.h>

#include "common/flags.h"

/* What an observable looks at, and with. */
typedef struct probe {
    const toda_lattice *lattice;
    const toda_stepper *stepper;
    toda_modes *modes; /* Made at the first need; the owner of the probe frees it. */
} probe;

/* One item of --observe. */
typedef struct observable {
    int kind;
    const char *column; /* Its name, or what comes before each index. */
    bool is_indexed;
    site_range indices; /* One column for each. */
} observable;

/* NULL past the last. */
const char *observable_name(int kind);
const char *observable_summary(int kind);

/* Reads NAME or NAME:COUNT, and --sites if it has a column for each site or bond. */
observable observable_parse(const char *text, const toda_lattice *lattice);

toda_status observable_measure(const observable *what, probe *at, double *values,
                               toda_error *error);

#endif
