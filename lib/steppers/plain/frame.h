/* The private sides of the structs that a method is handed. */
#ifndef TODAI_STEPPERS_PLAIN_FRAME_H
#define TODAI_STEPPERS_PLAIN_FRAME_H

#include <toda/stepper.h>

#include "state/lattice/state.h"
#include "steppers/plain/centre.h"
#include "steppers/plain/kept.h"
#include "steppers/plain/segment.h"

typedef struct todai_frame {
    toda_frame shown; /* first, so that a toda_frame pointer is one of these */
    todai_segment segment;
    const toda_stepper *stepper;
    todai_anchor anchor;  /* becomes the lattice's if the step stands */
    todai_centre *centre; /* NULL unless the centre of mass is being watched */
    bool gave_force;      /* whether the method has asked for the force */
    /* Passes that spare the general operations; NULL where there is none. */
    todai_mover movers[TODAI_STRAND_MOVES];
    todai_strand strand;
    bool movers_flush; /* subnormal numbers */
} todai_frame;

typedef struct todai_setup {
    toda_setup shown;
    todai_tiling tiling;
    int order;       /* set by a method whose order depends on its options */
    int error_power; /* set by an adaptive method, unless it is the order plus 1 */
    bool is_tangent; /* set by a tangent method, which may have any number of history arrays */
    uint64_t longest_call; /* the most steps in a call, for a method whose steps are slow; or 0 */
} todai_setup;

#endif
