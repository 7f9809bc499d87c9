/* The picture of a study's table. */
#ifndef TOOLS_PICTURE_H
#define TOOLS_PICTURE_H

#include "solve/description.h"
#include "solve/plots.h"

/* It reads --plot, --figure and --log. */
picture picture_begin(const description *table);

/* These do nothing if there is to be no picture. `time` is that of a final state, or NaN. */
void picture_add_row(picture *drawing, const double *row);
void picture_draw(picture *drawing, double time);

void picture_free(picture *drawing);

#endif
