/* The method that the options name, and how they have it run. */
#ifndef TODAI_STUDY_STEPPING_H
#define TODAI_STUDY_STEPPING_H

#include "study/values.h"

/* A built-in method or one of the user's; NULL if there is none of that name. */
const toda_method *todai_method_if_known(todai_settings *settings, const char *name);

/* The method that also carries the tangent vectors that the table needs; NULL if it needs none. */
toda_method *todai_read_tangent_method(todai_settings *settings, const toda_method *splitting);

toda_kernel todai_read_kernel(todai_settings *settings);

/* A real count. The fallback may be TODA_ALL_THREADS. */
int todai_read_threads(todai_settings *settings, int fallback);

/* Those of "kernel", "tol", "fixed-step", "compensated" and "parameters" that `method` honours. */
toda_stepper_options todai_read_stepping(todai_settings *settings, const toda_method *method);

/* Adds "baths" and "exchange". */
void todai_read_baths(todai_settings *settings, const toda_lattice *lattice,
                      toda_stepper_options *options);

static inline bool todai_chooses_its_steps(const toda_method *method,
                                           const toda_stepper_options *options)
{
    return (method->flags & TODA_METHOD_ADAPTIVE) && !options->fixed_step;
}

static inline bool todai_has_noise(const toda_stepper_options *options)
{
    return options->bath_count > 0 || options->exchange_rate > 0;
}

#endif
