/* The library's warnings, on stderr. Members of an ensemble repeat a warning with other numbers in
 * it, so only the first of each cause is printed. Any thread may call the first two. */
#ifndef TOOLS_WARNINGS_H
#define TOOLS_WARNINGS_H

#include <toda/toda.h>

/* Prints those of a new cause, after `subject` unless that is NULL. A rank other than 0 only keeps
 * them for warnings_gather(). */
void warnings_print(const toda_warnings *list, const char *subject);

/* The same for a lattice's list, without a subject. */
void warnings_of(const toda_lattice *lattice);

/* Has rank 0 print what the other ranks kept. All ranks must call it. */
void warnings_gather(void);

void warnings_release(void);

#endif
