/* Each of these todai_write_fn puts the sections of one run. */
#ifndef TODAI_CHECKPOINT_SAVE_RUN_H
#define TODAI_CHECKPOINT_SAVE_RUN_H

#include "record/writer.h"

void todai_put_lattice(todai_writer *out, const void *lattice);
void todai_put_stepper(todai_writer *out, const void *stepper);

/* For a todai_member. */
void todai_put_member(todai_writer *out, const void *member);

#endif
