/* The state of a chain as a table, with a row for each site. */
#ifndef TOOLS_PROFILE_H
#define TOOLS_PROFILE_H

#include <toda/toda.h>

#include "common/flags.h"

/* The part of the state that is asked for. */
typedef struct profile {
    toda_view view;
    site_range sites; /* No sites stands for all that matter. */
} profile;

toda_view view_from_flags(void);

/* The name of a view's first (0) or second (1) variable. */
const char *view_variable(toda_view view, int which);

/* --view and --sites. */
profile profile_from_flags(void);

/* The sites to print of a state that occupies `occupied` on the chain of `lattice`. */
site_range profile_sites(profile request, const toda_lattice *lattice, site_range occupied);

#endif
