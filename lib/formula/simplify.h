#ifndef TODAI_FORMULA_SIMPLIFY_H
#define TODAI_FORMULA_SIMPLIFY_H

#include "formula/tape.h"

/* The same function of the state, in few operations: like terms and like factors are joined, sums
 * take Horner's form, and whole and half powers become products and roots. A product of sums is
 * never multiplied out, since that could cancel. What does not depend on the state keeps the order
 * in which it was written. */
todai_ref todai_simplify(todai_tape *tape, todai_ref root);

#endif
