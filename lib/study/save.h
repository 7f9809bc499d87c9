/* Saving a case that is at rest. */
#ifndef TODAI_STUDY_SAVE_H
#define TODAI_STUDY_SAVE_H

#include "study/case.h"

/* Gives rank 0 the members of all ranks, if there are several. All ranks must call it. */
toda_status todai_case_gather(const todai_case *run, todai_bytes *parts, toda_error *error);

/* On rank 0, with what the call above gave. */
toda_status todai_case_save(const todai_case *run, const todai_bytes *parts, const char *path,
                            toda_error *error);

/* Adds the checkpoint of a case within a scan, as a block. */
toda_status todai_case_encode(const todai_case *run, todai_bytes *out, toda_error *error);

#endif
