/* Running gnuplot so that users' text stays text. */
#ifndef TOOLS_GNUPLOT_H
#define TOOLS_GNUPLOT_H

#include <stdio.h>

/* Writes `text` as a string that gnuplot can only display. */
void gnuplot_quote(FILE *script, const char *text);

/* An unnamed temporary file. */
FILE *gnuplot_scratch(void);

/* Appends all of `from` to `to`, and closes `from`. Returns nonzero on a failure. */
int gnuplot_copy(FILE *from, FILE *to);

/* Runs and closes a script that draws to stdout. Gnuplot never sees `path`. */
void gnuplot_draw(FILE *script, const char *path);

#endif
