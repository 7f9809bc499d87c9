/* Taking a started case of any kind to its end. All its ranks must make these calls. */
#ifndef TODAI_STUDY_COURSE_H
#define TODAI_STUDY_COURSE_H

#include "study/case.h"

/* TODA_STOPPED if it is asked to stop, or if the clock passes `pause_at`, before it is done. */
toda_status todai_case_advance(todai_case *run, double pause_at, toda_error *error);

/* Adds the last rows. What a checkpoint holds of the case stays as it was. */
toda_status todai_case_publish(todai_case *run, toda_error *error);

/* Where it stands, such as "at t = 5". */
const char *todai_case_place(todai_case *run);

#endif
