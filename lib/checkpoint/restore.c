#include "checkpoint/restore.h"

#include "core/sized.h"
#include "io/files.h"

static void clear_outputs(toda_lattice **lattice, toda_stepper **stepper)
{
    if (lattice)
        *lattice = NULL;
    if (stepper)
        *stepper = NULL;
}

toda_status toda_checkpoint_restore(toda_lattice **lattice, toda_stepper **stepper,
                                    const toda_checkpoint *checkpoint,
                                    const toda_restore_options *options, toda_error *error)
{
    clear_outputs(lattice, stepper);
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(checkpoint, error);
    toda_restore_options given;
    TODAI_TRY(todai_sized_read(&given, sizeof given, options, "toda_restore_options", error));
    toda_status status = todai_restore_lattice(lattice, checkpoint, &given, error);
    if (status == TODA_OK && stepper)
        status = todai_restore_stepper(stepper, *lattice, checkpoint, &given, error);
    if (status != TODA_OK) {
        toda_stepper_free(stepper ? *stepper : NULL);
        toda_lattice_free(*lattice);
        clear_outputs(lattice, stepper);
    }
    return status;
}

toda_status toda_checkpoint_load(toda_lattice **lattice, toda_stepper **stepper, const char *path,
                                 const toda_restore_options *options, toda_error *error)
{
    clear_outputs(lattice, stepper);
    toda_checkpoint *checkpoint;
    TODAI_TRY(toda_checkpoint_open(&checkpoint, path, error));
    const toda_status status =
        toda_checkpoint_restore(lattice, stepper, checkpoint, options, error);
    toda_checkpoint_free(checkpoint);
    return todai_blame_file(path, status, error);
}
