/* What release 1.0 wrote. `words` are those between a file's release and its checksum. */
#ifndef TODAI_CHECKPOINT_FORMAT1_H
#define TODAI_CHECKPOINT_FORMAT1_H

#include "storage/checkpoint/format.h"

/* Returns false if the parts do not fill the file. */
bool todai_format1_find_sections(todai_saved_run *run, todai_reader words);

/* NULL if the file does not hold it whole. */
const char *todai_format1_note(todai_reader words, size_t *size);

/* The command saved an ensemble as its first member, with the others in the note. This counts
 * those, and unless `others` is NULL it checks them and fills it with their words. */
toda_status todai_format1_other_members(const char *note, size_t size, todai_reader *others,
                                        size_t *count, toda_error *error);

#endif
