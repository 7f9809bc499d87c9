/* The record within a picture. Each kind of picture holds the JSON's own bytes, uncompressed and
 * ahead of any user's plain text, so a new kind needs only its row in metadata.c. */
#ifndef TOOLS_METADATA_H
#define TOOLS_METADATA_H

#include <stdio.h>

#include "results/record.h"

/* Names the record that pictures get from here on. */
void metadata_set(result_record made);

/* Copies a picture with that record in it, and closes `from`. Returns nonzero on a failure. */
int metadata_copy(FILE *from, FILE *to);

/* Whether the file is a picture, and whether it has a record. */
bool metadata_is_picture(const char *path);
bool metadata_read(const char *path, result_record *made);

#endif
