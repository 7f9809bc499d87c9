#ifndef TOOLS_REFERENCE_H
#define TOOLS_REFERENCE_H

#include <toda/toda.h>

/* toda solve --method ist|extended. Returns the exit code. */
int solve_reference(toda_solver solver);

#endif
