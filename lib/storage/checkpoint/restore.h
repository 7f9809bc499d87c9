#ifndef TODAI_CHECKPOINT_RESTORE_H
#define TODAI_CHECKPOINT_RESTORE_H

#include "core/memory.h"
#include "storage/checkpoint/format.h"

/* Copies a section's words to new memory, for the caller to free; NULL if there is none left. */
static inline void *todai_section_copy(todai_reader section)
{
    void *numbers = todai_allocate(section.words, TODAI_WORD);
    if (numbers)
        todai_words_copy(numbers, section.bytes, section.words);
    return numbers;
}

/* Whether two runs have the same finite chain. */
bool todai_runs_share_chain(const todai_saved_run *one, const todai_saved_run *other);

/* Refuses a lattice that is busy, or is not the run's bit for bit. */
toda_status todai_check_copy(const toda_lattice *lattice, const todai_saved_run *run,
                             toda_error *error);

/* On failure too, the caller frees whatever these leave in their first argument. Unless `like` is
 * NULL, it has the run's chain, whose arrays the new lattice shares. */
toda_status todai_restore_lattice(toda_lattice **lattice, const todai_saved_run *run,
                                  const toda_lattice *like, const toda_restore_options *options,
                                  toda_error *error);
toda_status todai_restore_stepper(toda_stepper **stepper, toda_lattice *lattice,
                                  const todai_saved_run *run, const toda_restore_options *options,
                                  toda_error *error);

#endif
