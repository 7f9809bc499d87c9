#ifndef TODAI_BENCHMARK_NORM_H
#define TODAI_BENCHMARK_NORM_H

#include <stddef.h>

/* The sorted norm of `total` entries: the `count` in `x`, which is overwritten, and zeros. */
double todai_sorted_norm(double *x, size_t count, size_t total, double fraction);

#endif
