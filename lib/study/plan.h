/* Reading a case's options, and making its first lattices. Failures go through its settings. */
#ifndef TODAI_STUDY_PLAN_H
#define TODAI_STUDY_PLAN_H

#include "study/case.h"

/* Plans a new case, which then knows its columns. */
void todai_case_plan(todai_case *run);

/* Makes its first members, or starts its one chain's measurements. */
toda_status todai_case_start(todai_case *run, toda_error *error);

/* The parts that a resumed case shares. The first reads "members", "first-member" and "threads". */
void todai_plan_size(todai_case *run);

/* Settles whether steppers with these options need a seed, and gives them the first member's. */
void todai_plan_seed(todai_case *run, toda_stepper_options *options);

/* The rest, once there is a stepper. Measuring starts at `from`, unless the options say else. */
void todai_plan_work(todai_case *run, const char *origin, double from);

#endif
