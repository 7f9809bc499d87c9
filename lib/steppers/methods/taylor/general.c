/* A frame's strains count from where the walls would be without their drives, and the series' from
 * where they are. */
#include "steppers/methods/taylor/general.h"

#include "steppers/methods/taylor/tiles.h"
#include "steppers/plain/frame.h"

/* Adds to a row of strains what the drives of the walls do to them, times `sign`. */
static void move_walls(const todai_series_tile *tile, const toda_frame *frame, double sign,
                       double time, double *strains)
{
    const todai_segment *segment = &((const todai_frame *)frame)->segment;
    if (!todai_segment_has(segment, TODAI_TERM_DRIVEN_WALL))
        return;
    if (tile->first == 0)
        strains[0] -= sign * todai_model_drive(segment->model, 0, time);
    if (tile->first + tile->count == tile->entries)
        strains[tile->count - 1] += sign * todai_model_drive(segment->model, tile->entries, time);
}

void todai_taylor_find_displacements(const todai_system *system, const toda_frame *frame)
{
    if (system->states_end <= TODAI_SERIES_Q)
        return;
    double *q = frame->scratch[0];
    q[0] = frame->start_x[frame->sites + TODAI_ORIGIN_ENTRY];
    for (size_t i = 1; i < frame->sites; i++)
        q[i] = q[i - 1] + frame->start_x[i - 1];
}

todai_step_report todai_taylor_expand(const todai_series_tile *tile, const toda_frame *frame,
                                      double dt)
{
    const todai_system *system = tile->system;
    for (int state = TODAI_SERIES_R; state < system->states_end; state++)
        todai_load_row(todai_tile_row(tile, state, 0),
                       state == TODAI_SERIES_R   ? frame->start_x
                       : state == TODAI_SERIES_P ? frame->start_y
                                                 : frame->scratch[0],
                       tile->first, tile->count, tile->entries);
    move_walls(tile, frame, 1, frame->time, todai_tile_row(tile, TODAI_SERIES_R, 0));
    system->expander->expand(tile, dd_of(frame->time), dd_of(dt), system->options.order);
    return system->expander->judge(tile, dd_of(frame->time), dd_of(dt));
}

void todai_taylor_finish(const todai_series_tile *tile, toda_frame *frame, double dt)
{
    const todai_span own = tile->own;
    const bool compensates = tile->system->options.is_unbiased;
    double *strains = todai_tile_change(tile, TODAI_SERIES_R);
    move_walls(tile, frame, 1, frame->time, strains);
    move_walls(tile, frame, -1, frame->time + dt, strains);
    for (int v = 0; v < 2; v++)
        todai_taylor_add(frame, compensates, v, tile->first + own.from,
                         todai_tile_change(tile, TODAI_SERIES_R + v) + own.from, own.to - own.from);
    if (frame->count == frame->sites || tile->first + own.from != 0)
        return;
    /* The frame's two extra entries: q of entry 0, and the time, which the driver sets. */
    const double moves[] = {todai_tile_change(tile, TODAI_SERIES_Q)[own.from], 0};
    todai_taylor_add(frame, compensates, 0, (ptrdiff_t)frame->sites, moves, 2);
    todai_taylor_add(frame, compensates, 1, (ptrdiff_t)frame->sites, (const double[2]){0}, 2);
}
