/* The files that --data and --coefficients name. */
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include <toda/toda.h>

/* The table at `path`, or on standard input for "-", as --columns and --from-zero describe it. It
 * is read once, and lives until input_release(). Under MPI, all ranks must ask for "-". */
toda_csv *input_table(const char *path);

/* A chain has no list of warnings, so this puts those of --coefficients on its lattice's. */
void input_add_chain_warnings(const toda_lattice *lattice);

void input_release(void);

#endif
