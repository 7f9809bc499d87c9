#ifndef TODAI_CHECKPOINT_RESTORE_H
#define TODAI_CHECKPOINT_RESTORE_H

#include "checkpoint/format.h"
#include "core/status.h"

/* A checksum shows that the bytes are as written, not that libtoda wrote them. */
#define TODAI_FAIL_IMPOSSIBLE(error, what)                                                         \
    TODAI_FAIL(error, TODA_ERROR_FORMAT, "the checkpoint's %s is impossible", what)

/* On failure too, the caller frees whatever these leave in their first argument. */
toda_status todai_restore_lattice(toda_lattice **lattice, const toda_checkpoint *checkpoint,
                                  const toda_restore_options *options, toda_error *error);
toda_status todai_restore_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                  const toda_checkpoint *checkpoint,
                                  const toda_restore_options *options, toda_error *error);

#endif
