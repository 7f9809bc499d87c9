/* The Taylor method: its models, tiles, samples, bursts and rounding. */
#include "support/chains.h"

#include <stdlib.h>

enum { LONGEST = 450 };

/* The largest difference in q or p. */
static double distance(const toda_lattice *one, const toda_lattice *other)
{
    const size_t count = toda_lattice_chain(one)->particles;
    double *values = malloc(4 * count * sizeof *values), largest = 0;
    assert_ok(toda_lattice_get(one, TODA_VIEW_QP, 1, count, values, values + count, &error));
    assert_ok(toda_lattice_get(other, TODA_VIEW_QP, 1, count, values + 2 * count,
                               values + 3 * count, &error));
    for (size_t i = 0; i < 2 * count; i++)
        largest = fmax(largest, fabs(values[i] - values[2 * count + i]));
    free(values);
    return largest;
}

static toda_lattice *copy_of(const toda_lattice *lattice)
{
    toda_lattice *copy;
    assert_ok(toda_lattice_clone(&copy, lattice, &error));
    return copy;
}

static toda_lattice *moved(const toda_lattice *start, const char *method,
                           toda_stepper_options options, double time, const toda_observer *observer)
{
    toda_lattice *lattice = copy_of(start);
    toda_stepper *stepper = stepper_new(lattice, method, options);
    assert_ok(toda_stepper_advance(stepper, time, 0, observer, &error));
    toda_stepper_free(stepper);
    return lattice;
}

/* Bit 0 of `terms` gives masses and springs, bit 1 coefficients by bond, and bit 2 on-site terms.
 */
static toda_lattice *model_new(toda_potential potential, toda_ends ends, size_t count,
                               unsigned terms, uint64_t seed)
{
    static double values[4][LONGEST + 1];
    for (int k = 0; k < 4; k++)
        for (size_t i = 0; i <= count; i++)
            values[k][i] = random_between(&seed, 0.4, 1.1);
    const toda_parameter own = potential == TODA_POTENTIAL_TODA    ? TODA_PARAMETER_DECAY
                               : potential == TODA_POTENTIAL_ALPHA ? TODA_PARAMETER_ALPHA
                                                                   : TODA_PARAMETER_BETA;
    const toda_coefficients coefficients[] = {{TODA_PARAMETER_STIFFNESS, values[0]},
                                              {own, values[1]},
                                              {TODA_PARAMETER_ONSITE_K4, values[2]}};
    toda_chain chain = example_chain(potential, ends, count);
    chain.onsite_k2 = terms & 4 ? 0.7 : 0;
    chain.onsite_k4 = terms == 4 ? 1.3 : 0;
    chain.coefficients = terms & 2 ? coefficients : NULL;
    chain.coefficient_count = terms & 2 ? 2 + terms / 4 : 0;
    toda_lattice *lattice = terms & 1 ? disordered_chain_new(chain, seed) : chain_new(chain);
    shake(lattice, 0.1, seed);
    return lattice;
}

static void every_model_agrees_with_a_runge_kutta_pair(void **unused)
{
    (void)unused;
    const toda_potential potentials[] = {TODA_POTENTIAL_TODA, TODA_POTENTIAL_ALPHA,
                                         TODA_POTENTIAL_ALPHA_BETA};
    /* Around the widths of a group, a block and a tile. */
    const size_t lengths[] = {2, 3, 15, 16, 31, 32, 33, 127, 128, 129, 212, 213, LONGEST};
    uint64_t round = 0;
    for (size_t k = 0; k < COUNT_OF(potentials); k++)
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
            for (unsigned terms = 0; terms < 8; terms++, round++) {
                toda_lattice *start = model_new(potentials[k], ends,
                                                lengths[round % COUNT_OF(lengths)], terms, round);
                const double time = round % 5 ? 2 : -2;
                toda_lattice *truth =
                    moved(start, "dopri87", (toda_stepper_options){.tolerance = 1e-14}, time, NULL);
                for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
                    for (int compensated = 0; compensated < 2 && toda_kernel_available(kernel);
                         compensated++) {
                        toda_lattice *end = moved(
                            start, "taylor",
                            (toda_stepper_options){.kernel = kernel, .compensated = compensated},
                            time, NULL);
                        assert_near(distance(end, truth), 0, 3e-14);
                        toda_lattice_free(end);
                    }
                toda_lattice_free(truth);
                toda_lattice_free(start);
            }
}

typedef struct witness {
    toda_lattice *truth;
    toda_stepper *stepper; /* of the truth */
    int samples;
} witness;

static int compare_sample(const toda_lattice *sample, void *context)
{
    witness *self = context;
    assert_ok(toda_stepper_advance(self->stepper, toda_lattice_time(sample), 0, NULL, &error));
    assert_near(distance(sample, self->truth), 0, 3e-14);
    self->samples++;
    return 0;
}

/* Returns how many allocations the sampled run made. */
static long sample_run(const toda_lattice *start, int compensated, long failing)
{
    const toda_stepper_options options = {.compensated = compensated};
    toda_lattice *unseen = moved(start, "taylor", options, 3, NULL), *seen = copy_of(start);
    witness self = {.truth = copy_of(start)};
    self.stepper = stepper_new(self.truth, "dopri87", (toda_stepper_options){.tolerance = 1e-14});
    toda_stepper *stepper = stepper_new(seen, "taylor", options);
    const toda_observer observer = {
        .size = sizeof observer, .observe = compare_sample, .context = &self, .interval = 0.0625};
    const long before = allocations_so_far();
    fail_allocation_after(failing);
    assert_ok(toda_stepper_advance(stepper, 3, 0, &observer, &error));
    const long allocations = allocations_so_far() - before;
    fail_allocation_after(-1);
    assert_int_equal(self.samples, 49);
    assert_true(toda_lattice_steps(seen) < 24);
    assert_near(distance(seen, unseen), 0, 0);
    toda_stepper_free(stepper);
    toda_stepper_free(self.stepper);
    toda_lattice_free(self.truth);
    toda_lattice_free(seen);
    toda_lattice_free(unseen);
    return allocations;
}

/* The one allocation is that of the polynomial, and the run goes on without it. */
static void samples_come_from_the_steps_polynomial(void **unused)
{
    (void)unused;
    for (unsigned round = 0; round < 16; round++) {
        toda_lattice *start = model_new(round % 2 ? TODA_POTENTIAL_TODA : TODA_POTENTIAL_ALPHA_BETA,
                                        (toda_ends)(TODA_ENDS_FIXED + round % 3),
                                        round % 4 < 2 ? 31 : 300, round / 4 * 3 % 8, round);
        assert_int_equal(sample_run(start, round % 5 == 4, -1), 1);
        sample_run(start, 0, 0);
        toda_lattice_free(start);
    }
}

static void samples_follow_moving_walls(void **unused)
{
    (void)unused;
    for (int round = 0; round < 4; round++) {
        toda_lattice *start = chain_new((toda_chain){
            .potential = TODA_POTENTIAL_ROTOR,
            .ends = TODA_ENDS_FIXED,
            .particles = round % 2 ? 300 : 3,
            .friction_formula = "v/10",
            .drive_formula = round % 2 ? "0:sin(t)/10; 301:t/20" : "0:sin(t)/10; 4:t/20"});
        shake(start, 0.1, (uint64_t)round);
        assert_int_equal(sample_run(start, round / 2, -1), 1);
        toda_lattice_free(start);
    }
}

static int count_call(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    ++*(uint64_t *)context;
    return 0;
}

/* Observing every step leaves no room for a burst, and rare polls show that there were some. */
static void bursts_have_the_bits_of_single_steps(void **unused)
{
    (void)unused;
    for (unsigned round = 0; round < 24; round++) {
        toda_lattice *start = model_new(round % 2 ? TODA_POTENTIAL_TODA : TODA_POTENTIAL_ALPHA_BETA,
                                        (toda_ends)(TODA_ENDS_WINDOW + round / 2 % 4),
                                        5 + 5 * round, round / 12, round);
        const toda_stepper_options options = {.tolerance = round % 3 ? 0 : 1e-6};
        uint64_t polls = 0, samples = 0;
        const toda_observer polling = {
            .size = sizeof polling, .poll = count_call, .context = &polls};
        const toda_observer sampling = {
            .size = sizeof sampling, .observe = count_call, .context = &samples, .interval = 1e-2};
        const double time = round % 5 ? 60 : -60;
        toda_lattice *one = moved(start, "taylor", options, time, &polling);
        toda_lattice *other = moved(start, "taylor", options, time, &sampling);
        assert_near(distance(one, other), 0, 0);
        assert_int_equal(toda_lattice_steps(one), toda_lattice_steps(other));
        assert_true(polls < toda_lattice_steps(one) / 4);
        assert_int_equal(samples, 6001);
        toda_lattice_free(one);
        toda_lattice_free(other);
        toda_lattice_free(start);
    }
}

static void threads_change_no_bit(void **unused)
{
    (void)unused;
    for (int pinned = 0; pinned < 2; pinned++) {
        toda_lattice *start = chain_new(
            (toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 80001, .onsite_k2 = pinned});
        static double momenta[80001];
        for (size_t i = 0; i < COUNT_OF(momenta); i++)
            momenta[i] = sin((double)(i * i));
        assert_ok(
            toda_lattice_set(start, TODA_VIEW_QP, 1, COUNT_OF(momenta), NULL, momenta, &error));
        toda_lattice *one = moved(start, "taylor", (toda_stepper_options){0}, 0.6, NULL);
        toda_lattice *other =
            moved(start, "taylor", (toda_stepper_options){.threads = 3}, 0.6, NULL);
        assert_near(distance(one, other), 0, 0);
        toda_lattice_free(one);
        toda_lattice_free(other);
        toda_lattice_free(start);
    }
}

static long double exact_energy(const toda_lattice *ring)
{
    double r[32], p[32];
    long double sum = 0;
    assert_ok(toda_lattice_get(ring, TODA_VIEW_STRAIN, 1, 32, r, p, &error));
    for (int i = 0; i < 32; i++)
        sum += (long double)p[i] * p[i] / 2 + expm1l(-r[i]) + r[i];
    return sum;
}

/* A drift of the energy makes the error grow as t^2. Each of its two causes alone, the fast
 * exponential and the cut-off series, would give a mean of 3e-15 or more. */
static void compensated_steps_do_not_drift(void **unused)
{
    (void)unused;
    enum { RINGS = 6 };
    double mean = 0;
    for (uint64_t seed = 0; seed < RINGS; seed++) {
        toda_lattice *start = chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 32});
        assert_ok(toda_lattice_set_thermal(start, 1, seed, &error));
        toda_lattice *end =
            moved(start, "taylor", (toda_stepper_options){.compensated = 1}, 2000, NULL);
        mean += (double)(exact_energy(end) / exact_energy(start) - 1) / RINGS;
        toda_lattice_free(end);
        toda_lattice_free(start);
    }
    assert_near(mean, 0, 1.3e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_agrees_with_a_runge_kutta_pair),
        cmocka_unit_test(samples_come_from_the_steps_polynomial),
        cmocka_unit_test(samples_follow_moving_walls),
        cmocka_unit_test(bursts_have_the_bits_of_single_steps),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(compensated_steps_do_not_drift),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
