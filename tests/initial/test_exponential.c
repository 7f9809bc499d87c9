#include "core/exponential.h"
#include "support/testing.h"

static void assert_dd(dd actual, dd expected, double tolerance)
{
    assert_near(dd_subtract(actual, expected).hi, 0, tolerance * fabs(expected.hi));
}

/* The expected values are from Python's decimal module at 60 digits. */
static void matches_known_values(void **state)
{
    (void)state;
    assert_dd(todai_dd_exp(dd_of(1)), (dd){2.718281828459045, 1.4456468917292502e-16}, 1e-31);
    assert_dd(todai_dd_exp(dd_of(-300.5)), (dd){3.1225412772322846e-131, 2.3777947889417906e-147},
              3e-29);
    assert_dd(todai_dd_expm1(dd_of(1e-09)), (dd){1.0000000005000001e-09, -7.443897403844588e-26},
              1e-31);
    assert_dd(todai_dd_expm1(dd_of(-0.34)), (dd){-0.2882296772373903, -1.074958450001746e-17},
              1e-31);
    assert_dd(todai_dd_expm1(dd_of(2.5)), (dd){11.182493960703473, 2.0334002173348147e-16}, 3e-31);
    assert_dd(todai_dd_log(dd_of(10)), (dd){2.302585092994046, -2.1707562233822494e-16}, 1e-31);
    assert_true(todai_dd_exp(dd_of(-1e9)).hi == 0);
}

static void logarithm_undoes_exponential(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 1000; trial++) {
        const dd x = dd_two_sum(random_between(&seed, -600, 600), random_between(&seed, 0, 1));
        assert_near(dd_subtract(todai_dd_log(todai_dd_exp(x)), x).hi, 0, 1e-31 * (1 + fabs(x.hi)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_known_values),
        cmocka_unit_test(logarithm_undoes_exponential),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
