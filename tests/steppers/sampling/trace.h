/* Keeps what an observer was shown, to compare runs. */
#ifndef TESTS_TRACE_H
#define TESTS_TRACE_H

#include "support/samples.h"

enum { MOST_TRACED = 400 };

/* The time of each sample, and q and p of site 1 there. */
typedef struct trace {
    size_t count;
    double time[MOST_TRACED], q[MOST_TRACED], p[MOST_TRACED];
} trace;

/* An observer's function, whose context is a trace. */
int trace_sample(const toda_lattice *lattice, void *context);

/* An event function: q of site 1. */
int first_displacement(const toda_lattice *lattice, double *value, void *context);

void assert_same_trace(const trace *one, const trace *other);

#endif
