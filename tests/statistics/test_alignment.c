/* GALI, against its definition and the laws of Skokos, Bountis and Antonopoulos. */
#include <stdlib.h>

#include "statistics/measured.h"

enum { N = 4, K = 3, LENGTH = 2 * N };

typedef struct tangent_run {
    run run;
    toda_method *method;
} tangent_run;

static tangent_run start(const char *name, toda_potential potential, double temperature)
{
    tangent_run made;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = potential,
                              .beta = potential == TODA_POTENTIAL_BETA,
                              .ends = TODA_ENDS_FIXED,
                              .particles = N};
    assert_ok(toda_lattice_new(&made.run.lattice, &chain, &error));
    assert_ok(toda_lattice_set_thermal(made.run.lattice, temperature, 1, &error));
    assert_ok(toda_method_tangent_named(&made.method, name, &error));
    assert_ok(toda_stepper_new(&made.run.stepper, made.run.lattice, made.method, NULL, &error));
    return made;
}

static void finish(tangent_run *own)
{
    free_run(&own->run);
    toda_method_free(own->method);
}

static double cosine(const double *one, const double *other)
{
    double sums[3] = {0};
    for (size_t i = 0; i < LENGTH; i++) {
        sums[0] += one[i] * other[i];
        sums[1] += one[i] * one[i];
        sums[2] += other[i] * other[i];
    }
    return sums[0] / sqrt(sums[1] * sums[2]);
}

/* The square of the volume is the determinant of the cosines between free vectors. */
static void it_is_the_volume_of_the_unit_vectors(void **unused)
{
    (void)unused;
    tangent_run kept = start("gali3-sb3a", TODA_POTENTIAL_BETA, 5);
    tangent_run loose = start("matrix3-sb3a", TODA_POTENTIAL_BETA, 5);
    double vectors[K][LENGTH], logs[K];
    assert_ok(toda_tangent_get_vectors(kept.run.stepper, *vectors, &error));
    assert_ok(toda_tangent_set_vectors(loose.run.stepper, *vectors, &error));
    for (uint64_t steps = 0; steps < 60; steps += 13) {
        assert_ok(toda_stepper_run(kept.run.stepper, 0.05, steps, NULL, &error));
        assert_ok(toda_stepper_run(loose.run.stepper, 0.05, steps, NULL, &error));
        assert_ok(toda_tangent_get_vectors(loose.run.stepper, *vectors, &error));
        assert_ok(toda_tangent_alignment(kept.run.stepper, logs, &error));
        const double a = cosine(vectors[0], vectors[1]), b = cosine(vectors[0], vectors[2]);
        const double c = cosine(vectors[1], vectors[2]);
        assert_near(logs[0], 0, 0);
        assert_near(logs[1], log(1 - a * a) / 2, 1e-8);
        assert_near(logs[2], log(1 - a * a - b * b - c * c + 2 * a * b * c) / 2, 1e-7);
    }
    assert_refused(toda_tangent_alignment(loose.run.stepper, logs, &error), TODA_ERROR_ARGUMENT,
                   "ALIGNING");
    finish(&kept);
    finish(&loose);
}

/* Far below the 1e-16 at which plain vectors become parallel, and across a checkpoint. */
static void on_a_chaotic_orbit_it_falls_by_the_gaps_of_the_exponents(void **unused)
{
    (void)unused;
    const double time = 4000;
    tangent_run own = start("gali3-sb3a", TODA_POTENTIAL_BETA, 20);
    tangent_run other = start("spectrum3-sb3a", TODA_POTENTIAL_BETA, 20);
    run resumed;
    assert_ok(toda_stepper_run(own.run.stepper, 0.0625, 1001, NULL, &error));
    const image saved = image_of(own.run.stepper, "");
    const toda_restore_options options = {.size = sizeof options, .method = own.method};
    assert_ok(restore_image(&resumed, saved, &options, &error));
    toda_stepper *const steppers[] = {own.run.stepper, resumed.stepper, other.run.stepper};
    for (size_t i = 0; i < 3; i++)
        assert_ok(toda_stepper_advance(steppers[i], time, 0.0625, NULL, &error));
    double logs[K], again[K], exponents[K], expected = 0;
    assert_ok(toda_tangent_alignment(own.run.stepper, logs, &error));
    assert_ok(toda_tangent_alignment(resumed.stepper, again, &error));
    assert_ok(toda_tangent_spectrum(other.run.stepper, exponents, &error));
    for (size_t k = 1; k < K; k++) {
        expected -= (exponents[0] - exponents[k]) * time;
        assert_true(expected < -100);
        assert_near(logs[k] / expected, 1, 0.05);
        assert_near(again[k], logs[k], 0);
    }
    free(saved.bytes);
    free_run(&resumed);
    finish(&own);
    finish(&other);
}

/* On an N-torus GALI_k stays level up to k = N, and then falls as t^(2N - 2k). */
static void on_a_torus_it_falls_as_a_power(void **unused)
{
    (void)unused;
    tangent_run own = start("gali-sb3a", TODA_POTENTIAL_TODA, 1);
    enum { SAMPLES = 100 };
    double powers[LENGTH] = {0}, logs[LENGTH];
    for (int decade = 0; decade < 2; decade++)
        for (int i = 0; i < SAMPLES; i++) {
            const double time = (decade ? 100 : 10) * (SAMPLES + i);
            assert_ok(toda_stepper_advance(own.run.stepper, time, 0.1, NULL, &error));
            assert_ok(toda_tangent_alignment(own.run.stepper, logs, &error));
            for (int k = 0; k < LENGTH; k++)
                powers[k] += (decade ? logs[k] : -logs[k]) / (SAMPLES * log(10));
        }
    for (int k = 2; k <= LENGTH; k++)
        assert_near(powers[k - 1], k <= N ? 0 : 2 * (N - k), 0.3);
    finish(&own);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_the_volume_of_the_unit_vectors),
        cmocka_unit_test(on_a_chaotic_orbit_it_falls_by_the_gaps_of_the_exponents),
        cmocka_unit_test(on_a_torus_it_falls_as_a_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
