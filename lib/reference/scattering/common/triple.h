/* Triple-double numbers: the unevaluated sum of three doubles, good to about 47 digits.
 * expansion.h has their arithmetic. */
#ifndef TODAI_SCATTERING_TRIPLE_H
#define TODAI_SCATTERING_TRIPLE_H

/* The relative error of one operation, with a few units to spare. */
#define TRIPLE_EPSILON 1e-47

typedef struct triple {
    double limb[3]; /* Largest first. */
} triple;

typedef struct ctriple {
    triple re, im;
} ctriple;

#endif
