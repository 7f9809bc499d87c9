/* A case of one chain, and a stepping method. */
#ifndef TODAI_STUDY_SINGLE_H
#define TODAI_STUDY_SINGLE_H

#include "study/case.h"

/* TODA_STOPPED if it has paused before its end. */
toda_status todai_single_advance(todai_case *run, toda_error *error);

/* Puts what the chain has to give at its end into the answer. */
toda_status todai_single_collect(todai_case *run, toda_error *error);

#endif
