/* The method "auto". A case is planned with a stand-in, so that every option has been checked
 * before any time goes into trials. The choice then takes its place, in the options too. */
#ifndef TODAI_STUDY_AUTOMATIC_H
#define TODAI_STUDY_AUTOMATIC_H

#include "study/case.h"

/* The name of a method that takes all the options that the choice may. */
const char *todai_automatic_stand_in(todai_case *run);

/* Gives the case its method, step and stepper. Every rank comes to the same. */
toda_status todai_automatic_choose(todai_case *run, toda_error *error);

#endif
