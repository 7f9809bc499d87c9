/* What holds of every single run with baths: tallies, q, noise and refusals. */
#include "model/models.h"

enum { N = MODEL_PARTICLES };

static const char *const METHODS[] = {"baoab", "obabo", "nose-hoover", "andersen"};
static const toda_bath BATHS[] = {{N, 0.3, 0.8}, {1, 0.9, 1.5}, {4, 0.5, 0}};

static toda_stepper *bathe(toda_lattice *lattice, size_t variant, uint64_t seed)
{
    return stepper_new(lattice, METHODS[variant % 4],
                       (toda_stepper_options){.baths = BATHS,
                                              .bath_count = COUNT_OF(BATHS),
                                              .seed = seed,
                                              .generator = (toda_generator)(variant / 4 % 2),
                                              .exchange_rate = variant / 8 % 2 ? 0.4 : 0});
}

enum { VARIANTS = 16 };

/* The energy left of a bond changes by what its baths gave, less what crossed it. */
static void the_tallies_account_for_the_energy(void **state)
{
    (void)state;
    const double dt = 1.0 / 512;
    for (size_t variant = 0; variant < VARIANTS; variant++) {
        toda_lattice *lattice = model_new(variant % MODEL_DAMPED, TODA_ENDS_FIXED, variant % 3);
        toda_stepper *stepper = bathe(lattice, variant, 7);
        double before[3], after[3], heat[3], exchanged[N + 1] = {0}, current, crossed = 0;
        const double energy = energy_of(lattice);
        assert_ok(toda_lattice_site_energies(lattice, 1, 3, before, &error));
        for (int step = 0; step < 4096; step++) {
            assert_ok(toda_stepper_step(stepper, dt, &error));
            assert_ok(toda_lattice_heat_currents(lattice, 3, 1, &current, &error));
            crossed += dt * current;
        }
        assert_ok(toda_lattice_site_energies(lattice, 1, 3, after, &error));
        assert_ok(toda_stepper_heat(stepper, heat, &error));
        if (variant / 8)
            assert_ok(toda_stepper_exchanged(stepper, exchanged, &error));
        assert_true(fabs(heat[0]) + fabs(heat[1]) > 0.05 && heat[2] == 0 && exchanged[0] == 0);
        assert_near(energy_of(lattice) - energy, heat[0] + heat[1], 1e-4);
        assert_near(after[0] + after[1] + after[2] - before[0] - before[1] - before[2],
                    heat[1] - crossed - exchanged[3], 4e-3);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

static int no_force(double time, size_t count, const double *q, const double *p,
                    double *force,                   // NOLINT(readability-non-const-parameter)
                    double *energies, void *context) // NOLINT(readability-non-const-parameter)
{
    (void)time, (void)count, (void)q, (void)p, (void)force, (void)energies, (void)context;
    return 0;
}

/* A hook makes the steps carry q itself, which otherwise follows from the baths' impulses. It also
 * keeps the run on the plain path. */
static void q_follows_the_baths_pushes(void **state)
{
    (void)state;
    for (size_t variant = 0; variant < 2 * (size_t)VARIANTS; variant++) {
        phase_point points[2];
        double heat[2][3];
        for (int hooked = 0; hooked < 2; hooked++) {
            toda_lattice *lattice = disordered_chain_new(
                (toda_chain){.ends = variant < VARIANTS ? TODA_ENDS_FREE : TODA_ENDS_PERIODIC,
                             .particles = N,
                             .hook = hooked ? no_force : NULL},
                1);
            shake(lattice, 0.5, 1);
            toda_stepper *stepper = bathe(lattice, variant, 3);
            assert_ok(toda_stepper_run(stepper, 0.1, 50, NULL, &error));
            assert_ok(toda_stepper_heat(stepper, heat[hooked], &error));
            points[hooked] = point_of(lattice);
            toda_stepper_free(stepper);
            toda_lattice_free(lattice);
        }
        assert_near(distance(&points[0], &points[1]), 0, 1e-12);
        assert_near(heat[0][1], heat[1][1], 1e-12);
    }
}

static void bits_do_not_depend_on_calls_or_checkpoints(void **state)
{
    (void)state;
    for (size_t variant = 0; variant < VARIANTS; variant++) {
        phase_point points[2];
        double heat[2][3];
        for (int cut = 0; cut < 2; cut++) {
            toda_lattice *lattice =
                model_new(variant % MODEL_HOOK_OF_TIME, TODA_ENDS_PERIODIC, variant % 3);
            toda_stepper *stepper = bathe(lattice, variant, 3);
            for (uint64_t steps = 1; cut && steps <= 9; steps++) {
                assert_ok(toda_stepper_run(stepper, 0.1, steps, NULL, &error));
                reload(&lattice, &stepper, NULL);
            }
            assert_ok(toda_stepper_run(stepper, 0.1, cut ? 5 : 50, NULL, &error));
            assert_ok(toda_stepper_heat(stepper, heat[cut], &error));
            points[cut] = point_of(lattice);
            toda_stepper_free(stepper);
            toda_lattice_free(lattice);
        }
        assert_near(distance(&points[0], &points[1]), 0, 0);
        assert_memory_equal(heat[0], heat[1], sizeof heat[0]);
    }
}

static phase_point sample(toda_stepper *stepper, toda_lattice *lattice)
{
    assert_ok(toda_lattice_clear(lattice, &error));
    assert_ok(toda_lattice_set_clock(lattice, 0, 0, &error));
    assert_ok(toda_stepper_run(stepper, 0.1, 100, NULL, &error));
    return point_of(lattice);
}

static void reseeding_gives_the_noise_of_a_new_stepper(void **state)
{
    (void)state;
    static const size_t variants[] = {0, 3, 5, 12};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = N});
        toda_stepper *stepper = bathe(lattice, variants[i], 1),
                     *other = bathe(lattice, variants[i], 2);
        const phase_point first = sample(stepper, lattice), repeated = sample(stepper, lattice);
        double heat[3];
        assert_ok(toda_stepper_reseed(stepper, 2, &error));
        assert_ok(toda_stepper_heat(stepper, heat, &error));
        const phase_point reseeded = sample(stepper, lattice), fresh = sample(other, lattice);
        assert_true(heat[0] == 0 && toda_stepper_get_options(stepper)->seed == 2);
        assert_true(distance(&first, &repeated) == 0 && distance(&reseeded, &fresh) == 0);
        assert_true(distance(&first, &reseeded) > 0.5);
        toda_stepper_free(stepper);
        toda_stepper_free(other);
        toda_lattice_free(lattice);
    }
}

/* Without springs, one momentum makes a random walk whose variance is 2 rate t. */
static void exchange_spreads_a_momentum_evenly_at_its_rate(void **state)
{
    (void)state;
    enum { RING = 64, WALKS = 4000 };
    toda_lattice *lattice = chain_new((toda_chain){
        .potential = TODA_POTENTIAL_QUARTIC, .ends = TODA_ENDS_PERIODIC, .particles = RING});
    toda_stepper *stepper =
        stepper_new(lattice, "obabo", (toda_stepper_options){.exchange_rate = 2});
    double mean = 0, variance = 0, p[RING];
    for (int walk = 0; walk < WALKS; walk++) {
        assert_ok(toda_lattice_clear(lattice, &error));
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, NULL, &(double){1}, &error));
        assert_ok(toda_stepper_run(stepper, 0.02, 100, NULL, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1 - RING / 2, RING, NULL, p, &error));
        for (int i = 0, offset = -RING / 2; i < RING; i++, offset++) {
            mean += p[i] * offset / WALKS;
            variance += p[i] * offset * offset / WALKS;
        }
    }
    assert_near(mean, 0, 0.16);
    assert_near(variance, 2 * 2 * 2, 0.65);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

/* Nose-Hoover baths are a differential equation, so the state converges. */
static void nose_hoover_has_order_two(void **state)
{
    (void)state;
    phase_point points[3];
    for (int i = 0; i < 3; i++) {
        toda_lattice *lattice = model_new(MODEL_DRIVEN, TODA_ENDS_FIXED, true);
        toda_stepper *stepper = bathe(lattice, 2, 0);
        assert_ok(toda_stepper_advance(stepper, 3, ldexp(0.02, -i), NULL, &error));
        points[i] = point_of(lattice);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
    assert_near(distance(&points[0], &points[1]) / distance(&points[1], &points[2]), 4, 0.05);
}

static void bad_options_are_refused(void **state)
{
    (void)state;
    const struct {
        const char *method;
        toda_stepper_options options;
        toda_status status;
        const char *words;
    } cases[] = {{"sb3a", {.exchange_rate = 1}, TODA_ERROR_UNSUPPORTED, "no momentum exchange"},
                 {"obabo", {.exchange_rate = -1}, TODA_ERROR_ARGUMENT, "exchange rate is -1"},
                 {"obabo", {.generator = (toda_generator)2}, TODA_ERROR_ARGUMENT, "no generator"},
                 {"obabo", {.parameter_count = 1}, TODA_ERROR_UNSUPPORTED, "at most 0 parameters"},
                 {"nose-hoover",
                  {.baths = &(toda_bath){2, 0, 1}, .bath_count = 1},
                  TODA_ERROR_ARGUMENT,
                  "temperature 0"}};
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = N});
    toda_stepper *stepper;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_stepper_options options = cases[i].options;
        options.size = sizeof options;
        assert_refused(toda_stepper_new_named(&stepper, lattice, cases[i].method, &options, &error),
                       cases[i].status, cases[i].words);
    }
    double out[N + 1];
    stepper = stepper_new(lattice, "sb3a", (toda_stepper_options){0});
    assert_refused(toda_stepper_heat(stepper, out, &error), TODA_ERROR_UNSUPPORTED, "no heat");
    assert_refused(toda_stepper_exchanged(stepper, out, &error), TODA_ERROR_UNSUPPORTED,
                   "rate is 0");
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tallies_account_for_the_energy),
        cmocka_unit_test(q_follows_the_baths_pushes),
        cmocka_unit_test(bits_do_not_depend_on_calls_or_checkpoints),
        cmocka_unit_test(reseeding_gives_the_noise_of_a_new_stepper),
        cmocka_unit_test(exchange_spreads_a_momentum_evenly_at_its_rate),
        cmocka_unit_test(nose_hoover_has_order_two),
        cmocka_unit_test(bad_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
