/* MPFR's numbers, used so that MPFR and GMP never allocate.
 *
 * GMP aborts when memory runs out, and its allocator belongs to the whole process. So the digits
 * live in our own memory, and we call only the basic operations, whose scratch space is on the
 * stack. MPFR's exp and log allocate and fill caches, which is why this file has its own. */
#ifndef TODAI_RING_NUMBERS_H
#define TODAI_RING_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

#include <mpfr.h>

/* From 32 words of 64 bits on, MPFR divides with GMP's integers, which allocate. */
enum { TODAI_MOST_BITS = 31 * 64 - 1 };

/* An array of zeros, for todai_free(); NULL on failure. */
mpfr_ptr todai_numbers_new(size_t count, long bits);

/* A single number on the stack. */
typedef struct todai_local {
    mpfr_t value;
    mp_limb_t digits[TODAI_MOST_BITS / GMP_NUMB_BITS + 1];
} todai_local;

mpfr_ptr todai_local_init(todai_local *local, long bits);

/* A zero as precise as `model`, which lives until the end of the enclosing block. */
#define TODAI_LOCAL(model) todai_local_init(&(todai_local){.digits = {0}}, mpfr_get_prec(model))

/* The state that MPFR keeps for each thread. */
typedef struct todai_mpfr_state {
    mpfr_exp_t least_exponent, greatest_exponent;
    mpfr_flags_t flags;
} todai_mpfr_state;

/* Widens this thread's exponent range, and returns the state to put back afterwards. */
todai_mpfr_state todai_mpfr_enter(void);
void todai_mpfr_leave(todai_mpfr_state state);

/* exp(x) - 1, exp(x) and log(x), to a few units in the last place, or of 1 for a logarithm near 0.
 * The result may be the argument. */
void todai_big_expm1(mpfr_ptr result, mpfr_srcptr x);
void todai_big_exp(mpfr_ptr result, mpfr_srcptr x);
void todai_big_log(mpfr_ptr result, mpfr_srcptr x);

/* Stands for log2(0): below any exponent, and safe to add to a few others. */
#define TODAI_NO_SIZE (-(INT64_C(1) << 40))

/* log2|x|, rounded up. */
static inline int64_t big_size(mpfr_srcptr x)
{
    return mpfr_regular_p(x) ? mpfr_get_exp(x) : TODAI_NO_SIZE;
}

static inline int64_t larger_size(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline double big_double(mpfr_srcptr x)
{
    return mpfr_get_d(x, MPFR_RNDN);
}

static inline void big_set(mpfr_ptr result, mpfr_srcptr x)
{
    (mpfr_set)(result, x, MPFR_RNDN);
}

static inline void big_set_double(mpfr_ptr result, double x)
{
    mpfr_set_d(result, x, MPFR_RNDN);
}

static inline void big_add(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b)
{
    mpfr_add(result, a, b, MPFR_RNDN);
}

static inline void big_subtract(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b)
{
    mpfr_sub(result, a, b, MPFR_RNDN);
}

static inline void big_multiply(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b)
{
    mpfr_mul(result, a, b, MPFR_RNDN);
}

static inline void big_divide(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b)
{
    mpfr_div(result, a, b, MPFR_RNDN);
}

static inline void big_add_double(mpfr_ptr result, mpfr_srcptr a, double b)
{
    mpfr_add_d(result, a, b, MPFR_RNDN);
}

static inline void big_multiply_double(mpfr_ptr result, mpfr_srcptr a, double b)
{
    mpfr_mul_d(result, a, b, MPFR_RNDN);
}

static inline void big_divide_double(mpfr_ptr result, mpfr_srcptr a, double b)
{
    mpfr_div_d(result, a, b, MPFR_RNDN);
}

/* x 2^power */
static inline void big_scale(mpfr_ptr result, mpfr_srcptr x, long power)
{
    mpfr_mul_2si(result, x, power, MPFR_RNDN);
}

#endif
