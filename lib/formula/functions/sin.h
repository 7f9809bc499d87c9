#ifndef TODAI_FORMULA_FUNCTIONS_SIN_H
#define TODAI_FORMULA_FUNCTIONS_SIN_H

#include "formula/vector_function.h"
#include "kernels/sine.h"

INLINE vec vector_sin(vec x)
{
    return sine_of(x);
}

DEFINE_ROWS(sin, sin)

static const todai_function sin_function = {
    .name = "sin", .value = sin, .on_rows = sin_rows, .derivative = "cos(x)", .takes_angle = true};

#endif
