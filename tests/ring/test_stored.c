/* Every value of tests/data/rings. */
#include "ring/rings.h"

static void every_stored_value_is_within_the_estimate(void **unused)
{
    (void)unused;
    const char *const names[] = {"fpu-fixed31", "hot-ring32",    "kick-ring16",
                                 "mode-ring32", "zigzag-ring12", "warm-ring128"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(check_stored(names[i], 0, 1e9), 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_stored_value_is_within_the_estimate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
