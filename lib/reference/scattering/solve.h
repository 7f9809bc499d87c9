#ifndef TODAI_SCATTERING_SOLVE_H
#define TODAI_SCATTERING_SOLVE_H

#include <toda/scattering.h>

/* Refuses a site or time past the limits. */
toda_status todai_check_point(int64_t site, double time, toda_error *error);

#endif
