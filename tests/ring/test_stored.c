/* Every value of tests/data/rings, and a long ring. */
#include "ring/rings.h"

static void every_stored_value_is_within_the_estimate(void **unused)
{
    (void)unused;
    const char *const names[] = {"fpu-fixed31", "hot-ring32",    "kick-ring16",
                                 "mode-ring32", "zigzag-ring12", "warm-ring128"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(check_stored(names[i], 0, 1e9), 5);
}

static void a_hot_ring_of_512_agrees_with_extended(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    toda_lattice *lattice = ring_of(512);
    randomise(lattice, 1.5, &seed);
    const state ours = solved(lattice, 1, TODA_VIEW_STRAIN);
    const state theirs = integrated(lattice, 1, TODA_VIEW_STRAIN);
    assert_near(distance(&ours, &theirs), 0, 5e-16);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_stored_value_is_within_the_estimate),
                                       cmocka_unit_test(a_hot_ring_of_512_agrees_with_extended)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
