/* Chains and initial data, which the command's study makes from its flags. */
#ifndef TOOLS_DATA_H
#define TOOLS_DATA_H

#include <stdbool.h>
#include <toda/toda.h>

bool is_paper_data(const char *name);

/* Whether the library lists `name` among the choices of an option, such as "data". */
bool is_choice(const char *option, const char *name);

/* The paper's five names, as a LIST. */
#define PAPER_DATA "NoS,PureS,double,quad,dirac"

/* The library reads no HDF5, so this hands the study the tables of such files: that of `data`,
 * which may be NULL, and that of --coefficients. */
void give_hdf5_tables(const char *data);

/* A new lattice of the flags' chain that holds `data`. Its warnings are printed. */
toda_lattice *lattice_with_data(const char *data);

#endif
