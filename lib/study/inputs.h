/* The tables that "data" and "coefficients" name. */
#ifndef TODAI_STUDY_INPUTS_H
#define TODAI_STUDY_INPUTS_H

#include <toda/csv.h>

#include "study/settings.h"

/* The table that the option names, which may be "-" for standard input. It is read once, and lives
 * as long as the settings; NULL after a failure. `is_described` says whether "columns" and
 * "from-zero" are about this one. All ranks must ask for "-". */
toda_csv *todai_input_table(todai_settings *settings, const char *option, bool is_described);

/* Has the tables read again when they are next asked for. */
void todai_input_forget(todai_settings *settings);

/* Whether there is a file, or a table in memory, of this name. */
bool todai_input_exists(const todai_host *host, const char *path);

/* Has the host hold these columns as a table of this name. */
toda_status todai_input_hold(todai_host *host, const char *path, const char *columns, size_t rows,
                             const double *values, toda_error *error);

#endif
