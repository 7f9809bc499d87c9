/* What must hold for any data, on seeded random data. */
#include "reference.h"

enum { WIDTH = 6 };

static toda_lattice *mild_lattice(uint64_t *seed)
{
    return random_lattice(0, WIDTH, random_between(seed, 0.05, 0.5), seed);
}

/* Each route by itself, at a site anywhere from one front to the other. */
static void the_two_references_agree_within_the_estimate(void **state)
{
    (void)state;
    for (uint64_t k = 0, seed = 3; k < 30; k++) {
        toda_lattice *lattice = mild_lattice(&seed);
        toda_scattering *data = scattering_of(lattice);
        const double time = (k % 2 ? -1 : 1) * exp(random_between(&seed, -2, 4));
        const int64_t first = (int64_t)(random_between(&seed, -1.2, 1.2) * (fabs(time) + 4));
        solution contours = solve_by_contours(data, time, first, 3);
        solution section = solve_by_section(data, time, first, 3);
        solution truth = integrate(lattice, &contours);
        assert_near(covered_error(&contours, &truth), 0, 1e-11);
        assert_near(covered_error(&section, &truth), 0, 1e-15);
        solution_free(&contours);
        solution_free(&section);
        solution_free(&truth);
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
}

/* Two tall sites trap sharp resonances, which are too faint to show in the jump's moments. */
static void the_estimate_covers_sharp_resonances(void **state)
{
    (void)state;
    toda_lattice *lattice = empty_lattice();
    put_site(lattice, -30, 0, -1.7);
    put_site(lattice, 30, 0, 3.9);
    toda_scattering *data = scattering_from(lattice);
    solution all = solve_by_section(data, 700, -600, 1200);
    for (size_t at = 10; at < all.count; at += 83) {
        solution some = solve_by_contours(data, 700, all.first + (int64_t)at, 2);
        const solution truth = {700,        some.first,        2,       all.x + at,
                                all.y + at, all.estimate + at, all.view};
        assert_near(covered_error(&some, &truth), 0, 1e-11);
        solution_free(&some);
    }
    solution_free(&all);
    toda_scattering_free(data);
}

static void time_zero_returns_the_input(void **state)
{
    (void)state;
    for (uint64_t k = 0, seed = 4; k < 10; k++) {
        toda_lattice *lattice = mild_lattice(&seed);
        toda_scattering *data = scattering_of(lattice);
        solution solved = solve_all(data, 0), given = solution_new(0, solved.first, solved.count);
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, given.first, given.count, given.x,
                                   given.y, &error));
        assert_near(covered_error(&solved, &given), 0, 1e-12);
        solution_free(&solved);
        solution_free(&given);
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
}

typedef struct symmetry {
    int64_t shift;
    bool mirror, reverse;
} symmetry;

/* The image of a run of sites. A mirror moves bond n to -n - 1, so it drops the first site's b
 * and the last site's bond. */
static solution image_of(const solution *s, symmetry map)
{
    const size_t count = s->count - 1;
    const int64_t first = map.mirror ? -(s->first + (int64_t)count) : s->first;
    const solution image = solution_new(map.reverse ? -s->time : s->time, first + map.shift, count);
    for (size_t i = 0; i < count; i++) {
        const size_t site = map.mirror ? count - i : i, bond = site - map.mirror;
        image.x[i] = s->x[bond];
        image.y[i] = map.mirror != map.reverse ? -s->y[site] : s->y[site];
        image.estimate[i] = fmax(s->estimate[site], s->estimate[bond]);
    }
    return image;
}

static solution solve_image(const toda_lattice *lattice, symmetry map, const solution *like)
{
    solution start = solution_new(0, -1, WIDTH + 2);
    assert_ok(
        toda_lattice_get(lattice, TODA_VIEW_DEVIATION, -1, start.count, start.x, start.y, &error));
    solution image = image_of(&start, map);
    toda_lattice *moved = empty_lattice();
    assert_ok(toda_lattice_set(moved, TODA_VIEW_DEVIATION, image.first, image.count, image.x,
                               image.y, &error));
    toda_scattering *data = scattering_from(moved);
    const solution solved = solve_sites(data, like->time, like->first, like->count);
    toda_scattering_free(data);
    solution_free(&start);
    solution_free(&image);
    return solved;
}

static void symmetries_commute_with_solving(void **state)
{
    (void)state;
    const symmetry maps[] = {
        {999999999999, false, false}, {0, true, false}, {0, false, true}, {-77, true, true}};
    for (uint64_t k = 0, seed = 5; k < 4; k++) {
        toda_lattice *lattice = mild_lattice(&seed);
        toda_scattering *data = scattering_of(lattice);
        const double time = exp(random_between(&seed, 3, 12));
        solution plain = solve_sites(data, time, (int64_t)(time * ((double)k * 0.6 - 1)), 8);
        for (size_t m = 0; m < COUNT_OF(maps); m++) {
            solution expected = image_of(&plain, maps[m]);
            solution solved = solve_image(lattice, maps[m], &expected);
            assert_near(covered_error(&solved, &expected), 0, 1e-12);
            solution_free(&expected);
            solution_free(&solved);
        }
        solution_free(&plain);
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
}

static void the_range_holds_the_solution_and_little_else(void **state)
{
    (void)state;
    for (uint64_t k = 0, seed = 6; k < 12; k++) {
        toda_lattice *lattice = random_lattice(40, 1 + (int)k, 0.9, &seed);
        toda_scattering *data = scattering_of(lattice);
        const double threshold = pow(10, -3.0 * (double)(1 + k % 6));
        const solution like = {random_between(&seed, -30, 30), -200, 500,
                               .view = TODA_VIEW_DEVIATION};
        solution truth = integrate(lattice, &like);
        int64_t first, lowest = INT64_MAX, highest = INT64_MIN;
        size_t count;
        assert_ok(toda_scattering_range(data, like.time, threshold, &first, &count, &error));
        for (size_t i = 0; i < truth.count; i++)
            if (fmax(fabs(truth.x[i]), fabs(truth.y[i])) >= threshold) {
                highest = like.first + (int64_t)i;
                lowest = lowest < highest ? lowest : highest;
            }
        assert_in_range(lowest - first, 0, 20);
        assert_in_range(first + (int64_t)count - 1 - highest, 0, 20);
        solution_free(&truth);
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_two_references_agree_within_the_estimate),
        cmocka_unit_test(the_estimate_covers_sharp_resonances),
        cmocka_unit_test(time_zero_returns_the_input),
        cmocka_unit_test(symmetries_commute_with_solving),
        cmocka_unit_test(the_range_holds_the_solution_and_little_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
