#include <complex.h>

#include "support/chains.h"
#include "support/samples.h"

static const toda_chain OSCILLATOR = {
    .ends = TODA_ENDS_FREE, .particles = 1, .onsite_k2 = 1, .onsite_k4 = 1};

static toda_lattice *guess_of(toda_chain chain, const char *formula)
{
    toda_lattice *guess = chain_new(chain);
    assert_ok(toda_lattice_set_formula(guess, formula, 0, &error));
    return guess;
}

static toda_wave *orbit_of(toda_chain chain, const char *formula, double frequency)
{
    toda_lattice *guess = guess_of(chain, formula);
    toda_wave *orbit;
    if (has_lapack())
        assert_ok(toda_wave_new_orbit(&orbit, guess, frequency, &error));
    else
        assert_refused(toda_wave_new_orbit(&orbit, guess, frequency, &error),
                       TODA_ERROR_UNSUPPORTED, "LAPACK");
    toda_lattice_free(guess);
    if (!orbit)
        skip();
    return orbit;
}

/* At the amplitude 1, the period is 4 K(1/4) / sqrt(2). */
static double quartic_frequency(void)
{
    double a = 1, b = sqrt(0.75);
    for (int i = 0; i < 6; i++) {
        const double mean = (a + b) / 2;
        b = sqrt(a * b);
        a = mean;
    }
    return sqrt(2) * a;
}

static void the_quartic_oscillator_has_its_period(void **state)
{
    (void)state;
    const char *const guesses[] = {"q = 0.01", "q = 30", "q = 0.5; p = 1"};
    for (size_t i = 0; i < COUNT_OF(guesses); i++) {
        toda_wave *orbit = orbit_of(OSCILLATOR, guesses[i], quartic_frequency());
        assert_near(toda_wave_describe(orbit)->energy, 0.75, 1e-13);
        if (i < 2)
            assert_near(toda_wave_describe(orbit)->amplitude, 1, 1e-14);
        toda_wave_free(orbit);
    }
}

static void a_linear_mode_has_the_others_multipliers(void **state)
{
    (void)state;
    enum { N = 6 };
    const double frequency = 2 * sin(PI / (N + 1));
    toda_wave *orbit = orbit_of(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = N},
        "q = sin(2*pi*n/7)", frequency);
    double real[2 * N], imaginary[2 * N];
    assert_ok(toda_wave_multipliers(orbit, real, imaginary, &error));
    for (int k = -N; k <= N; k++) {
        const double angle = 2 * PI * 2 * sin(PI * k / (2 * N + 2)) / frequency;
        double nearest = 1;
        for (int i = 0; i < 2 * N; i++)
            nearest = fmin(nearest, hypot(real[i] - cos(angle), imaginary[i] - sin(angle)));
        assert_near(nearest, 0, 1e-9);
    }
    assert_int_equal(toda_wave_describe(orbit)->unstable, 0);
    toda_wave_free(orbit);
}

/* A wall that moves as sin(W t) gives q[n] = Im(exp(i W t) sin(k (N + 1 - n)) / sin(k (N + 1))). */
static void a_damped_linear_chain_answers_its_drive(void **state)
{
    (void)state;
    enum { N = 5 };
    const double damping = 0.2;
    const toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_FIXED,
                              .particles = N,
                              .damping = damping,
                              .drives = &(toda_drive){0, 1, 0.7, 0},
                              .drive_count = 1};
    toda_wave *orbit = orbit_of(chain, "q = 0", 0.7);
    toda_branch *branch;
    const toda_branch_options options = {.size = sizeof options, .to = 0.9, .step = 0.3};
    assert_ok(toda_branch_new(&branch, orbit, &options, &error));
    double w = 0;
    while (orbit) {
        w = toda_wave_describe(orbit)->frequency;
        const double complex k = cacos(1 - (w * w - I * damping * w) / 2);
        double q[N], p[N];
        assert_ok(toda_lattice_get(toda_wave_lattice(orbit), TODA_VIEW_QP, 1, N, q, p, &error));
        for (int i = 0; i < N; i++) {
            const double complex response = csin(k * (N - i)) / csin(k * (N + 1));
            assert_near(q[i], cimag(response), 1e-13);
            assert_near(p[i], w * creal(response), 1e-13);
        }
        assert_near(toda_wave_describe(orbit)->radius, exp(-PI * damping / w), 1e-9);
        toda_wave_free(orbit);
        assert_ok(toda_branch_next(branch, &orbit, &error));
    }
    assert_true(w == 0.9);
    toda_branch_free(branch);
}

/* For a weak force F, Duffing's amplitude has ((1 - W^2 + 3 A^2 / 4)^2 + (g W)^2) A^2 = F^2. Its
 * folds are where the discriminant of this cubic in A^2 vanishes. */
static double discriminant(double w, double damping, double force)
{
    const double detuning = 1 - w * w, a = 9.0 / 16, b = 1.5 * detuning;
    const double c = detuning * detuning + damping * damping * w * w, d = -force * force;
    return 18 * a * b * c * d - 4 * b * b * b * d + b * b * c * c - 4 * a * c * c * c -
           27 * a * a * d * d;
}

static void duffing_folds_twice(void **state)
{
    (void)state;
    toda_chain chain = OSCILLATOR;
    chain.damping = 0.01;
    chain.drives = &(toda_drive){1, 0.003, 0.99, 0};
    chain.drive_count = 1;
    toda_wave *orbit = orbit_of(chain, "q = 0", 0.99);
    toda_branch *branch;
    const toda_branch_options options = {.size = sizeof options, .to = 1.05, .step = 0.2};
    assert_ok(toda_branch_new(&branch, orbit, &options, &error));
    int folds = 0, changes = 0;
    while (orbit) {
        const toda_wave_summary *s = toda_wave_describe(orbit);
        if (s->marks & TODA_MARK_FOLD) {
            folds++;
            assert_true(discriminant(s->frequency - 2e-4, 0.01, 0.003) *
                            discriminant(s->frequency + 2e-4, 0.01, 0.003) <
                        0);
            assert_near(s->radius, 1, 1e-5);
        } else {
            assert_int_equal(s->unstable, folds == 1);
        }
        changes += (s->marks & TODA_MARK_STABILITY) != 0;
        assert_false(s->marks & TODA_MARK_BRANCHING);
        toda_wave_free(orbit);
        assert_ok(toda_branch_next(branch, &orbit, &error));
    }
    assert_true(folds == 2 && changes == 2);
    toda_branch_free(branch);
}

/* Two coupled oscillators that swing apart have a pitchfork, and end in rest at W^2 = 1.2. */
static void meetings_and_rest_are_reported(void **state)
{
    (void)state;
    toda_chain chain = OSCILLATOR;
    chain.particles = 2;
    chain.potential_formula = "0.1*r^2/2";
    toda_wave *orbit = orbit_of(chain, "q = (-1)^n", 1.3);
    toda_branch *branch;
    const toda_branch_options options = {.size = sizeof options, .to = 0.8, .step = 0.2};
    assert_ok(toda_branch_new(&branch, orbit, &options, &error));
    int meetings = 0;
    toda_error end = {0};
    while (orbit) {
        double q[2];
        assert_ok(toda_lattice_get(toda_wave_lattice(orbit), TODA_VIEW_QP, 1, 2, q, NULL, &error));
        assert_near(q[0], -q[1], 1e-8);
        meetings += (toda_wave_describe(orbit)->marks & TODA_MARK_BRANCHING) != 0;
        toda_wave_free(orbit);
        toda_branch_next(branch, &orbit, &end);
    }
    assert_int_equal(meetings, 1);
    check_status(end.status, TODA_ERROR_ACCURACY, &end, "state of rest, near 1.0954", __FILE__,
                 __LINE__);
    toda_branch_free(branch);
}

static void another_method_stays_within_the_estimate(void **state)
{
    (void)state;
    const toda_chain ring = {
        .potential = TODA_POTENTIAL_BETA, .beta = 1, .ends = TODA_ENDS_PERIODIC, .particles = 16};
    const toda_chain beads = {.potential = TODA_POTENTIAL_HERTZ,
                              .overlap = 1,
                              .ends = TODA_ENDS_FREE,
                              .particles = 3,
                              .masses = (double[]){20, 5, 30}};
    const struct {
        toda_chain chain;
        const char *guess;
        double frequency;
        size_t unstable;
    } cases[] = {{ring, "q = (-1)^n*sech(n - 8.5)", 2.5, 0},
                 {ring, "q = (-1)^n*sech(n - 8)", 2.5, 1},
                 {beads, "q = 0.3*(n - 1)*(3 - n) - 0.03", 0.805, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_wave *orbit = orbit_of(cases[i].chain, cases[i].guess, cases[i].frequency);
        assert_int_equal(toda_wave_describe(orbit)->unstable, cases[i].unstable);
        const toda_reference_options options = {.size = sizeof options, .wave = orbit};
        toda_reference *reference;
        assert_ok(toda_reference_new(&reference, toda_wave_lattice(orbit), 300, &options, &error));
        const toda_stepper_options careful = {.size = sizeof careful, .compensated = 1};
        toda_score score = {.size = sizeof score};
        assert_ok(toda_reference_run(reference, method_named("sofroniou10"), 0.02, &careful, NULL,
                                     &score, &error));
        assert_true(score.cells[1].unresolved);
        assert_true((score.cells[1].uncertainty > 1e-7) == (cases[i].unstable > 0));
        toda_reference_free(reference);
        toda_wave_free(orbit);
    }
}

/* The first guess is far too large. The second must not be scaled, as it lies in a well. */
static void a_rough_guess_keeps_its_shape(void **state)
{
    (void)state;
    const toda_chain wells = {.potential_formula = "0.025*r^2",
                              .onsite_formula = "(q^2 - 1)^2/8",
                              .ends = TODA_ENDS_FREE,
                              .particles = 15};
    toda_wave *orbits[2] = {
        orbit_of((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 8}, "q = sin(pi*n/9)", 0.35),
        orbit_of(wells, "q = 1 + 0.3*exp(-4*(n - 8)^2)", 0.9)};
    for (size_t i = 0; i < 2; i++) {
        const toda_lattice *start = toda_wave_lattice(orbits[i]);
        double q[8];
        assert_ok(toda_lattice_get(start, TODA_VIEW_QP, 1, 8, q, NULL, &error));
        assert_true(i ? fabs(q[0] - 1) < 1e-3 : q[0] > 0 && q[7] > 0);
        assert_int_equal(toda_warnings_count(toda_lattice_warnings(start)), 0);
        toda_wave_free(orbits[i]);
    }
}

static void what_has_no_orbit_is_refused(void **state)
{
    (void)state;
    if (!has_lapack())
        skip();
    toda_chain damped = OSCILLATOR, driven = OSCILLATOR, parametric = OSCILLATOR;
    damped.damping = parametric.damping = 0.1;
    driven.force_formula = "sin(2*t)";
    parametric.onsite_formula = "0.01*cos(3*t)*q^2";
    const struct {
        toda_chain chain;
        const char *guess, *words;
        double frequency;
        toda_status status;
    } cases[] = {{OSCILLATOR, "q = 0", "state of rest", 2, TODA_ERROR_ARGUMENT},
                 {OSCILLATOR, "q = 0.1", "no orbit", 0.9, TODA_ERROR_ACCURACY},
                 {OSCILLATOR, "q = 1", "frequency", NAN, TODA_ERROR_ARGUMENT},
                 {damped, "q = 1", "needs a drive", 2, TODA_ERROR_UNSUPPORTED},
                 {driven, "q = 1", "does not repeat", 1.9, TODA_ERROR_ARGUMENT},
                 {parametric, "q = 0.1", "state of rest", 3, TODA_ERROR_ACCURACY}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *guess = guess_of(cases[i].chain, cases[i].guess);
        toda_wave *orbit;
        assert_refused(toda_wave_new_orbit(&orbit, guess, cases[i].frequency, &error),
                       cases[i].status, cases[i].words);
        assert_null(orbit);
        toda_lattice_free(guess);
    }
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    toda_wave *first = orbit_of(OSCILLATOR, "q = 1", quartic_frequency());
    const toda_branch_options options = {.size = sizeof options, .to = 2};
    toda_status status = TODA_ERROR_MEMORY;
    for (long count = 0; status == TODA_ERROR_MEMORY; count++) {
        toda_wave *orbit;
        toda_branch *branch = NULL;
        fail_allocation_after(count);
        status = toda_wave_new_orbit(&orbit, toda_wave_lattice(first), quartic_frequency(), NULL);
        if (status == TODA_OK)
            status = toda_branch_new(&branch, orbit, &options, NULL);
        fail_allocation_after(-1);
        toda_branch_free(branch);
        toda_wave_free(orbit);
    }
    assert_int_equal(status, TODA_OK);
    toda_wave_free(first);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_quartic_oscillator_has_its_period),
                                       cmocka_unit_test(a_linear_mode_has_the_others_multipliers),
                                       cmocka_unit_test(a_damped_linear_chain_answers_its_drive),
                                       cmocka_unit_test(duffing_folds_twice),
                                       cmocka_unit_test(meetings_and_rest_are_reported),
                                       cmocka_unit_test(another_method_stays_within_the_estimate),
                                       cmocka_unit_test(a_rough_guess_keeps_its_shape),
                                       cmocka_unit_test(what_has_no_orbit_is_refused),
                                       cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
