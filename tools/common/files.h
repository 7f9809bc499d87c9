/* The files that the command writes: keeping them apart from each other, from its inputs and from
 * other runs, and replacing them whole. */
#ifndef TOOLS_FILES_H
#define TOOLS_FILES_H

#include <stdbool.h>
#include <sys/stat.h>

/* Fills the places of closed standard streams, which the next files to be opened would otherwise
 * take. Reading or writing a closed stdin or stdout still fails. */
void files_hold_standard_streams(void);

/* Where the symbolic links at `path` lead, even if no file is there. The caller frees it. */
char *file_destination(const char *path);

/* Whether two paths lead to one file, which need not exist yet. NULL leads to none. */
bool is_same_file(const char *one, const char *other);

/* Keeps other runs from `path` until this process ends, or fails if one has it. It does nothing for
 * a device or a pipe, or where no lock can be had. A file that is only ever replaced is not
 * locked itself, so that its readers' locks are no obstacle. */
void file_claim(const char *path, bool is_written_in_place);

/* Fails now if `path` could not be written later. NULL is fine. */
void file_check_writable(const char *path);

/* Whether draft_begin() would give a draft, and not the file itself. */
bool file_can_be_drafted(const char *path);

/* Removes the locks and the unfinished drafts. A signal handler may call it. */
void files_release(void);

/* A new file that takes the place of another in one step, once it is worth it. */
typedef struct draft {
    const char *path; /* Where to write. */
    char *target;     /* NULL if there is nothing to rename: it is placed, or written in place. */
} draft;

/* Makes an empty draft beside the file at `path`. A device, a pipe, /dev/stdout and a file in a
 * folder that takes no new one are written in place. */
draft draft_begin(const char *path);

/* Puts the draft on the disk, and then in its place. Descriptors of it stay valid. */
void draft_place(draft *file);

/* Places a draft that is not written in place. If the file that it replaces is `placed`, and nobody
 * else has that, it becomes the draft and the answer is true. `placed` starts as zeros, and is
 * kept for the next call. */
bool draft_exchange(draft *file, struct stat *placed);

void draft_discard(draft *file);

/* Whether the path is such as /dev/stdout, whose file belongs to whoever opened it. */
bool names_descriptor(const char *path);

#endif
