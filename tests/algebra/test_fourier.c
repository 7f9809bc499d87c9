#include <math.h>

#include "fourier/fourier.h"
#include "support/testing.h"

enum { LONGEST = 4200, SAMPLES = 6 };

static void check_length(size_t length, toda_kernel kernel)
{
    static todai_phasor x[LONGEST];
    uint64_t seed = length;
    todai_fourier *fourier = todai_fourier_new_on(length, kernel);
    assert_non_null(fourier);
    /* The second round finds whatever the first left in the work arrays. */
    for (int round = 0; round < 2; round++) {
        for (size_t j = 0; j < length; j++)
            todai_fourier_input(fourier)[j] = x[j] =
                (todai_phasor){random_between(&seed, -1, 1), random_between(&seed, -1, 1)};
        const todai_phasor *spectrum = todai_fourier_run(fourier);
        for (size_t sample = 0; sample < SAMPLES; sample++) {
            const size_t k = sample ? (size_t)random_between(&seed, 0, (double)length) : length - 1;
            long double re = 0, im = 0; /* plain sums round more than the transform does */
            for (size_t j = 0; j < length; j++) {
                const long double angle =
                    8 * atanl(1) * (long double)(j * k % length) / (long double)length;
                re += x[j].re * cosl(angle) + x[j].im * sinl(angle);
                im += x[j].im * cosl(angle) - x[j].re * sinl(angle);
            }
            assert_near(hypot(spectrum[k].re - (double)re, spectrum[k].im - (double)im), 0,
                        3e-15 * sqrt((double)length));
        }
    }
    todai_fourier_free(fourier);
}

static void each_kernel_gives_the_defining_sums(void **state)
{
    (void)state;
    const size_t lengths[] = {254, 256, 262, 343, 375, 1009, 1024, 2050, 2187, 4099, 4199};
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
        if (!toda_kernel_available(kernel))
            continue;
        for (size_t length = 1; length <= 140; length++)
            check_length(length, kernel);
        for (size_t i = 0; i < COUNT_OF(lengths); i++)
            check_length(lengths[i], kernel);
    }
}

static void each_kernel_gives_the_c_library_s_logarithms_and_exponentials(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
        for (int round = 0; toda_kernel_available(kernel) && round < 300; round++) {
            const todai_analysis *kernels = todai_analysis_for(kernel);
            const double share = exp(-pow(10, random_between(&seed, -3, 2.8)));
            double sums[2], energy[2];
            kernels->entropy_sums((double[]){0, 4 * share, 4}, 3, 4, sums);
            assert_near(sums[1] / (share * log(share)), 1, 1e-15);
            assert_near(sums[0], 1 + share, 0);
            const double r = (round % 2 ? 1 : -1) * pow(10, random_between(&seed, -0.5, 2));
            kernels->toda_energies((double[]){r, 1e-9}, 2, 2, energy);
            assert_near(4 * energy[0] / (expm1(-2 * r) + 2 * r), 1, 2e-15 * (1 + fabs(r)));
            assert_near(energy[1] / 5e-19, 1 - 2e-9 / 3, 1e-15);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kernel_gives_the_defining_sums),
        cmocka_unit_test(each_kernel_gives_the_c_library_s_logarithms_and_exponentials)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
