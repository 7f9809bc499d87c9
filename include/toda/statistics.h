/** @file
 * Averages over time and over members, and correlations.
 */
#ifndef TODA_STATISTICS_H
#define TODA_STATISTICS_H

#include <toda/lattice.h>

#endif
