/* The functions that formulas can call, beyond the operations of a tape. Each is a file in
 * functions/. One that can be spelled with others is a line in parse.c instead. */
#ifndef TODAI_FORMULA_FUNCTION_H
#define TODAI_FORMULA_FUNCTION_H

#include <stdbool.h>
#include <stddef.h>

#include "core/double_double.h"

/* The texts are formulas of the argument x and the function's value y.
 *
 * A function turns only at 0 or, if it takes an angle, at the multiples of a quarter turn. The
 * search for kinks bounds it by those points, and a Taylor step approaches 0 with care. */
typedef struct todai_function {
    const char *name;
    double (*value)(double x);
    /* To about 31 digits; where this is not finite, `value` counts. NULL if there is no derivative.
     */
    dd (*precise)(dd x);
    /* The same sooner, on rows whose low parts are `stride` further; or NULL. It may leave NaN. */
    void (*precise_row)(const double *x, double *y, ptrdiff_t stride, ptrdiff_t count);
    /* In place, on `rows` vectors of one instruction set. */
    void (*on_rows)(double *x, int rows);
    /* It also gives the Taylor recurrence. NULL if only numbers and n may be arguments. */
    const char *derivative;
    const char *log_derivative; /* y' / y, if that is simpler than the quotient; or NULL */
    const char *minus_one;      /* y - 1 without cancellation; or NULL */
    bool takes_angle;           /* its period is 2 pi */
} todai_function;

/* Each instruction set has the list, in one order, and a NULL ends it. */
extern const todai_function *const todai_functions_portable[];

static inline const todai_function *todai_function_at(size_t index)
{
    return todai_functions_portable[index];
}

#endif
