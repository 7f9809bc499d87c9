/* The exponential and the logarithm in double-double. */
#ifndef TODAI_CORE_EXPONENTIAL_H
#define TODAI_CORE_EXPONENTIAL_H

#include "core/double_double.h"

/* Both have a relative error of about 1e-31 max(1, |x|), for x up to 680. Below x = -670 the
 * exponential fades through the subnormal numbers to 0. */
dd todai_dd_exp(dd x);
dd todai_dd_expm1(dd x);

/* For x from 1e-290 to 1e290, with an absolute error of about 1e-31 max(1, |log x|). */
dd todai_dd_log(dd x);

#endif
