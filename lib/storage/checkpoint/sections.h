/* Finds the sections of a run in either format. */
#ifndef TODAI_CHECKPOINT_SECTIONS_H
#define TODAI_CHECKPOINT_SECTIONS_H

#include "storage/checkpoint/format.h"

/* Also checks that the sections have the sizes which the counts in them ask for. */
toda_status todai_run_read(todai_saved_run *run, int format, todai_reader words, toda_error *error);

toda_status todai_fail_unknown_section(toda_error *error);

#endif
