#ifndef TODAI_FORMULA_DERIVATIVE_H
#define TODAI_FORMULA_DERIVATIVE_H

#include "formula/tape.h"

/* A jump counts for nothing. At a kink this is the derivative on one side. */
todai_ref todai_derivative(todai_tape *tape, todai_ref root, todai_variable variable);

#endif
