/* Going on from a checkpoint: a study's, one of toda solve of any release, or another program's. */
#ifndef TODAI_STUDY_RESUME_H
#define TODAI_STUDY_RESUME_H

#include "study/case.h"
#include "study/note.h"

/* Restores the chain or the cohort, with the saved options as defaults, in place of planning and
 * starting the case. Failures go through its settings, where `name` stands for the file. */
void todai_case_resume(todai_case *run, const toda_checkpoint *checkpoint, const todai_note *note,
                       const char *name);

#endif
