/* The engine's kernels, called directly, against plain formulas. */
#include "core/random.h"
#include "formula/formula.h"
#include "formula/parse.h"
#include "kernels/block.h"
#include "steppers/engine/cases.h"

enum { MOST = 96, STRIDE = 112 };

static void sines_are_right_at_any_angle(void **unused)
{
    (void)unused;
    enum { COUNT = 4001 };
    static double angles[COUNT], sines[COUNT], cosines[COUNT];
    uint64_t seed = 1;
    for (int i = 1; i < COUNT; i++)
        angles[i] = (i % 2 ? 1 : -1) * exp(random_between(&seed, -30, i % 4 < 2 ? 3 : log(1e12)));
    todai_tape tape = {0};
    const todai_ref r = todai_input(&tape, TODAI_R);
    const todai_ref outputs[] = {todai_spelled(&tape, "sin(x)", r, 0),
                                 todai_spelled(&tape, "cos(x)", r, 0)};
    todai_formula *both;
    assert_ok(todai_formula_new(&both, &tape, outputs, 2, (todai_site_range){0}, "sines", &error));
    todai_tape_free(&tape);
    FOR_EACH_KERNEL(kernel)
    {
        todai_formula_run(both, todai_kernels_for(kernel), &(todai_arguments){.arrays = {angles}},
                          (double *const[]){sines, cosines}, COUNT);
        for (int i = 0; i < COUNT; i++) {
            assert_near(sines[i], sin(angles[i]), 4e-16 * fmin(1, fabs(angles[i])));
            assert_near(cosines[i], cos(angles[i]), 4e-16);
        }
    }
    todai_formula_free(both);
}

static void the_polar_noise_is_that_of_the_scalar_generator(void **unused)
{
    (void)unused;
    enum { COUNT = 301 };
    uint64_t streams[COUNT], blocks[COUNT];
    double noise[TODAI_DRAWS_AT_ONCE][COUNT];
    for (uint64_t i = 0; i < COUNT; i++)
        streams[i] = todai_random_mix(i), blocks[i] = todai_random_mix(~i) >> (2 + i % 62);
    FOR_EACH_KERNEL(kernel)
    {
        todai_kernels_for(kernel)->normals(TODAI_NOISE_POLAR, 77, streams, blocks, *noise, COUNT,
                                           COUNT);
        for (int i = 0; i < COUNT; i++)
            for (uint64_t k = 0; k < TODAI_DRAWS_AT_ONCE; k++) {
                const double expected = todai_random_normal(77, streams[i], 4 * blocks[i] + k);
                assert_near(noise[k][i], expected, 7e-16 * fabs(expected));
            }
    }
}

/* A drift and a kick of the beta chain with k = 1.3 and beta = 0.7. */
static void move_plainly(double *r, double *p, int count, unsigned ends, double drift, double kick)
{
    double slopes[MOST];
    for (int i = 0; i < count; i++) {
        const double next = i + 1 < count ? p[i + 1] : ends & TODAI_WRAPS ? p[0] : 0;
        r[i] += i + 1 == count && (ends & TODAI_HAS_FREE_END) ? 0 : drift * (next - p[i]);
        slopes[i] = 1.3 * r[i] + 0.7 * pow(r[i], 3);
    }
    for (int i = ends & TODAI_HAS_WALL ? 1 : 0; i < count; i++)
        p[i] += kick * (slopes[i] - (i                    ? slopes[i - 1]
                                     : ends & TODAI_WRAPS ? slopes[count - 1]
                                                          : 0));
}

static void check_block(const todai_kernels *kernels, int count, unsigned ends, bool is_verlet)
{
    double state[2 * STRIDE], plain[2][MOST], read[MOST];
    const ptrdiff_t rows = (count + kernels->lanes - 1) / kernels->lanes;
    todai_block block = {.state = state,
                         .rows = rows,
                         .stride = STRIDE,
                         .short_lanes = (int8_t)(rows * kernels->lanes - count)};
    todai_block_set_ends(&block, kernels->lanes, ends);
    todai_dynamics dynamics = {.bond = {1.3 / 0.7, 0, 1},
                               .scale = 0.7,
                               .shape = TODAI_SHAPE_BETA,
                               .has_unit_drift = is_verlet,
                               .has_only_x_and_y = true};
    for (int kind = 0; kind < TODAI_ARRAY_KINDS; kind++)
        dynamics.place[kind] = (int16_t)(kind <= TODAI_Y ? kind : -1);
    uint64_t seed = (uint64_t)count;
    for (int i = 0; i < count; i++) {
        plain[0][i] =
            i + 1 == count && (ends & TODAI_HAS_FREE_END) ? 0 : random_between(&seed, -1, 1);
        plain[1][i] = i == 0 && (ends & TODAI_HAS_WALL)
                          ? 0
                          : random_between(&seed, -1, 1) * (is_verlet ? 0.1 : 1);
    }
    for (int v = 0; v < 2; v++)
        kernels->fold_block(&block, state + v * STRIDE, plain[v]);

    const todai_move verlet = {.drift = 1, .kick = 0.02 * 0.7};
    const todai_move moves[] = {is_verlet ? verlet : (todai_move){.drift = 0.1, .kick = 0.2 * 0.7},
                                is_verlet ? verlet
                                          : (todai_move){.drift = -0.05, .kick = 0.1 * 0.7}};
    const todai_run run = {.dynamics = &dynamics,
                           .moves = moves,
                           .count = is_verlet ? 1 : 2,
                           .repeats = is_verlet ? 6 : 3,
                           .fused = kernels->fused_number(&dynamics, false)};
    assert_true(kernels->run_block(&block, &run));
    for (int i = 0; i < 6; i++)
        move_plainly(plain[0], plain[1], count, ends, moves[i % 2].drift, moves[i % 2].kick / 0.7);
    for (int v = 0; v < 2; v++) {
        const todai_span wanted = {v * (count % 5), count - v * (count % 3 == 0)};
        kernels->unfold_block(&block, state + v * STRIDE,
                              todai_span_within(wanted, (todai_span){0, wanted.to}), 2, read);
        for (ptrdiff_t i = wanted.from; i < wanted.to; i++)
            assert_near(read[i - wanted.from], 2 * plain[v][i], 5e-15);
    }
    state[STRIDE + (count / 2) % (rows - 1) * kernels->lanes] = NAN;
    assert_false(kernels->run_block(&block, &run));
}

static void blocks_move_as_plain_arrays_do(void **unused)
{
    (void)unused;
    FOR_EACH_KERNEL(kernel)
    {
        const todai_kernels *kernels = todai_kernels_for(kernel);
        for (int count = 2 * kernels->lanes + 1; count <= MOST; count++)
            for (unsigned i = 0; i < 8; i++)
                check_block(kernels, count, (1U << i % 4) >> 1, i / 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sines_are_right_at_any_angle),
        cmocka_unit_test(the_polar_noise_is_that_of_the_scalar_generator),
        cmocka_unit_test(blocks_move_as_plain_arrays_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
