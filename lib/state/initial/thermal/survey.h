/* What a potential looks like, found from samples alone: its barriers, period and wells. */
#ifndef TODAI_INITIAL_THERMAL_SURVEY_H
#define TODAI_INITIAL_THERMAL_SURVEY_H

#include "state/initial/thermal/gibbs.h"

/* A weight of exp(-42) = 6e-19 of the peak is more than any draw can resolve. */
#define TODAI_LAST_COST 42

/* One potential at x = 0 and at places that grow geometrically to each side. They start within the
 * thermal motion, and end where the energy is out of all reach or is not defined. */
typedef struct todai_terrain {
    todai_gibbs *gibbs;
    todai_part part;
    size_t index;
    int low, high; /* the first and last index of the arrays; x[0] is 0 */
    const double *x;
    const todai_derivatives *at;
} todai_terrain;

/* Samples the potentials of one part. The caller frees it with todai_free(). */
typedef struct todai_survey todai_survey;
todai_survey *todai_survey_new(todai_gibbs *gibbs, todai_part part);

/* It lasts until the next call, which is quickest for the next index. */
todai_terrain todai_survey_terrain(todai_survey *survey, size_t index);

bool todai_terrain_is_convex(const todai_terrain *terrain);

/* The period of the slope, or 0. A `guess` that is one is returned as it is. */
double todai_terrain_period(const todai_terrain *terrain, double guess);

/* Whether the energy falls faster than any parabola on one side. */
bool todai_terrain_plunges(const todai_terrain *terrain);

/* The outermost samples at which the energy plus load x is within `rise` of its least sample, and
 * one more to each side. An end is infinite if the samples run out first. */
todai_bounds todai_terrain_basin(const todai_terrain *terrain, double load, double rise);

/* The shape of a bond or a shell. `likely_period` may be 0. */
todai_bond_shape todai_terrain_shape(const todai_terrain *terrain, double likely_period);

/* Makes gibbs->survey and gibbs->shapes, which the caller frees. */
toda_status todai_survey_bonds(todai_gibbs *gibbs, toda_error *error);

typedef struct todai_wells {
    double deepest, lowest; /* a place and its energy, which is infinite if there is no well */
    todai_bounds span;      /* holds every well that has any weight */
    /* Whether a barrier keeps small random steps from x = 0 out of a well that matters. If so, the
     * least height of such a barrier, and the least distance between wells. */
    bool traps;
    double barrier, gap;
} todai_wells;

/* The wells of the energy plus load x, inside `within`. */
todai_wells todai_terrain_wells(const todai_terrain *terrain, double load, todai_bounds within);

#endif
