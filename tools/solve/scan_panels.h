/* The picture of a scan: single numbers against the first scanned value, and a curve or a panel
 * for each case of anything longer. */
#ifndef TOOLS_SCAN_PANELS_H
#define TOOLS_SCAN_PANELS_H

#include "solve/plots.h"

figure *draw_scan(const picture *drawing, const char *title);

#endif
