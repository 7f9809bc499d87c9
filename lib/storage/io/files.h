/* Files: reporting their failures, and replacing them atomically. */
#ifndef TODAI_IO_FILES_H
#define TODAI_IO_FILES_H

#include <stdbool.h>
#include <stdio.h>
#include <toda/status.h>

/* Describes errno as TODA_ERROR_IO: "cannot `verb` it: ...". */
void todai_describe_errno(toda_error *error, const char *verb);
#define TODAI_FAIL_IO(error, verb) (todai_describe_errno(error, verb), TODA_ERROR_IO)

/* Puts the path before the message of a failure, and returns `status`. */
toda_status todai_blame_file(const char *path, toda_status status, toda_error *error);

/* Puts an open file on the disk, or sets errno. A file system that cannot is no failure. */
bool todai_file_sync(int descriptor);

typedef toda_status (*todai_content_fn)(FILE *file, const void *context, toda_error *error);

/* Has `content` write a new file beside `path`, syncs it and renames it over `path`. A symbolic
 * link is followed, and a device, a pipe or /dev/stdout is written directly. */
toda_status todai_file_replace(const char *path, todai_content_fn content, const void *context,
                               toda_error *error);

#endif
