/* Compensated sums, double-double arithmetic and the checks for NaN all need IEEE arithmetic. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "libtoda gives wrong results with -ffast-math, -Ofast or their parts; remove them"
#endif
