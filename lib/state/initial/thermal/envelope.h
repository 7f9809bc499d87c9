/* Exact draws of one bond's strain, by rejection from a staircase above its Boltzmann weight. */
#ifndef TODAI_INITIAL_THERMAL_ENVELOPE_H
#define TODAI_INITIAL_THERMAL_ENVELOPE_H

#include "core/streams.h"
#include "state/initial/thermal/survey.h"

/* A well takes 40 to 80 cells. The rest are for second wells and long tails. */
enum { TODAI_ENVELOPE_CELLS = 1000, TODAI_ENVELOPE_GUIDES = 256 };

/* The weight is exp(-cost), and in a cell it lies between sure * height and height. */
typedef struct todai_cell {
    double from, width, height, sure;
    double area; /* of this cell and those before it */
} todai_cell;

typedef struct todai_envelope {
    todai_gibbs *gibbs;
    size_t bond;
    double load; /* the bond's energy is s V + load r */
    double temperature;
    todai_bounds whole;
    double period;         /* if there is one, draws lie within half of it from 0 */
    double lowest;         /* no energy is below this */
    double mean, variance; /* of the strain, to about a percent */
    double compliance;     /* -d mean / d load */
    bool has_traps;        /* a high barrier parts wells that matter */
    bool is_fine;          /* with more cells, which repay many draws */
    int count;
    todai_cell *cells;
    /* The first cell that reaches each equal share of the area. */
    short guides[TODAI_ENVELOPE_GUIDES];
} todai_envelope;

/* Successive uniform numbers, from SplitMix64. */
typedef struct todai_dice {
    uint64_t state;
} todai_dice;

static inline todai_dice todai_dice_of(uint64_t seed)
{
    return (todai_dice){todai_random_bits(seed, TODAI_STREAM_MOVES, 0)};
}

static inline double todai_roll(todai_dice *dice)
{
    dice->state += UINT64_C(0x9e3779b97f4a7c15);
    return todai_random_unit(todai_random_mix(dice->state));
}

/* The envelope must have its `gibbs`, and room for TODAI_ENVELOPE_CELLS. False if the weight has no
 * finite integral, or the potential failed. */
bool todai_envelope_build(todai_envelope *envelope, size_t bond, double load, bool is_fine);

/* The energy above the lowest, over the temperature; infinite for a broken bond. */
double todai_envelope_cost(const todai_envelope *envelope, double r);

double todai_envelope_draw(const todai_envelope *envelope, todai_dice *dice);

#endif
