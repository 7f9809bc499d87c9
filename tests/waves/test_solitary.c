#include "support/chains.h"
#include "support/samples.h"

static toda_wave *wave_of(toda_chain chain, double speed, double position, toda_polarity polarity)
{
    toda_lattice *lattice = chain_new(chain);
    toda_wave *wave;
    assert_ok(toda_wave_new_solitary(&wave, lattice, speed, position, polarity, &error));
    toda_lattice_free(lattice);
    return wave;
}

static void toda_has_its_closed_form(void **state)
{
    (void)state;
    const double kappas[] = {0.1, 0.4, 1, 3, 8};
    for (size_t i = 0; i < 2 * COUNT_OF(kappas); i++) {
        const double kappa = kappas[i / 2], speed = sinh(kappa) / kappa * (i % 2 ? -1 : 1);
        toda_wave *wave =
            wave_of(i % 2 ? (toda_chain){.potential_formula = "exp(-r) + r"} : (toda_chain){0},
                    speed, 3.25, TODA_POLARITY_AUTO);
        const toda_wave_summary *summary = toda_wave_describe(wave);
        const double size = fmax(-summary->amplitude, 2 * sinh(kappa) * tanh(kappa / 2));
        assert_true(summary->estimate < (i % 2 || i == 0 ? 1e-11 : 1e-13) * 2 * size);
        assert_int_equal(summary->unstable, 0);
        for (int64_t n = -400; n < 400; n++) {
            const double x = kappa * ((double)n - 3.25);
            double r, p;
            assert_ok(
                toda_lattice_get(toda_wave_lattice(wave), TODA_VIEW_STRAIN, n, 1, &r, &p, &error));
            assert_near(r, -log1p(pow(sinh(kappa) / cosh(x), 2)), summary->estimate);
            assert_near(p, copysign(sinh(kappa), speed) * sinh(kappa) / cosh(x) / cosh(x - kappa),
                        summary->estimate);
        }
        toda_wave_free(wave);
    }
}

static void a_stepper_carries_the_wave(void **state)
{
    (void)state;
    double masses[200], springs[200];
    for (size_t i = 0; i < COUNT_OF(masses); i++)
        masses[i] = 2, springs[i] = 3;
    const toda_chain both = {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 1, .beta = 1};
    const struct {
        toda_chain chain;
        double speed, sign, tolerance;
        toda_polarity polarity;
    } cases[] = {
        {both, 1.3, 1, 1e-12, TODA_POLARITY_AUTO},
        {both, -1.5, -1, 1e-12, TODA_POLARITY_COMPRESSION},
        {{.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 1, .beta = -1}, 1.1055, 1, 1e-12, 0},
        {{.potential = TODA_POTENTIAL_QUARTIC, .beta = 1}, 0.7, -1, 1e-12, 0},
        {{.potential = TODA_POTENTIAL_LENNARD_JONES}, 5, -1, 1e-11, 0},
        {{.potential = TODA_POTENTIAL_HERTZ}, 1, -1, 1e-10, 0},
        {{.potential = TODA_POTENTIAL_HERTZ, .overlap = 0.1}, 1, -1, 1e-10, 0},
        {{.potential_formula = "r + r^2/2 + r^6/6"}, 2, 1, 1e-11, TODA_POLARITY_RAREFACTION},
        {{.potential = TODA_POTENTIAL_MORSE,
          .ends = TODA_ENDS_PERIODIC,
          .particles = 200,
          .masses = masses,
          .springs = springs},
         -2,
         -1,
         1e-12,
         0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_wave *wave = wave_of(cases[i].chain, cases[i].speed, 10, cases[i].polarity);
        assert_true(toda_wave_describe(wave)->amplitude * cases[i].sign > 0);
        assert_int_equal(toda_warnings_count(toda_lattice_warnings(toda_wave_lattice(wave))), 0);
        toda_lattice *stepped, *moved;
        double estimate;
        assert_ok(toda_lattice_clone(&stepped, toda_wave_lattice(wave), &error));
        advance(stepped, "srkn11b", 20, 0.02 / fabs(cases[i].speed));
        assert_ok(toda_wave_at(wave, 20, &moved, &estimate, &error));
        assert_near(distance_over(stepped, moved, TODA_VIEW_STRAIN), 0, cases[i].tolerance);
        assert_true(estimate > toda_wave_describe(wave)->estimate && estimate < 1e-10);
        toda_lattice_free(stepped);
        toda_lattice_free(moved);
        toda_wave_free(wave);
    }
}

static void it_says_why_there_is_none(void **state)
{
    (void)state;
    const struct {
        toda_chain chain;
        double speed;
        toda_polarity polarity;
        const char *words;
    } cases[] = {
        {{0}, 1, 0, "faster than sound"},
        {{0}, 2, TODA_POLARITY_RAREFACTION, "no positive strain"},
        {{.potential = TODA_POTENTIAL_HARMONIC}, 2, 0, "must stiffen"},
        {{.potential = TODA_POTENTIAL_ROTOR}, 2, 0, "must stiffen"},
        {{.potential = TODA_POTENTIAL_BETA, .beta = 1, .stiffness = -1}, 2, 0, "not stable"},
        {{.ends = TODA_ENDS_FIXED, .particles = 2, .masses = (double[]){1, 2}}, 2, 0, "equal"},
        {{.ends = TODA_ENDS_FIXED, .particles = 9, .onsite_k2 = 1}, 2, 0, "on-site"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice = chain_new(cases[i].chain);
        assert_refused(
            toda_lattice_set_solitary(lattice, cases[i].speed, 0, cases[i].polarity, &error),
            TODA_ERROR_UNSUPPORTED, cases[i].words);
        toda_lattice_free(lattice);
    }
}

static void ends_and_instability_spoil_the_estimate(void **state)
{
    (void)state;
    toda_wave *waves[2] = {
        wave_of((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 100}, 2, 50, 0),
        wave_of((toda_chain){.potential_formula = "r^2/2 + r^10/10"}, 1.002, 0, 0)};
    for (size_t i = 0; i < 2; i++) {
        toda_lattice *moved;
        double estimate;
        assert_true(toda_wave_describe(waves[i])->estimate < 1e-12);
        assert_int_equal(toda_wave_describe(waves[i])->unstable, i);
        assert_ok(toda_wave_at(waves[i], 1000, &moved, &estimate, &error));
        assert_true(estimate > 1);
        toda_lattice_free(moved);
        toda_wave_free(waves[i]);
    }
}

static void it_is_a_reference(void **state)
{
    (void)state;
    toda_wave *wave =
        wave_of((toda_chain){.potential = TODA_POTENTIAL_BETA, .beta = 1}, -1.5, 0, 0);
    toda_reference_options options = {.size = sizeof options, .regions = 1 << TODA_REGION_WHOLE};
    toda_score scores[2] = {{.size = sizeof *scores}, {.size = sizeof *scores}};
    for (int i = 0; i < 2; i++, options.wave = wave)
        assert_ok(toda_benchmark(toda_wave_lattice(wave), method_named("rk4qp"), 20, 0.05, &options,
                                 &scores[i], &error));
    assert_int_equal(scores[1].solver, TODA_SOLVER_WAVE);
    const toda_cell *cell = &scores[1].by_region[2 * TODA_REGION_WHOLE];
    assert_true(cell->uncertainty < 1e-11 && cell->error > 1e-7);
    assert_near(cell->error, scores[0].by_region[2 * TODA_REGION_WHOLE].error, cell->uncertainty);

    toda_lattice *other;
    toda_reference *reference;
    assert_ok(toda_wave_at(wave, 0, &other, NULL, &error));
    assert_ok(toda_lattice_add_kick(other, 500, 1e-9, &error));
    assert_refused(toda_reference_new(&reference, other, 1, &options, &error), TODA_ERROR_ARGUMENT,
                   "start of the wave");
    toda_lattice_free(other);
    toda_wave_free(wave);
}

static toda_status set_wave(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_solitary(lattice, 2, 20, TODA_POLARITY_AUTO, error);
}

static void a_failed_allocation_changes_nothing(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 40});
    check_all_or_nothing(lattice, set_wave);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(toda_has_its_closed_form),
                                       cmocka_unit_test(a_stepper_carries_the_wave),
                                       cmocka_unit_test(it_says_why_there_is_none),
                                       cmocka_unit_test(ends_and_instability_spoil_the_estimate),
                                       cmocka_unit_test(it_is_a_reference),
                                       cmocka_unit_test(a_failed_allocation_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
