/* The private sides of the structs that a method is handed. */
#ifndef TODAI_STEPPERS_PLAIN_FRAME_H
#define TODAI_STEPPERS_PLAIN_FRAME_H

#include <toda/stepper.h>

#include "lattice/state.h"
#include "steppers/plain/centre.h"
#include "steppers/plain/segment.h"

typedef struct todai_frame {
    toda_frame shown; /* first, so that a toda_frame pointer is one of these */
    todai_segment segment;
    const toda_stepper *stepper;
    todai_anchor anchor;  /* becomes the lattice's if the step stands */
    todai_centre *centre; /* NULL unless the centre of mass is being watched */
    bool gave_force;      /* whether the method has asked for the force */
} todai_frame;

/* Zeros unless the method is tiled. */
typedef struct todai_tiling {
    int reach;        /* how many sites a step reaches to each side */
    ptrdiff_t length; /* the most sites in a tile */
} todai_tiling;

typedef struct todai_setup {
    toda_setup shown;
    todai_tiling tiling;
    int order;       /* set by a method whose order depends on its options */
    int error_power; /* set by an adaptive method, unless it is the order plus 1 */
    bool is_tangent; /* set by a tangent method, which may have any number of history arrays */
    uint64_t longest_call; /* the most steps in a call, for a method whose steps are slow; or 0 */
} todai_setup;

/* What a stepper keeps for its calls. None of it goes in a checkpoint. */
typedef struct todai_plain {
    ptrdiff_t extra; /* entries after the sites, in each array of a frame */
    double *work;    /* see todai_segment */
    uint64_t longest_call;
    bool is_built_in;
    bool watches_centre; /* see centre.h */
    bool has_stepped, was_pushed;
} todai_plain;

#endif
