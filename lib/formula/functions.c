/* The list of functions, compiled once for each instruction set. */
#include "formula/functions/asinh.h"
#include "formula/functions/atan.h"
#include "formula/functions/cos.h"
#include "formula/functions/cosh.h"
#include "formula/functions/erf.h"
#include "formula/functions/exp.h"
#include "formula/functions/expm1.h"
#include "formula/functions/exprem.h"
#include "formula/functions/floor.h"
#include "formula/functions/inverse_gap.h"
#include "formula/functions/lj_secant.h"
#include "formula/functions/log.h"
#include "formula/functions/log1p.h"
#include "formula/functions/sin.h"
#include "formula/functions/sinh.h"
#include "formula/functions/tanh.h"
#include "formula/functions/versin.h"

const todai_function *const KERNEL(functions)[] = {
    &sin_function,         &cos_function,       &versin_function,
    &atan_function,        &sinh_function,      &cosh_function,
    &tanh_function,        &asinh_function,     &exp_function,
    &expm1_function,       &exprem_function,    &log_function,
    &log1p_function,       &erf_function,       &floor_function,
    &inverse_gap_function, &lj_secant_function, NULL};

/* exp(y log x) loses about |y log x| units in the last place. It has no value for a negative x or
 * for 0^0, and those lanes are left to the C library. */
void KERNEL(raise)(double *x, int rows, const double *y, bool has_rows)
{
    for (int at = 0; at < rows * LANES; at += LANES) {
        double powers[LANES];
        vec power =
            LANES == 1
                ? splat(NAN)
                : vector_exp((has_rows ? load(y + at) : splat(*y)) * vector_log(load(x + at)));
        if (!all_below(power, INFINITY)) {
            store(powers, power);
            for (int i = 0; i < LANES; i++)
                powers[i] = isnan(powers[i]) ? pow(x[at + i], y[has_rows ? at + i : 0]) : powers[i];
            power = load(powers);
        }
        store(x + at, power);
    }
}
