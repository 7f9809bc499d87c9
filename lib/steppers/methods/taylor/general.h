/* Moves a tile of a chain that the fused kernels do not take into its series, and back. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_GENERAL_H
#define TODAI_STEPPERS_METHODS_TAYLOR_GENERAL_H

#include <toda/frame.h>

#include "series/system.h"

/* Fills the frame's first scratch array with q, if the system follows it. */
void todai_taylor_find_displacements(const todai_system *system, const toda_frame *frame);

todai_step_report todai_taylor_expand(const todai_series_tile *tile, const toda_frame *frame,
                                      double dt);

/* Writes the start plus the tile's changes in a step of dt to the frame. */
void todai_taylor_finish(const todai_series_tile *tile, toda_frame *frame, double dt);

#endif
