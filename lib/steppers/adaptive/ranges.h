/* Interval arithmetic on a formula, to find what a step could pass without a method's noticing. */
#ifndef TODAI_STEPPERS_ADAPTIVE_RANGES_H
#define TODAI_STEPPERS_ADAPTIVE_RANGES_H

#include "formula/formula.h"

/* Bounds of a quantity over a step, up to rounding, and its value at the start. */
typedef struct todai_reach {
    double low, high, start;
} todai_reach;

static inline todai_reach todai_reach_of(double value)
{
    return (todai_reach){value, value, value};
}

/* What an operation on the state or the time can hide. */
typedef enum todai_hazard {
    TODAI_HAZARD_KINK = 1,       /* abs, max or a power, at 0 */
    TODAI_HAZARD_JUMP = 2,       /* a step, at 0 */
    TODAI_HAZARD_POLE = 4,       /* a power law that is negligible from afar */
    TODAI_HAZARD_EXPONENTIAL = 8 /* likewise */
} todai_hazard;

/* An exponential may grow by this many factors of e in a step. Each method's own estimate still
 * sees such growth, while it misses a force that was below round-off at its stages. */
#define TODAI_MOST_GROWTH 4.0

/* Fills in the hazard of each node, or 0, and returns their union. */
unsigned todai_find_hazards(const todai_formula *formula, uint8_t *hazards);

typedef struct todai_enclosure {
    const todai_formula *formula;
    const uint8_t *hazards;
    todai_reach *nodes;
    todai_reach variables[TODAI_VARIABLE_COUNT];
    int64_t site;
    bool from_anywhere; /* the step may start at any point of the ranges */
} todai_enclosure;

/* Encloses the nodes from `from` up to `to`, whose operands must have been enclosed. */
void todai_enclose(const todai_enclosure *work, int from, int to);

/* The same, but for the last of them. Returns whether the step meets the hazard of any. */
bool todai_meets_hazard(const todai_enclosure *work, int from, int to);

#endif
