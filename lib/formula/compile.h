#ifndef TODAI_FORMULA_COMPILE_H
#define TODAI_FORMULA_COMPILE_H

#include "formula/formula.h"

/* Writes the program of a formula whose nodes are in place. While `instructions` is NULL it only
 * counts them. `scratch` has two numbers for each node. Returns false if the machine has too few
 * arrays or temporaries. */
bool todai_compile(todai_formula *formula, int16_t *scratch);

#endif
