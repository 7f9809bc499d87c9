/** @file
 * NumPy's .npy files.
 */
#ifndef TODA_NPY_H
#define TODA_NPY_H

#include <toda/lattice.h>

#endif
