/* Sines and cosines on vectors, to within 4e-16 for angles up to 1e15. */
#ifndef TODAI_KERNELS_SINE_H
#define TODAI_KERNELS_SINE_H

#include "kernels/vector.h"

/* pi, as a sum of two numbers. */
#define PI_HIGH 0x1.921fb54442d18p+1
#define PI_LOW 0x1.1a62633145c07p-53

/* For |s| up to pi / 2, by Taylor's series, whose next term is 1e-18. */
INLINE vec small_sine_of(vec s)
{
    static const double factorials[] = {-6.,
                                        120.,
                                        -5040.,
                                        362880.,
                                        -39916800.,
                                        6227020800.,
                                        -1307674368000.,
                                        355687428096000.,
                                        -121645100408832000.,
                                        51090942171709440000.};
    const vec square = s * s, fourth = square * square;
    vec even = splat(1 / factorials[8]), odd = splat(1 / factorials[9]);
    UNROLLED
    for (int k = 6; k >= 0; k -= 2) {
        even = madd(fourth, even, splat(1 / factorials[k]));
        odd = madd(fourth, odd, splat(1 / factorials[k + 1]));
    }
    return madd(s * square, madd(square, odd, even), s);
}

#if defined(TODAI_SET_PORTABLE)

/* Taking whole turns off an angle needs a fused multiply-add. */
#define sine_of sin
#define cosine_of cos

#else

/* sin(angle + shift pi). With angle + shift pi = k pi + s, that is sin(s) for an even k. */
INLINE vec shifted_sine_of(vec angle, double shift)
{
    const vec rounder = splat(0x1.8p52);
    const vec rounded = madd(angle, splat(1 / PI_HIGH), splat(shift)) + rounder;
    const vec turns = (rounder - rounded) + splat(shift);
    const vec s = madd(turns, splat(PI_LOW), madd(turns, splat(PI_HIGH), angle));
    return as_vec(as_words(small_sine_of(s)) ^ as_words(rounded) << 63);
}

#define sine_of(angle) shifted_sine_of(angle, 0)
#define cosine_of(angle) shifted_sine_of(angle, 0.5)

#endif

#endif
