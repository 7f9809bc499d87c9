/* A case with members. All ranks must make these calls. */
#ifndef TODAI_STUDY_MEMBERS_H
#define TODAI_STUDY_MEMBERS_H

#include "study/case.h"

/* Runs all cohorts, and collects all but the last. TODA_STOPPED if it has paused before that. */
toda_status todai_members_advance(todai_case *run, toda_error *error);

/* Puts what the finished cohort has to give into the answer, and adds its failures to a count. */
toda_status todai_members_collect(todai_case *run, size_t *failures, toda_error *error);

/* The time of this rank's leading member. */
double todai_members_time(const todai_case *run);

#endif
