/* Replacing a lattice's state or adding to it, all or nothing. */
#ifndef TODAI_INITIAL_PROFILE_H
#define TODAI_INITIAL_PROFILE_H

#include <toda/lattice.h>

/* Values for the sites [first, first + count), in one of the views. */
typedef struct todai_profile {
    toda_view view;
    int64_t first;
    size_t count;
    double *x, *y;
} todai_profile;

/* Works on a profile's x and y. */
typedef toda_status (*todai_fill_fn)(const todai_profile *profile, void *context,
                                     toda_error *error);

/* Puts the values that `fill` writes over zeros in place of the state, and sets the clock to
 * `time`. The infinite lattice gets the sites that `profile` names. A finite chain gets those of
 * its bonds and particles. */
toda_status todai_initial_replace(toda_lattice *lattice, todai_profile profile, todai_fill_fn fill,
                                  void *context, double time, toda_error *error);

/* Lets `add` change q and p: of the sites that `profile` names on the infinite lattice, and of all
 * the particles of a finite chain. */
toda_status todai_initial_add(toda_lattice *lattice, todai_profile profile, todai_fill_fn add,
                              void *context, toda_error *error);

#endif
