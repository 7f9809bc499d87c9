/* These todai_write_fn put the sections of a toda_lattice, a toda_stepper and a todai_member. */
#ifndef TODAI_CHECKPOINT_SAVE_RUN_H
#define TODAI_CHECKPOINT_SAVE_RUN_H

#include "storage/record/writer.h"

void todai_put_lattice(todai_writer *out, const void *context);
void todai_put_stepper(todai_writer *out, const void *context);
void todai_put_member(todai_writer *out, const void *context);

#endif
