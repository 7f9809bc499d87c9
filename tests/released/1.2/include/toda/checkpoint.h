/** @file
 * Saving a run, and going on from it with the same bits.
 *
 * A checkpoint holds a lattice, a stepper with its lattice, or an ensemble, and a note of the
 * caller's own. A stepper's options, history, random stream and measurements go with it. A user's
 * method is saved with all that it keeps in the frame's `history` and `values`. Every release reads
 * the checkpoints of earlier ones, from any machine; the bits are those of an unbroken run given
 * the same release and kernel. docs/checkpoints.md has the rules.
 */
#ifndef TODA_CHECKPOINT_H
#define TODA_CHECKPOINT_H

#include <toda/ensemble.h>

TODA_BEGIN_DECLS

/** The most bytes in a note: 1 GiB. @since 1.0 */
#define TODA_MAX_NOTE 1073741824

/** A checkpoint that has been read and found whole. @since 1.0 */
typedef struct toda_checkpoint toda_checkpoint;

/** What a checkpoint cannot hold. @since 1.0 */
typedef struct toda_restore_options {
    size_t size; /**< `sizeof(toda_restore_options)`. */
    /** The method that was saved, which must outlive the stepper; NULL for a built-in one. */
    const toda_method *method;
    toda_potential_fn callback; /**< The chain's potential, if it was a callback. */
    void *context;              /**< Passed to `callback`. */
    /** The instruction set; 0 means the saved one if it runs here, and otherwise the best. */
    toda_kernel kernel;
    int threads;             /**< As in ::toda_stepper_options. */
    toda_force_fn hook;      /**< The chain's hook, if it had one. @since 1.1 */
    void *hook_context;      /**< Passed to `hook`. @since 1.1 */
    toda_measure_fn measure; /**< What measures ::TODA_QUANTITY_CUSTOM, if any did. @since 1.1 */
    void *measure_context;   /**< Passed to `measure`. @since 1.1 */
    /** If not NULL, toda_checkpoint_restore() makes no lattice and gives back this one, which must
     * be an exact copy of the saved one. Steppers that shared a lattice can so share it again.
     * @since 1.1 */
    toda_lattice *lattice;
} toda_restore_options;

/** Saves @p stepper with its lattice, and @p note_size bytes at @p note, which may be none.
 *
 * The file at @p path is replaced whole or not at all, even if the process is killed or the disk
 * is full. Call it between calls to the stepper or from an observer's `poll`, never from a method.
 * It leaves the run as it is. @since 1.0 */
TODA_API toda_status toda_checkpoint_save(const toda_stepper *stepper, const char *path,
                                          const void *note, size_t note_size, toda_error *error);

/** Like toda_checkpoint_save(), to memory. On entry @p size holds the capacity of @p bytes, and on
 * success the checkpoint's size. If @p bytes is NULL, only that size is found. @since 1.0 */
TODA_API toda_status toda_checkpoint_encode(const toda_stepper *stepper, void *bytes, size_t *size,
                                            const void *note, size_t note_size, toda_error *error);

/** Like toda_checkpoint_save(), for a lattice alone. @since 1.1 */
TODA_API toda_status toda_checkpoint_save_lattice(const toda_lattice *lattice, const char *path,
                                                  const void *note, size_t note_size,
                                                  toda_error *error);

/** Like toda_checkpoint_encode(), for a lattice alone. @since 1.1 */
TODA_API toda_status toda_checkpoint_encode_lattice(const toda_lattice *lattice, void *bytes,
                                                    size_t *size, const void *note,
                                                    size_t note_size, toda_error *error);

/** Like toda_checkpoint_save(), for all members of an ensemble, with their failures and their
 * places among the samples. Call it between calls or from the ensemble's observer. @since 1.1 */
TODA_API toda_status toda_checkpoint_save_ensemble(const toda_ensemble *ensemble, const char *path,
                                                   const void *note, size_t note_size,
                                                   toda_error *error);

/** Like toda_checkpoint_encode(), for an ensemble. @since 1.1 */
TODA_API toda_status toda_checkpoint_encode_ensemble(const toda_ensemble *ensemble, void *bytes,
                                                     size_t *size, const void *note,
                                                     size_t note_size, toda_error *error);

/** Saves the members of several ensembles as one, in order. @p parts holds what
 * toda_checkpoint_encode_ensemble() gave for each, end to end, as after an MPI gather; their notes
 * are left out. @since 1.1 */
TODA_API toda_status toda_checkpoint_save_joined(const void *parts, size_t size, const char *path,
                                                 const void *note, size_t note_size,
                                                 toda_error *error);

/** toda_checkpoint_open(), toda_checkpoint_restore() and toda_checkpoint_free() in one call.
 * @since 1.0 */
TODA_API toda_status toda_checkpoint_load(toda_lattice **lattice, toda_stepper **stepper,
                                          const char *path, const toda_restore_options *options,
                                          toda_error *error);

/** Reads and checks the regular file at @p path.
 * @return ::TODA_ERROR_FORMAT if it is no checkpoint, ::TODA_ERROR_TRUNCATED,
 * ::TODA_ERROR_CORRUPT, or ::TODA_ERROR_VERSION if its format is newer. @since 1.0 */
TODA_API toda_status toda_checkpoint_open(toda_checkpoint **checkpoint, const char *path,
                                          toda_error *error);

/** Like toda_checkpoint_open(), from @p size bytes in memory, which are copied. @since 1.0 */
TODA_API toda_status toda_checkpoint_parse(toda_checkpoint **checkpoint, const void *bytes,
                                           size_t size, toda_error *error);

/** Frees a checkpoint; NULL is fine. What was restored from it lives on. @since 1.0 */
TODA_API void toda_checkpoint_free(toda_checkpoint *checkpoint);

/** The name of the saved method, which lives as long as the checkpoint. It is the first member's
 * for an ensemble, empty for a lattice alone, and NULL for NULL.
 * @since 1.0 */
TODA_API const char *toda_checkpoint_method(const toda_checkpoint *checkpoint);

/** The note, which lives as long as the checkpoint and is followed by a zero byte; NULL for NULL.
 * @p size may be NULL. @since 1.0 */
TODA_API const void *toda_checkpoint_note(const toda_checkpoint *checkpoint, size_t *size);

/** Makes a new lattice and a stepper bound to it, as they were saved. The caller frees both.
 * @p options may be NULL. If @p stepper is NULL, only the lattice is made, and no method is
 * needed. Of an ensemble, this makes the first member. @since 1.0 */
TODA_API toda_status toda_checkpoint_restore(toda_lattice **lattice, toda_stepper **stepper,
                                             const toda_checkpoint *checkpoint,
                                             const toda_restore_options *options,
                                             toda_error *error);

/** How many members the checkpoint holds: 1 for a stepper, and 0 for a lattice alone or NULL. The
 * ensembles that `toda solve` 1.0 saved count in full. @since 1.1 */
TODA_API size_t toda_checkpoint_members(const toda_checkpoint *checkpoint);

/** Makes an ensemble of @p count saved members from member @p first on; a count of 0 takes all the
 * rest. It owns their lattices and steppers. `threads` in @p options shares out the members.
 * @since 1.1 */
TODA_API toda_status toda_checkpoint_restore_ensemble(toda_ensemble **ensemble,
                                                      const toda_checkpoint *checkpoint,
                                                      size_t first, size_t count,
                                                      const toda_restore_options *options,
                                                      toda_error *error);

TODA_END_DECLS

#endif
