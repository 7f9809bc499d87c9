/* The files that --data and --coefficients name. */
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include <toda/toda.h>

/* The table at `path`, or on standard input for "-", as --columns and --from-zero describe it. It
 * is read once, and lives until input_release(). Under MPI, all ranks must ask for "-". */
toda_csv *input_table(const char *path);

/* Prints the reader's warnings about each table on this chain, once. */
void input_warn(const toda_chain *chain);

void input_release(void);

#endif
