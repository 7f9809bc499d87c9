/* The parts of a stepper that belong to the plain path. */
#ifndef TODAI_STEPPERS_KEPT_H
#define TODAI_STEPPERS_KEPT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeros unless the method is tiled. */
typedef struct todai_tiling {
    int reach;        /* how many sites a step reaches to each side */
    ptrdiff_t length; /* the most sites in a tile */
} todai_tiling;

/* What a stepper keeps for its calls. None of it goes in a checkpoint. */
typedef struct todai_plain {
    ptrdiff_t extra; /* entries after the sites, in each array of a frame */
    double *work;    /* see todai_segment */
    struct todai_convolution *convolution;
    const char *linear_for;      /* the method's name, if it needs the linear part */
    struct todai_linear *linear; /* works in the last scratch arrays */
    uint64_t longest_call;
    uint64_t forces; /* evaluated so far; see toda_stepper_forces() */
    bool is_built_in;
    bool watches_centre; /* see centre.h */
    bool has_stepped, was_pushed;
} todai_plain;

#endif
