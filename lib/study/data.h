/* The initial data that the options describe, before anything is drawn. */
#ifndef TODAI_STUDY_DATA_H
#define TODAI_STUDY_DATA_H

#include <toda/csv.h>
#include <toda/initial.h>

#include "study/values.h"

typedef struct todai_data {
    /* Gives the data to a lattice at rest, on any thread; NULL if it stays at rest. */
    toda_status (*make)(const struct todai_data *data, toda_lattice *lattice, toda_error *error);
    const char *text;
    const toda_csv *table;
    const toda_soliton *solitons;
    size_t count; /* of the solitons, a mode's number or a polarity */
    bool is_formula, is_energy;
    double size; /* an amplitude, an energy, a modulus, a speed or a momentum */
    double phase, place, width, wavenumber;
} todai_data;

/* The names of built-in data, and a line about each; NULL past the last. */
const char *todai_data_choice(size_t index);
const char *todai_data_summary(size_t index);

/* Whether the option "data" names a table; or, if there is no such file, is a formula. */
bool todai_data_is_table(const todai_settings *settings);
bool todai_data_is_formula(const todai_settings *settings);

todai_data todai_read_data(todai_settings *settings, const toda_chain *chain);

#endif
