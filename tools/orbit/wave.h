/* The solitary wave or the periodic orbit that the flags describe. */
#ifndef TOOLS_WAVE_H
#define TOOLS_WAVE_H

#include <stdbool.h>
#include <toda/toda.h>

/* With --frequency, the orbit near `guess`. Otherwise the solitary wave if `data` names it, or
 * NULL. An orbit's warnings are printed. */
toda_wave *wave_from_flags(const char *data, const toda_lattice *guess);

/* --frequency, which is a number or a name from --let. */
double frequency_from_flags(void);

/* Whether --let defines the name. It fails unless that is as a number. */
bool let_number(const char *name, double *value);

/* Defines such a name anew, for the flags' study. */
void let_change(const char *name, double value);

#endif
