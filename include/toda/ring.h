/** @file
 * The exact solution of the Toda chain with periodic or fixed ends.
 */
#ifndef TODA_RING_H
#define TODA_RING_H

#include <toda/lattice.h>

#endif
