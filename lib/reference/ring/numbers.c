#include "reference/ring/numbers.h"

#include <math.h>

#include "core/memory.h"

static void init_zero(mpfr_ptr x, long bits, void *digits)
{
    mpfr_custom_init(digits, bits);
    (mpfr_custom_init_set)(x, MPFR_ZERO_KIND, 0, bits, digits);
}

mpfr_ptr todai_numbers_new(size_t count, long bits)
{
    const size_t bytes = mpfr_custom_get_size(bits);
    mpfr_ptr numbers = todai_allocate(count, sizeof *numbers + bytes);
    for (size_t i = 0; numbers && i < count; i++)
        init_zero(numbers + i, bits, (char *)(numbers + count) + i * bytes);
    return numbers;
}

mpfr_ptr todai_local_init(todai_local *local, long bits)
{
    init_zero(local->value, bits, local->digits);
    return local->value;
}

todai_mpfr_state todai_mpfr_enter(void)
{
    const todai_mpfr_state state = {mpfr_get_emin(), mpfr_get_emax(), mpfr_flags_save()};
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    return state;
}

void todai_mpfr_leave(todai_mpfr_state state)
{
    mpfr_set_emin(state.least_exponent);
    mpfr_set_emax(state.greatest_exponent);
    mpfr_flags_restore(state.flags, MPFR_FLAGS_ALL);
}

/* Sums the series at x / 2^k, and doubles k times by expm1(2y) = expm1(y) (2 + expm1(y)). */
void todai_big_expm1(mpfr_ptr result, mpfr_srcptr x)
{
    enum { SMALL = 8, HUGE_SIZE = 40 }; /* the series gains SMALL bits a term or more */
    if (!mpfr_regular_p(x) || big_size(x) > HUGE_SIZE) {
        big_set_double(result, expm1(big_double(x)));
        return;
    }
    mpfr_ptr y = TODAI_LOCAL(result), term = TODAI_LOCAL(result);
    const long doublings = (long)larger_size(big_size(x) + SMALL, 0);
    big_scale(y, x, -doublings);
    big_set(term, y);
    big_set(result, y);
    for (unsigned long k = 2; big_size(term) > big_size(y) - mpfr_get_prec(y); k++) {
        big_multiply(term, term, y);
        mpfr_div_ui(term, term, k, MPFR_RNDN);
        big_add(result, result, term);
    }
    for (long k = 0; k < doublings; k++) {
        big_add_double(term, result, 2);
        big_multiply(result, result, term);
    }
}

void todai_big_exp(mpfr_ptr result, mpfr_srcptr x)
{
    const int is_negative = mpfr_signbit(x);
    (mpfr_abs)(result, x, MPFR_RNDN);
    todai_big_expm1(result, result);
    big_add_double(result, result, 1);
    if (is_negative)
        mpfr_ui_div(result, 1, result, MPFR_RNDN);
}

/* Halley's iteration, y += 2 (x - exp y) / (x + exp y), triples the digits each time. */
void todai_big_log(mpfr_ptr result, mpfr_srcptr x)
{
    enum { FIRST_BITS = 32 }; /* right in the first guess, for any |log x| below 1e6 */
    mpfr_ptr y = TODAI_LOCAL(result), power = TODAI_LOCAL(result), step = TODAI_LOCAL(result);
    long exponent = 0;
    const double fraction = mpfr_get_d_2exp(&exponent, x, MPFR_RNDN);
    big_set_double(y, log(2 * fraction) + (double)(exponent - 1) * log(2));
    for (long bits = FIRST_BITS; bits < mpfr_get_prec(y); bits *= 3) {
        todai_big_exp(power, y);
        big_subtract(step, x, power);
        big_add(power, x, power);
        big_divide(step, step, power);
        big_scale(step, step, 1);
        big_add(y, y, step);
    }
    big_set(result, y);
}
