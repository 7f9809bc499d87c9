/* How the error of one run grows with time. */
#ifndef TOOLS_GROWTH_H
#define TOOLS_GROWTH_H

#include "bench/sweep.h"

/* The times at which to score a run: those asked for, or if that is one, its halves too. */
number_list growth_times(number_list asked);

/* The same times as an observer takes them, for the caller to free. */
double *growth_rising_times(number_list times);

/* The power of t that fits the error of a in one region of the list, at the times of the run that
 * `key` names. NaN if too few of them say anything. */
double growth_power(const sweep *grid, run_key key, size_t region);

#endif
