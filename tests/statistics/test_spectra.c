/* Power spectra and correlations of modes, against the harmonic chain's closed forms. */
#include <stdlib.h>

#include "statistics/measured.h"

enum { N = 12, SEGMENT = 64, ROWS = SEGMENT / 2 + 1 };
static const double pi = 3.14159265358979323846;

static run ring(const char *method, toda_stepper_options options)
{
    return new_run((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                .ends = TODA_ENDS_PERIODIC,
                                .particles = N},
                   method, options);
}

static void draw(run own, double temperature, uint64_t seed)
{
    const toda_thermal thermal = {.size = sizeof thermal, .temperature = temperature, .seed = seed};
    assert_ok(toda_lattice_draw_thermal(own.lattice, &thermal, &error));
}

static double frequency_of(int64_t harmonic)
{
    return 2 * fabs(sin(pi * (double)harmonic / N));
}

static void read_spectrum(const toda_stepper *stepper, size_t index, reading rows[ROWS])
{
    toda_statistics *table = new_table();
    assert_ok(toda_stepper_collect(stepper, index, table, &error));
    size_t count;
    toda_statistics_shape(table, &count, NULL);
    assert_int_equal(count, ROWS);
    for (size_t j = 0; j < ROWS; j++)
        rows[j] = read_row(table, j);
    toda_statistics_free(table);
}

/* Hann's taper spreads a line evenly to both sides, so its centre is the frequency. */
static void peaks_lie_on_the_dispersion_curve(void **unused)
{
    (void)unused;
    run own = ring("sb3a", (toda_stepper_options){0});
    draw(own, 1, 3);
    measure(own.stepper, (toda_measurement){.name = "p", .interval = 1, .segment = SEGMENT});
    assert_ok(toda_stepper_advance(own.stepper, 2000, 0.125, NULL, &error));
    reading rows[ROWS];
    read_spectrum(own.stepper, 0, rows);
    for (size_t i = 0; i < N; i++) {
        double power = 0, moment = 0;
        for (size_t j = 0; j < ROWS; j++) {
            power += rows[j].mean[i];
            moment += rows[j].mean[i] * 2 * pi * (double)j / SEGMENT;
        }
        assert_int_equal(rows[0].index[i], (int64_t)i - (N - 1) / 2);
        if (rows[0].index[i] == 0)
            assert_near(power, 0, 1e-25);
        else
            assert_near(moment / power, frequency_of(rows[0].index[i]), 1e-3);
    }
    free_run(&own);
}

static void a_wave_to_the_right_has_a_positive_wavenumber(void **unused)
{
    (void)unused;
    enum { WAVES = 2 };
    const double theta = 2 * pi * WAVES / N, omega = frequency_of(WAVES);
    double q[N], p[N];
    for (int j = 1; j <= N; j++) {
        q[j - 1] = 1e4 + cos(theta * j);
        p[j - 1] = omega * sin(theta * j);
    }
    run own = ring("sb3a", (toda_stepper_options){0});
    assert_ok(toda_lattice_set(own.lattice, TODA_VIEW_QP, 1, N, q, p, &error));
    measure(own.stepper, (toda_measurement){.name = "q", .interval = 0.5, .segment = SEGMENT});
    assert_ok(toda_stepper_advance(own.stepper, 100, 0.0625, NULL, &error));
    reading rows[ROWS];
    read_spectrum(own.stepper, 0, rows);
    for (size_t i = 0; i < N; i++) {
        double power = 0;
        for (size_t j = 0; j < ROWS; j++)
            power += rows[j].mean[i];
        assert_near(power, rows[0].index[i] == WAVES ? 0.5 : 0, 1e-4);
    }
    free_run(&own);
}

static run bathed(uint64_t seed)
{
    toda_bath baths[N];
    for (int i = 0; i < N; i++)
        baths[i] = (toda_bath){i + 1, 1.5, 0.3};
    const run own =
        ring("obabo", (toda_stepper_options){.baths = baths, .bath_count = N, .seed = seed});
    draw(own, 1.5, seed);
    return own;
}

/* p^2 has the mean T and the variance 2 T^2, and a mode's energy has the variance T^2. The drift's
 * momentum is an Ornstein-Uhlenbeck process, whose samples have a spectrum in closed form. */
static void a_spectrum_adds_up_to_the_variance(void **unused)
{
    (void)unused;
    const char *const names[] = {"p", "temperature", "modes:1"};
    const double variances[] = {1.5, 4.5, 2.25}, memory = exp(-0.3);
    run own = bathed(1);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        measure(own.stepper,
                (toda_measurement){.name = names[i], .interval = 1, .segment = SEGMENT});
    assert_ok(toda_stepper_advance(own.stepper, 4e4, 0.1, NULL, &error));
    size_t misses = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        reading rows[ROWS];
        read_spectrum(own.stepper, i, rows);
        double total = 0;
        for (size_t j = 0; j < ROWS; j++)
            for (size_t column = 0; column < rows[j].columns; column++) {
                total += rows[j].mean[column];
                assert_false(rows[j].too_short[column]);
            }
        assert_near(total / variances[i], 1, i < 2 ? 0.03 : 0.12);
        for (size_t j = 3; i == 0 && j < ROWS - 1; j++) {
            const double cosine = cos(2 * pi * (double)j / SEGMENT);
            const double exact = 2 * 1.5 / (N * SEGMENT) * (1 - memory * memory) /
                                 (1 - 2 * memory * cosine + memory * memory);
            misses += fabs(rows[j].mean[(N - 1) / 2] - exact) > 2 * rows[j].error[(N - 1) / 2];
        }
    }
    assert_in_range(misses, 0, 4);
    free_run(&own);
}

static void checkpoints_keep_every_bit_and_do_not_grow(void **unused)
{
    (void)unused;
    const toda_measurement plans[] = {
        {.name = "x", .definitions = "x = p^2 + r", .interval = 0.5, .segment = 9},
        {.name = "modes:3", .origin_name = "integrals", .interval = 0.5, .lags = 3}};
    run whole = bathed(2), part = bathed(2), resumed;
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        measure(whole.stepper, plans[i]);
        measure(part.stepper, plans[i]);
    }
    assert_ok(toda_stepper_run(part.stepper, 0.125, 1234, NULL, &error));
    const image saved = image_of(part.stepper, "");
    assert_ok(restore_image(&resumed, saved, NULL, &error));
    assert_string_equal(toda_stepper_measurement(resumed.stepper, 0)->name, "x");
    assert_ok(toda_stepper_run(resumed.stepper, 0.125, 100000 - 1234, NULL, &error));
    assert_ok(toda_stepper_run(whole.stepper, 0.125, 100000, NULL, &error));
    for (size_t i = 0; i < COUNT_OF(plans); i++)
        for (size_t row = 0; row < 3; row++)
            assert_same_reading(read_measurement(whole.stepper, i, row),
                                read_measurement(resumed.stepper, i, row));
    const image late = image_of(whole.stepper, "");
    assert_true(late.size < 150000);
    free(saved.bytes);
    free(late.bytes);
    free_run(&whole);
    free_run(&part);
    free_run(&resumed);
}

static void a_damaged_measurement_is_refused_or_usable(void **unused)
{
    (void)unused;
    run own = new_run((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 2}, "sb3a",
                      (toda_stepper_options){0});
    const image bare = image_of(own.stepper, "");
    measure(own.stepper,
            (toda_measurement){
                .name = "x", .definitions = "x = p / (1 + sum(e))", .interval = 0.5, .segment = 4});
    measure(own.stepper, (toda_measurement){.name = "modes", .interval = 0.5, .lags = 2});
    assert_ok(toda_stepper_run(own.stepper, 0.5, 4, NULL, &error));
    const image saved = image_of(own.stepper, "");
    size_t refused = 0, used = 0;
    for (size_t at = bare.size; at + 8 < saved.size; at += 8)
        for (size_t byte = at; byte < at + 8; byte += 7) {
            run copy = {0};
            toda_statistics *table = new_table();
            saved.bytes[byte] ^= 5;
            reseal(saved);
            if (restore_image(&copy, saved, NULL, NULL) == TODA_OK) {
                toda_stepper_run(copy.stepper, 0.5, 4, NULL, NULL);
                used += toda_stepper_collect(copy.stepper, byte % 2, table, NULL) == TODA_OK;
                toda_statistics_warnings(table);
                free_run(&copy);
            } else {
                refused++;
            }
            saved.bytes[byte] ^= 5;
            toda_statistics_free(table);
        }
    assert_true(refused > 30 && used > 30);
    free(bare.bytes);
    free(saved.bytes);
    free_run(&own);
}

/* A weakly damped mode forgets its energy at the baths' rate. */
static void modes_are_correlated_one_by_one(void **unused)
{
    (void)unused;
    toda_statistics *table = new_table();
    for (uint64_t seed = 0; seed < 32; seed++) {
        run own = bathed(seed);
        measure(own.stepper, (toda_measurement){.name = "modes:6", .interval = 2, .lags = 3});
        assert_ok(toda_stepper_advance(own.stepper, 1000, 0.1, NULL, &error));
        assert_ok(toda_stepper_collect(own.stepper, 0, table, &error));
        free_run(&own);
    }
    for (size_t lag = 0; lag < 3; lag++) {
        const reading row = read_row(table, lag);
        assert_int_equal(row.columns, 6);
        for (size_t k = 2; k < 5; k++) {
            assert_true(row.index[k] == (int64_t)k + 1 && row.error[k] < 0.1);
            assert_near(row.mean[k], 2.25 * exp(-0.6 * (double)lag), 4 * row.error[k]);
        }
    }
    toda_statistics_free(table);
}

/* A mode that is added with a phase has the amplitude sqrt(E) exp(-i phase), and no other has any.
 */
static void check_amplitudes(const toda_chain *chain)
{
    toda_lattice *lattice;
    toda_modes *modes;
    assert_ok(toda_lattice_new(&lattice, chain, &error));
    const toda_status status = toda_modes_new(&modes, lattice, NULL);
    toda_lattice_free(lattice);
    if (status == TODA_ERROR_UNSUPPORTED && chain->masses)
        skip(); /* Unequal masses need LAPACK. */
    for (size_t mode = 1; mode <= N; mode++) {
        double re[N], im[N], energies[N];
        const double phase = 0.7 * (double)mode;
        assert_ok(toda_lattice_new(&lattice, chain, &error));
        assert_ok(toda_lattice_add_mode(lattice, mode, 0.3, phase, &error));
        assert_ok(toda_modes_energies(modes, lattice, N, energies, &error));
        assert_ok(toda_modes_amplitudes(modes, lattice, N, re, im, &error));
        assert_true(energies[mode - 1] > 1e-4 || toda_modes_frequency(modes, mode) == 0);
        for (size_t k = 1; k <= N; k++) {
            assert_near(re[k - 1], k == mode ? sqrt(energies[k - 1]) * cos(phase) : 0, 1e-13);
            assert_near(im[k - 1], k == mode ? -sqrt(energies[k - 1]) * sin(phase) : 0, 1e-13);
        }
        toda_lattice_free(lattice);
    }
    toda_modes_free(modes);
}

static void amplitudes_have_the_size_and_phase_of_their_modes(void **unused)
{
    (void)unused;
    const toda_ends ends[] = {TODA_ENDS_PERIODIC, TODA_ENDS_FIXED, TODA_ENDS_FREE,
                              TODA_ENDS_WINDOW};
    double masses[N];
    uint64_t seed = 1;
    for (size_t i = 0; i < N; i++)
        masses[i] = random_between(&seed, 1, 2);
    for (size_t i = 0; i < 4 * COUNT_OF(ends); i++)
        check_amplitudes(&(toda_chain){.size = sizeof(toda_chain),
                                       .potential = TODA_POTENTIAL_HARMONIC,
                                       .stiffness = 3,
                                       .onsite_k2 = i / 4 % 2 ? 0.4 : 0,
                                       .masses = i / 8 ? masses : NULL,
                                       .ends = ends[i % 4],
                                       .particles = N});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peaks_lie_on_the_dispersion_curve),
        cmocka_unit_test(a_wave_to_the_right_has_a_positive_wavenumber),
        cmocka_unit_test(a_spectrum_adds_up_to_the_variance),
        cmocka_unit_test(checkpoints_keep_every_bit_and_do_not_grow),
        cmocka_unit_test(a_damaged_measurement_is_refused_or_usable),
        cmocka_unit_test(modes_are_correlated_one_by_one),
        cmocka_unit_test(amplitudes_have_the_size_and_phase_of_their_modes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
