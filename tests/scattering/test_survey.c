/* A seeded survey of data, times, windows, views and tolerances. Every error must be within its
 * estimate: against the double-double Taylor method at short times, and against a restart and a
 * closed form at long ones. Nothing may be refused but a point whose |T| is below OPAQUE.
 *
 * By default it takes one small member of each family. `test-scattering-survey 6 2` takes 6 of
 * all sizes from seed 2, and prints the figures of docs/reference.md. A third argument picks one
 * family. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "families.h"
#include "reference.h"

#include "core/exponential.h"
#include "reference/scattering/forward/jost.h"

#define OPAQUE 1e-20

static int members; /* 0 for the quick run. */
static uint64_t first_seed = 1;

typedef struct tally {
    int points, refused, opaque;
    int windows, on_contours; /* At short times, and those in which the contours gave a value. */
    double worst_ratio;       /* Of an error to what is allowed. */
    double slowest;           /* Seconds for one point. */
} tally;

static toda_view random_view(uint64_t *seed)
{
    return (toda_view)random_between(seed, 0, 3.999);
}

static toda_scattering *with_tolerance(const toda_lattice *lattice, double tolerance)
{
    const toda_scattering_options options = {sizeof options, tolerance, .threads = 1};
    toda_scattering *data;
    assert_ok(toda_scattering_new(&data, lattice, &options, &error));
    return data;
}

static double compare(const solution *one, const solution *other, double slack)
{
    double ratio = 0;
    for (size_t i = 0; i < one->count; i++) {
        const double allowed = one->estimate[i] + other->estimate[i] + slack;
        const double gap = fmax(fabs(one->x[i] - other->x[i]), fabs(one->y[i] - other->y[i]));
        if (isinf(allowed))
            continue;
        if (!(gap <= allowed))
            fail_msg("site %lld at t = %.17g in view %d is off by %g, and not at most %g",
                     (long long)one->first + (long long)i, one->time, one->view, gap, allowed);
        ratio = fmax(ratio, gap / allowed);
    }
    return ratio;
}

/* On a soliton, near a front, or anywhere between the fronts. */
static int64_t random_site(const toda_scattering *data, double time, uint64_t *seed)
{
    const double kind = random_between(seed, 0, 1), where = random_between(seed, -1, 1);
    const size_t count = toda_scattering_count(data);
    if (kind < 0.2 && count) {
        toda_bound_state state = {.size = sizeof state};
        const size_t index = (size_t)((where + 1) / 2.001 * (double)count);
        assert_ok(toda_scattering_bound_state(data, index, &state, &error));
        /* Where its right tail would put it if it were alone. */
        const double start = isnan(state.log_norming) ? 0 : state.log_norming / (2 * state.kappa);
        return (int64_t)(state.velocity * time + start);
    }
    if (kind < 0.4)
        return (int64_t)copysign(fabs(time) + random_between(seed, -12, 3) * cbrt(fabs(time)),
                                 where);
    return (int64_t)(where * (fabs(time) + 3));
}

/* The public solve must answer. The contours alone may miss, but not by more than they say. */
static void check_short_time(const toda_lattice *lattice, double speed, uint64_t *seed, tally *t)
{
    const double tolerance = random_scale(seed, 1e-12, 1e-2);
    toda_scattering *data = with_tolerance(lattice, tolerance);
    const double time =
        random_between(seed, -1, 1) * random_scale(seed, 1, members ? 400 : 60) / speed;
    const toda_view view = random_view(seed);
    const size_t count = (size_t)random_scale(seed, 1, 40);
    solution solved =
        solve_in_view(data, view, time, random_site(data, time, seed) - (int64_t)count / 2, count);
    solution truth = integrate(lattice, &solved), contours = solve_like(data, &solved, members > 0);
    assert_true(largest_estimate(&solved) <= tolerance);
    bool reached = false;
    for (size_t i = 0; i < count; i++)
        reached |= isfinite(contours.estimate[i]) != 0;
    t->windows++;
    t->on_contours += reached;
    t->worst_ratio =
        fmax(t->worst_ratio, fmax(compare(&solved, &truth, 0), compare(&contours, &truth, 0)));
    solution_free(&solved);
    solution_free(&truth);
    solution_free(&contours);
    toda_scattering_free(data);
}

static double transmission_at(const toda_scattering *data, int64_t site, double time)
{
    const double ray = (double)(site - data->initial.centre) / time;
    return fabs(ray) >= 1 ? NAN
                          : exp(todai_log_transmission(data->initial.sides,
                                                       cplx_of(-ray, sqrt(1 - ray * ray))));
}

/* The data after a short time, rounded. */
static toda_scattering *restarted(const toda_scattering *data, double time)
{
    solution later = solve_all(data, time);
    toda_lattice *lattice = empty_lattice();
    solution exact = solve_in_view(data, TODA_VIEW_STRAIN, time, later.first, later.count);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, exact.first, exact.count, exact.x,
                               exact.y, &error));
    solution_free(&later);
    solution_free(&exact);
    return scattering_from(lattice);
}

static toda_status solve_point(const toda_scattering *data, solution *s, toda_error *why)
{
    const toda_status status = toda_scattering_solve_view(data, s->time, s->view, s->first, 1, s->x,
                                                          s->y, s->estimate, why);
    assert_true(status == TODA_OK || status == TODA_ERROR_ACCURACY);
    return status;
}

/* Rounding the restart moves each eigenvalue by 1e-16 of its size. That shifts a soliton in
 * proportion to the time, and radiation by the stationary point's width. */
static double restart_slack(const toda_scattering *data, const solution *s)
{
    const double time = fabs(s->time), size = data->half_spread;
    const double from_front = fabs((double)s->first) - time + 20 * cbrt(time) + data_width(data);
    const double height = fabs(s->x[0]) + fabs(s->y[0]) + 1 / sqrt(time);
    return 1e-15 * size * (1 + 4 * height * (from_front > 0 ? time : sqrt(time)));
}

static void check_long_time(const toda_scattering *data, const toda_scattering *later, double delay,
                            uint64_t *seed, tally *t)
{
    const double time = nearbyint(random_scale(seed, 1e5, 1e9));
    solution one = solution_new(time, random_site(data, time, seed), 1);
    solution other = solution_new(time - delay, one.first, 1);
    toda_error why;
    const clock_t start = clock();
    const toda_status status = solve_point(data, &one, &why);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    const double transmission = transmission_at(data, one.first, time);
    t->points++;
    t->refused += status != TODA_OK;
    t->opaque += transmission < 1e-5;
    t->slowest = fmax(t->slowest, seconds);
    if (members && (status != TODA_OK || seconds > 2))
        printf("  %.1f s, width %d, site %lld, t = %g, |T| = %.0e: %s\n", seconds, data_width(data),
               (long long)one.first, time, transmission, status ? why.message : "answered");
    if (status != TODA_OK && (!members || transmission >= OPAQUE))
        fail_msg("%s", why.message);
    if (status == TODA_OK && solve_point(later, &other, &why) == TODA_OK)
        t->worst_ratio = fmax(t->worst_ratio, compare(&one, &other, restart_slack(data, &one)));
    else
        assert_true(members > 0);
    solution_free(&one);
    solution_free(&other);
}

static void every_error_is_within_its_estimate(void **state)
{
    const data_family *family = *state;
    uint64_t seed = 1000 * first_seed + (uint64_t)(family - data_families);
    tally t = {0};
    for (int member = 0; member < (members ? members : 1); member++) {
        const double size = members ? (member + 1.0) / members : 0.25;
        toda_lattice *lattice = family->make(size, &seed);
        toda_scattering *data = scattering_of(lattice);
        for (int k = 0; k < (members ? 5 : 3); k++)
            check_short_time(lattice, toda_scattering_speed(data), &seed, &t);
        const double delay = 0.5; /* Exact in t - delay. */
        toda_scattering *later = restarted(data, delay);
        for (int k = 0; k < (members ? 5 : 2); k++)
            check_long_time(data, later, delay, &seed, &t);
        toda_scattering_free(later);
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
    assert_true(t.worst_ratio > 0);
    if (3 * t.on_contours < t.windows)
        fail_msg("the contours were compared in only %d of %d windows", t.on_contours, t.windows);
    if (members)
        printf("| %s | %d | %d | %d | %.2f | %.1f s |\n", family->name, t.points, t.opaque,
               t.refused, t.worst_ratio, t.slowest);
}

/* With a and b at site 0 alone, 4a^2 zeta^2 + 2b zeta = 1, and the left norming constant is
 * (1 - zeta^2) / (1 + 4a^2 zeta^2). Nothing is left of that soliton, so this alone places it:
 * 4a[n]^2 = 1 + sinh^2 kappa sech^2 x. */
static void check_lone_soliton(double a, double b, double time)
{
    const dd square = dd_two_product(2 * a, 2 * a), one = dd_of(1);
    const dd inverse = dd_add_double(dd_sqrt(dd_add(square, dd_two_product(b, b))), b);
    const dd zeta = dd_divide(one, inverse), kappa = todai_dd_log(inverse);
    const dd sinh_kappa = dd_scale(dd_subtract(inverse, zeta), 0.5);
    const double norming = (1 - zeta.hi * zeta.hi) / (1 + square.hi * zeta.hi * zeta.hi);
    toda_lattice *lattice = empty_lattice();
    put_flaschka(lattice, 0, a, b);
    toda_scattering *data = scattering_from(lattice);
    solution s = solve_sites(data, time, (int64_t)(-sinh_kappa.hi / kappa.hi * time) - 4, 9);
    double tallest = 0;
    for (size_t i = 0; i < s.count; i++) {
        const dd travel = dd_add(dd_multiply_double(kappa, (double)s.first + (double)i + 0.5),
                                 dd_multiply_double(sinh_kappa, time));
        const double x = travel.hi + log(norming / (2 * sinh_kappa.hi)) / 2;
        const double expected = expm1(log1p(pow(sinh_kappa.hi / cosh(x), 2)) / 2) / 2;
        /* The slack is the closed form's own rounding. */
        assert_near(s.x[i], expected, s.estimate[i] + 5e-16 * (4 + fabs(x)) * expected);
        tallest = fmax(tallest, expected);
    }
    assert_true(tallest > 0.05);
    solution_free(&s);
    toda_scattering_free(data);
}

static void kicks_and_weak_bonds_meet_their_closed_form(void **state)
{
    (void)state;
    uint64_t seed = first_seed;
    for (int k = 0; k < 40 * (1 + members); k++) {
        const double a = k % 2 ? 0.5 : random_scale(&seed, 1e-6, 0.5);
        const double b = k < 2 ? 100 : random_scale(&seed, 1.2, 100);
        check_lone_soliton(a, b, random_scale(&seed, 1e4, 1e12));
    }
}

int main(int argc, char **argv)
{
    members = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0;
    first_seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
    if (argc > 3)
        cmocka_set_test_filter(argv[3]);
    struct CMUnitTest tests[FAMILY_COUNT + 1] = {
        cmocka_unit_test(kicks_and_weak_bonds_meet_their_closed_form)};
    for (int k = 0; k < FAMILY_COUNT; k++)
        tests[k + 1] =
            (struct CMUnitTest){data_families[k].name, every_error_is_within_its_estimate, NULL,
                                NULL, (void *)&data_families[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
