#include "ring/rings.h"

/* The header's formula, from mpmath's elliptic functions in 40 digits. */
static void the_strains_are_todas(void **unused)
{
    (void)unused;
    const struct {
        size_t particles, mode;
        double modulus, time;
        size_t site;
        double strain;
    } cases[] = {{8, 1, 0.9, 0, 1, -0.0799138513355994539},
                 {8, 3, 0.999, 2.5, 5, 2.17695432685903037},
                 {5, 4, 1e-4, -7, 2, -1.45670576880103244e-9},
                 {12, 1, 1 - 0x1p-40, 1, 3, 1.18634500923941056},
                 /* The phase must keep its digits, whatever the width of long double. */
                 {8, 1, 0.9, 1e12, 2, 0.0644574148329025287},
                 {7, 3, 0.999999, -3e13, 2, 0.96361439173876579},
                 {64, 1, 0.01, 1e14, 2, -1.07981011393614799e-7}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice = ring_of(cases[i].particles);
        assert_ok(toda_lattice_set_cnoidal(lattice, cases[i].mode, cases[i].modulus, cases[i].time,
                                           &error));
        assert_true(toda_lattice_time(lattice) == cases[i].time);
        assert_near(state_of(lattice, TODA_VIEW_STRAIN).x[cases[i].site] / cases[i].strain, 1,
                    2e-15);
        toda_lattice_free(lattice);
    }
}

static void the_wave_solves_a_scaled_chain(void **unused)
{
    (void)unused;
    const double masses[] = {3, 3, 3, 3, 3, 3, 3};
    toda_lattice *lattice = chain_new((toda_chain){
        .ends = TODA_ENDS_PERIODIC, .particles = 7, .stiffness = 2, .decay = -2, .masses = masses});
    for (size_t mode = 1; mode < 7; mode += 2) {
        assert_ok(toda_lattice_set_cnoidal(lattice, mode, 0.95, -1, &error));
        const state stepped = integrated(lattice, 4, TODA_VIEW_STRAIN);
        assert_ok(toda_lattice_set_cnoidal(lattice, mode, 0.95, 3, &error));
        const state closed = state_of(lattice, TODA_VIEW_STRAIN);
        assert_near(distance(&stepped, &closed), 0, 1e-15);
    }
    toda_lattice_free(lattice);
}

static void what_has_no_wave_is_refused(void **unused)
{
    (void)unused;
    toda_lattice *ring = ring_of(4);
    toda_lattice *walled = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 4});
    toda_lattice *beta = chain_new((toda_chain){
        .potential = TODA_POTENTIAL_BETA, .ends = TODA_ENDS_PERIODIC, .particles = 4, .beta = 1});
    assert_refused(toda_lattice_set_cnoidal(ring, 4, 0.5, 0, &error), TODA_ERROR_ARGUMENT, "mode");
    assert_refused(toda_lattice_set_cnoidal(ring, 0, 0.5, 0, &error), TODA_ERROR_ARGUMENT, "mode");
    assert_refused(toda_lattice_set_cnoidal(ring, 1, 1, 0, &error), TODA_ERROR_ARGUMENT, "modulus");
    assert_refused(toda_lattice_set_cnoidal(ring, 1, 0.5, NAN, &error), TODA_ERROR_ARGUMENT,
                   "time");
    assert_refused(toda_lattice_set_cnoidal(walled, 1, 0.5, 0, &error), TODA_ERROR_UNSUPPORTED,
                   "periodic");
    assert_refused(toda_lattice_set_cnoidal(beta, 1, 0.5, 0, &error), TODA_ERROR_UNSUPPORTED,
                   "harmonic");
    toda_lattice_free(ring);
    toda_lattice_free(walled);
    toda_lattice_free(beta);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_strains_are_todas),
                                       cmocka_unit_test(the_wave_solves_a_scaled_chain),
                                       cmocka_unit_test(what_has_no_wave_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
