/* A case whose method is a reference: inverse scattering, or Taylor series in double-double. */
#ifndef TODAI_STUDY_REFERENCE_H
#define TODAI_STUDY_REFERENCE_H

#include "study/case.h"

/* Reads the rest of the options of a case whose `solver` is set. */
void todai_reference_plan(todai_case *run);

/* Solves, and puts the rows. After TODA_STOPPED, another call starts again. */
toda_status todai_reference_solve(todai_case *run, toda_error *error);

#endif
