/* Tells whether a chain forgets its state within a run.
 *
 * What is measured may hide a slow motion: one site hardly shows a slow mode, and no time series
 * shows what is conserved. So a measurement also takes snapshots of a few energies of the whole
 * chain, which are slow if anything is. Each is a kinetic part A and a potential part B. In
 * equilibrium the two are independent, so A + B would vary as much as A - B does. A - B swings with
 * the phases whether or not the chain mixes, and thus tells how much A + B ought to change. */
#ifndef TODAI_MEASURE_MIXING_H
#define TODAI_MEASURE_MIXING_H

#include <stdbool.h>
#include <toda/stepper.h>

/* The numbers are those of checkpoints. */
enum {
    TODAI_WHOLE_ENERGY = 0,
    TODAI_ENERGY_PROFILE = 1, /* the longest wave in the energies of the sites */
    TODAI_FASTEST_MODES = 2,  /* the energy of the top of the band, which baths reach least */
    /* Its parts in the second and the third quarter of the chain. Disorder confines such modes, and
     * the fastest of all may lie beside a bath. */
    TODAI_CONFINED_MODES = 3,
    TODAI_LONGEST_WAVE = 5, /* the energy of the mode that collisions reach least */
    TODAI_WITNESSES = 6,
    TODAI_MOST_SNAPSHOTS = 256
};

typedef struct todai_witnesses {
    double kinetic[TODAI_WITNESSES], potential[TODAI_WITNESSES];
} todai_witnesses;

/* All zeros is a fresh one. */
typedef struct todai_mixing {
    uint64_t count;
    uint64_t spacing;   /* the fewest steps between two snapshots */
    uint64_t last_step; /* the lattice's count at the last one */
    todai_witnesses *snapshots;
} todai_mixing;

/* What a member's run says about its errors. */
typedef struct todai_mixing_verdict {
    bool is_slow;
    bool is_integrable;
    bool keeps_energy;
    double energy; /* that it keeps; otherwise 0 */
} todai_mixing_verdict;

/* Makes room for the snapshots. Returns false if memory runs out. */
bool todai_mixing_reserve(todai_mixing *mixing);

/* Takes a snapshot of `state`, unless the last is too recent. */
toda_status todai_mixing_look(todai_mixing *mixing, const toda_stepper *stepper,
                              const toda_lattice *state, toda_error *error);

/* A factor for the variances of a run whose chain remembers from one snapshot to the next. */
double todai_mixing_widening(const todai_mixing *mixing, const toda_stepper *stepper);

/* Only an average by site depends on how the energy lies along the chain. `precision` is the
 * relative error of the results, which tells whether one mode among N could matter. */
todai_mixing_verdict todai_mixing_judge(const todai_mixing *mixing, const toda_stepper *stepper,
                                        bool is_profile, double precision);

#endif
