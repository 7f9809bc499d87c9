/* The record that lies beside a CSV or .npy file, under that file's name with .json added. */
#ifndef TOOLS_SIDECAR_H
#define TOOLS_SIDECAR_H

#include "results/record.h"

/* Where a table's record belongs, for the caller to free. */
char *sidecar_path(const char *table);

/* Whether the file at `path` is a record, and if so that. */
bool sidecar_read(const char *path, result_record *made);

/* Call it before the table is replaced, so that a kill leaves no record of another table. */
void sidecar_remove(const char *table);

/* Does nothing for a pipe or a device, and only warns if the name is taken. Returns whether it has
 * written the record. */
bool sidecar_write(const char *table, result_record made, bool is_finished);

#endif
