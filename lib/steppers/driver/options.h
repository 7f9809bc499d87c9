/* Checks on what a caller hands to a new stepper. */
#ifndef TODAI_STEPPERS_PLAIN_OPTIONS_H
#define TODAI_STEPPERS_PLAIN_OPTIONS_H

#include <toda/method.h>

toda_status todai_method_check(const toda_method *method, toda_error *error);

/* Fills in the defaults. On success the arrays are copies, for todai_options_free(). */
toda_status todai_options_read(toda_stepper_options *options, const toda_stepper_options *given,
                               const toda_method *method, const toda_lattice *lattice,
                               toda_error *error);

void todai_options_free(toda_stepper_options *options);

/* Passes on a method's failure, with a message even if it gave none. */
toda_status todai_method_failure(const toda_method *method, toda_status status,
                                 const toda_error *cause, toda_error *error);

#endif
