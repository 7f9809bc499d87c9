/* How to make any member's lattice: the chain, the data, and what is drawn. */
#ifndef TODAI_STUDY_RECIPE_H
#define TODAI_STUDY_RECIPE_H

#include "study/data.h"

typedef struct todai_recipe {
    toda_chain chain;
    todai_data data;
    toda_lattice *common; /* what each member starts as, or NULL if each is made anew */
    bool chains_differ;   /* whether each member's chain has draws of its own */

    const char *drawn_data; /* a formula that each member evaluates with its own seed; or NULL */
    bool is_thermal;
    const char *temperatures; /* as data for p, if they are a formula */
    toda_thermal thermal;
    todai_range modes; /* those that get random phases, if any */
    double energy;     /* that they share */
    bool is_spread;
    double q_spread, p_spread;
    double total_energy; /* NaN leaves it as it is */
    bool is_random;
    uint64_t seed; /* of member 0; each further member has the next */
} todai_recipe;

/* Fills a zeroed recipe. What the files have to say goes to `warnings`. */
void todai_recipe_read(todai_recipe *recipe, todai_settings *settings, toda_warnings *warnings);

/* The draws alone, for a recipe that gets its `common` from a checkpoint. */
void todai_recipe_read_draws(todai_recipe *recipe, todai_settings *settings);

void todai_recipe_free(todai_recipe *recipe);

/* Makes a member's lattice, and leaves `progress` on it. Any thread may call this. */
toda_status todai_recipe_make(const todai_recipe *recipe, uint64_t member,
                              toda_progress_fn progress, void *context, toda_lattice **lattice,
                              toda_error *error);

/* The one rule for seeds: that of member 0, from "seed" and "streams". Member i has this plus i. */
uint64_t todai_read_seed(todai_settings *settings);

toda_generator todai_read_generator(todai_settings *settings);

#endif
