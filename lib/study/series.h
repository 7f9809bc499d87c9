/* A list of observables, and the row that they make: the time, and then each one's values. */
#ifndef TODAI_STUDY_SERIES_H
#define TODAI_STUDY_SERIES_H

#include "measure/gauge.h"
#include "study/values.h"

/* One of the library's quantities, or else one that the program measures. */
typedef struct todai_observable {
    todai_gauge *gauge;
    const todai_user_quantity *user;
} todai_observable;

/* It lives as long as the settings. */
typedef struct todai_observables {
    size_t count;
    todai_observable *items;
    size_t values;     /* of them all */
    todai_range state; /* the sites of the item "state", if it is there */
    toda_view view;
} todai_observables;

toda_view todai_read_view(todai_settings *settings);

/* The name of a view's first (0) or second (1) variable. */
const char *todai_view_variable(toda_view view, int which);

/* Names such as "energy" and "modes:3". It reads "sites", "view" and "let" if they apply. */
todai_observables todai_read_observables(todai_settings *settings, const char *option,
                                         todai_words names, todai_probe at);

/* The one observable whose last value is a column such as "mode_3". */
todai_observables todai_read_column(todai_settings *settings, const char *option,
                                    const char *column, const toda_lattice *lattice);

/* Fails at once if the chain or the method cannot give one of them. It leaves the lattice without
 * a progress function. */
void todai_observables_check(todai_settings *settings, const todai_observables *list,
                             toda_lattice *lattice, const toda_stepper *stepper);

/* Writes the list's values. `own` has a gauge for each item, or is NULL for the list's own. */
toda_status todai_observables_read(const todai_observables *list, todai_gauge *const *own,
                                   todai_probe at, double *values, toda_error *error);

const char *todai_observable_name(todai_observable what);
size_t todai_observable_count(todai_observable what);
todai_need todai_observable_need(todai_observable what);

/* As in toda_column. */
const char *todai_observable_axis(todai_observable what);
toda_column todai_observable_column(todai_settings *settings, todai_observable what, size_t value);

#endif
