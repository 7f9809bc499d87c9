/* The values that the option "scan" lists, and the options of each case. */
#ifndef TODAI_STUDY_GRID_H
#define TODAI_STUDY_GRID_H

#include "study/values.h"

typedef struct todai_scanned {
    const char *name;
    size_t option; /* TODAI_NO_OPTION for a name of "let" */
    todai_words texts;
    double *values;
    size_t stride; /* the cases from one of its values to the next */
} todai_scanned;

/* It lives as long as the settings. The first of its axes changes most slowly. */
typedef struct todai_grid {
    size_t count;
    todai_scanned *axes;
    size_t cases;
} todai_grid;

todai_grid todai_read_grid(todai_settings *settings);

double todai_grid_value(const todai_grid *grid, size_t axis, size_t index);

/* Gives a copy of the settings the values of case `index`. */
void todai_grid_apply(const todai_grid *grid, size_t index, todai_settings *settings);

/* Such as "beta=1, particles=32: ". */
typedef struct todai_label {
    char text[TODA_MESSAGE_SIZE / 4];
} todai_label;
todai_label todai_grid_label(const todai_grid *grid, size_t index);

#endif
