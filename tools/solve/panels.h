/* The panels of each kind of table. */
#ifndef TOOLS_PANELS_H
#define TOOLS_PANELS_H

#include "solve/plots.h"

figure *draw_table(const picture *drawing, const char *title);

/* A figure with room for this many panels, in up to three columns. */
figure *figure_for(const char *title, size_t panels);

/* A panel for the rows of one pair of a correlation, or of one quantity's power spectrum. It may
 * change their numbers. */
void draw_word(figure *page, const picture *drawing, row_span rows, const char *title);

/* What to write on the axis of a quantity's indices; NULL if it has one value. */
const char *axis_label(const toda_column *quantity);

#endif
