/* The baths' Philox noise against Random123's own generator. */
#include <Random123/philox.h>

#include "support/chains.h"

/* The library works out Box and Muller's formula in single precision. Rounding the uniform number
 * moves the radius by up to 2^-24 / radius. */
static void check_draw(double drawn, uint64_t seed, int64_t site, uint64_t draw)
{
    const uint64_t stream = (UINT64_C(1) << 62) + (uint64_t)site, block = draw / 4;
    const philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    const philox4x32_ctr_t counter = {
        {(uint32_t)block, (uint32_t)(block >> 32), (uint32_t)stream, (uint32_t)(stream >> 32)}};
    const philox4x32_ctr_t words = philox4x32(counter, key);
    const uint32_t *pair = words.v + (draw & 2);
    const double radius = sqrt(-2 * log(((pair[0] >> 1) + 0.5) * 0x1p-31));
    const double angle = PI * (int32_t)(pair[1] | 1) * 0x1p-32;
    const double direction = draw % 2 == 0 ? sin(angle) : pair[1] % 2 ? -cos(angle) : cos(angle);
    assert_near(drawn, radius * direction, 3e-7 * radius + 0x1p-23 / radius);
}

/* Without springs and at a huge friction, each momentum is its bath's last draw. */
static void check_noise(const char *method, toda_kernel kernel, size_t bath_count)
{
    enum { N = 70 };
    const uint64_t seed = UINT64_C(0x9876543210abcdef), first_step = (UINT64_C(1) << 34) - 3;
    toda_bath baths[N];
    for (int i = 0; i < N; i++)
        baths[i] = (toda_bath){N - i, 1, 1e4};
    toda_lattice *lattice = chain_new(
        (toda_chain){.potential = TODA_POTENTIAL_QUARTIC, .ends = TODA_ENDS_FIXED, .particles = N});
    assert_ok(toda_lattice_set_clock(lattice, 0, first_step, &error));
    toda_stepper *stepper = stepper_new(lattice, method,
                                        (toda_stepper_options){.kernel = kernel,
                                                               .baths = baths,
                                                               .bath_count = bath_count,
                                                               .seed = seed,
                                                               .generator = TODA_GENERATOR_PHILOX});
    for (uint64_t step = first_step; step < first_step + 20; step++) {
        double p[N];
        assert_ok(toda_stepper_step(stepper, 0.1, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, N, NULL, p, &error));
        const uint64_t draw = strcmp(method, "obabo") == 0 ? 2 * step + 1 : step;
        for (const toda_bath *bath = baths; bath < baths + bath_count; bath++)
            check_draw(p[bath->site - 1], seed, bath->site, draw);
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void every_bath_draws_random123s_numbers(void **state)
{
    (void)state;
    static const char *const methods[] = {"baoab", "obabo", "andersen"};
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
        for (size_t i = 0; toda_kernel_available(kernel) && i < 2 * COUNT_OF(methods); i++)
            check_noise(methods[i / 2], kernel, i % 2 ? 70 : 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_bath_draws_random123s_numbers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
