/* Runs that measure, and their results as arrays. */
#ifndef TESTS_MEASURED_H
#define TESTS_MEASURED_H

#include "checkpoint/runs.h"
#include "support/samples.h"

enum { MOST_COLUMNS = 80 };

typedef struct reading {
    size_t columns;
    int64_t index[MOST_COLUMNS];
    double mean[MOST_COLUMNS], error[MOST_COLUMNS];
    int too_short[MOST_COLUMNS];
} reading;

/* At rest. These two fill in the structs' sizes. */
run new_run(toda_chain chain, const char *method, toda_stepper_options options);
void measure(toda_stepper *stepper, toda_measurement plan);

toda_statistics *new_table(void);
reading read_row(const toda_statistics *table, size_t row);
reading read_measurement(const toda_stepper *stepper, size_t index, size_t row);

void assert_same_reading(reading one, reading other);

/* Mean 0 and variance 1. */
double random_normal(uint64_t *seed);

#endif
