/* Exact draws of one bond's strain, by rejection from a staircase above its Boltzmann weight. */
#ifndef TODAI_INITIAL_THERMAL_ENVELOPE_H
#define TODAI_INITIAL_THERMAL_ENVELOPE_H

#include "core/streams.h"
#include "initial/thermal/gibbs.h"

/* A well takes 40 to 80 cells. The rest are for second wells and long tails. */
enum { TODAI_ENVELOPE_CELLS = 400, TODAI_ENVELOPE_GUIDES = 256 };

/* The weight is exp(-cost), and in a cell it lies between sure * height and height. */
typedef struct todai_cell {
    double from, width, height, sure;
    double area; /* of this cell and those before it */
} todai_cell;

typedef struct todai_envelope {
    const todai_gibbs *gibbs;
    bool is_reused; /* for enough draws to repay finer cells */
    size_t bond;
    todai_bond parameters;
    double load;           /* the bond's energy is s V + load r */
    double lowest;         /* no energy is below this */
    double mean, variance; /* of the strain, to about a percent */
    int failure;           /* the first nonzero code from a user's potential */
    int count;
    todai_cell cells[TODAI_ENVELOPE_CELLS];
    short guides[TODAI_ENVELOPE_GUIDES]; /* the first cell that reaches each equal share of the area
                                          */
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

/* False if the weight has no finite integral, or the potential failed. */
bool todai_envelope_build(todai_envelope *envelope, size_t bond, double load);

/* The energy above the lowest, over the temperature; infinite for a broken bond. */
double todai_envelope_cost(todai_envelope *envelope, double r);

double todai_envelope_draw(todai_envelope *envelope, todai_dice *dice);

#endif
