/* Triple-double arithmetic against known digits, and each vector kernel against the portable one.
 */
#include "reference.h"

#include "core/memory.h"
#include "reference/scattering/contour/precise/state.h"
#include "reference/scattering/forward/sturm.h"
#include "reference/scattering/section/chase.h"

static void check_triple(triple actual, triple expected, double tolerance)
{
    assert_near(triple_round(xp_subtract(actual, expected)), 0, tolerance);
}

/* The constants, which are written out, must follow from the series, and the other way round. */
static void triples_have_47_digits(void **state)
{
    (void)state;
    const triple third = xp_invert(xp_of(3));
    check_triple(third,
                 (triple){{0x1.5555555555555p-2, 0x1.5555555555555p-56, 0x1.5555555555555p-110}},
                 1e-48);
    const ctriple turn = todai_triple_exp((ctriple){.im = xp_multiply(TRIPLE_PI, third)});
    check_triple(turn.re, xp_of(0.5), TRIPLE_EPSILON);
    check_triple(xp_multiply(turn.im, turn.im), xp_of(0.75), TRIPLE_EPSILON);
    check_triple(todai_triple_expm1(xc_of(TRIPLE_LOG2)).re, xp_of(1), TRIPLE_EPSILON);
    uint64_t seed = 1;
    for (int k = 0; k < 100; k++) {
        const ctriple z =
            ctriple_of(cplx_of(random_between(&seed, -60, 60), random_between(&seed, -3, 3)));
        const ctriple back = todai_triple_log(todai_triple_exp(z));
        check_triple(back.re, z.re, 60 * TRIPLE_EPSILON);
        check_triple(back.im, z.im, 10 * TRIPLE_EPSILON);
    }
}

#ifdef __x86_64__
static void need_avx2(void)
{
    if (!toda_kernel_available(TODA_KERNEL_AVX2))
        skip();
}

typedef struct chase_state {
    chasers poles;
    dd_lanes diagonal, squares;
} chase_state;

static void chase_at_random(chase_fn *chase, chase_state *s)
{
    uint64_t seed = 8;
    dd_lanes *const all[] = {
        &s->poles.x, &s->poles.bulge, &s->poles.cosine, &s->poles.shift, &s->diagonal, &s->squares,
        NULL};
    for (size_t k = 0; all[k]; k++)
        for (int lane = 0; lane < CHASERS; lane++) {
            all[k]->hi[lane] = random_between(&seed, 0.1, 1);
            all[k]->lo[lane] = random_between(&seed, -1e-18, 1e-18);
        }
    for (int row = 0; row < 20; row++)
        chase(&s->poles, 3, 200 + row, (dd_rows){s->diagonal.hi, s->diagonal.lo},
              (dd_rows){s->squares.hi, s->squares.lo}, row);
}

static void vector_rotations_match_the_plain_ones(void **state)
{
    (void)state;
    need_avx2();
    static chase_state plain, tuned;
    chase_at_random(todai_chase_portable, &plain);
    for (toda_kernel kernel = TODA_KERNEL_AVX2; kernel <= TODA_KERNEL_AVX512; kernel++) {
        if (!toda_kernel_available(kernel))
            continue;
        chase_at_random(kernel == TODA_KERNEL_AVX2 ? todai_chase_avx2 : todai_chase_avx512, &tuned);
        assert_memory_equal(&tuned, &plain, sizeof plain);
    }
}

static void compare_sweeps(const sturm_kernels *plain, const sturm_kernels *tuned)
{
    enum { ORDER = 9, POINTS = 7 };
    uint64_t seed = 2;
    triple entries[2][ORDER];
    sturm_point points[POINTS];
    for (int k = 0; k < 2 * ORDER; k++)
        entries[k % 2][k / 2] = xp_invert(xp_of(random_between(&seed, 0.5, 3)));
    for (int j = 0; j < POINTS; j++) {
        const sturm_end end = {xp_of(random_between(&seed, -1, 1)), xp_of(j)};
        points[j] = (sturm_point){xp_of(j - 2.9), {end, end}};
    }
    const tridiagonal matrix = {ORDER, entries[0], entries[1]};
    sturm_count counts[2][POINTS];
    sturm_weights weights[2][POINTS];
    void *scratch = todai_allocate(ORDER, tuned->scratch_size);
    assert_non_null(scratch);
    for (int k = 0; k < 2; k++) {
        (k ? tuned : plain)->count(&matrix, POINTS, points, counts[k]);
        (k ? tuned : plain)->weigh(&matrix, POINTS, points, weights[k], scratch);
    }
    todai_free(scratch);
    assert_true(counts[0][0].negatives > counts[0][POINTS - 1].negatives + 4);
    assert_memory_equal(weights[0], weights[1], sizeof weights[0]);
    for (int j = 0; j < POINTS; j++) {
        assert_int_equal(counts[0][j].negatives, counts[1][j].negatives);
        assert_int_equal(counts[0][j].exponent, counts[1][j].exponent);
        assert_near(counts[0][j].determinant, counts[1][j].determinant, 0);
    }
}

static void vector_sweeps_match_the_portable_ones(void **state)
{
    (void)state;
    need_avx2();
    compare_sweeps(&todai_sturm_portable, &todai_sturm_avx2);
    compare_sweeps(&todai_sturm_dd_portable, &todai_sturm_dd_avx2);
}

/* A block on a cross, with a soliton, calls every kernel. */
static void the_precise_kernels_match_the_portable_ones(void **state)
{
    (void)state;
    need_avx2();
    toda_scattering *data = scattering_from(named_lattice("double"));
    block solved[2];
    for (int k = 0; k < 2; k++) {
        workspace *w = workspace_for(data, 200);
        w->precise = todai_precise_new();
        assert_ptr_equal(w->precise->kernels, &todai_precise_avx2);
        if (k)
            w->precise->kernels = &todai_precise_portable;
        solved[k] = (block){50, 6, .worst = 0};
        todai_block_solve_precisely(w, &solved[k]);
        assert_int_equal(w->contour.shape, SHAPE_CROSS);
        assert_int_equal(solved[k].span, 6);
        assert_near(solved[k].worst, 0, 1e-11);
        todai_workspace_free(w);
    }
    for (int i = 0; i < 6; i++)
        assert_memory_equal(&solved[0].values[i], &solved[1].values[i], 3 * sizeof(double));
    toda_scattering_free(data);
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triples_have_47_digits),
#ifdef __x86_64__
        cmocka_unit_test(vector_rotations_match_the_plain_ones),
        cmocka_unit_test(vector_sweeps_match_the_portable_ones),
        cmocka_unit_test(the_precise_kernels_match_the_portable_ones),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
