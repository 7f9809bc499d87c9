#include "core/exponential.h"
#include "support/chains.h"

enum { MOST_SUMMED = 7 };

/* Hirota's form: a sum of positive terms, one for each set of solitons, held as logarithms. */
typedef struct hirota {
    size_t terms;
    dd constant[1 << MOST_SUMMED], per_site[1 << MOST_SUMMED], per_time[1 << MOST_SUMMED];
} hirota;

static dd hyperbolic(dd x, bool cosine)
{
    const dd up = todai_dd_expm1(x), down = todai_dd_expm1(dd_negate(x));
    return dd_scale(cosine ? dd_add_double(dd_add(up, down), 2) : dd_subtract(up, down), 0.5);
}

static dd log_coupling(double first, double second)
{
    const bool opposite = first * second < 0;
    const dd near = hyperbolic(dd_two_sum(fabs(first) / 2, -fabs(second) / 2), opposite);
    const dd far = hyperbolic(dd_two_sum(fabs(first) / 2, fabs(second) / 2), opposite);
    return dd_scale(todai_dd_log(dd_abs(dd_divide(near, far))), 2);
}

static void expand(hirota *sum, const toda_soliton *solitons, size_t count)
{
    *sum = (hirota){.terms = 1};
    for (size_t i = 0; i < count; i++, sum->terms *= 2) {
        const double kappa = solitons[i].kappa;
        for (size_t set = 0; set < sum->terms; set++) {
            dd constant =
                dd_add(sum->constant[set], dd_two_product(2 * fabs(kappa), solitons[i].position));
            for (size_t j = 0; j < i; j++)
                if (set >> j & 1)
                    constant = dd_add(constant, log_coupling(kappa, solitons[j].kappa));
            sum->constant[set + sum->terms] = constant;
            sum->per_site[set + sum->terms] = dd_add_double(sum->per_site[set], -2 * fabs(kappa));
            sum->per_time[set + sum->terms] =
                dd_add(sum->per_time[set], dd_scale(hyperbolic(dd_of(kappa), false), -2));
        }
    }
}

static dd log_tau(const hirota *sum, double site, double time, dd *rate)
{
    dd logs[1 << MOST_SUMMED], largest = dd_of(-INFINITY), total = dd_of(0);
    for (size_t set = 0; set < sum->terms; set++) {
        logs[set] =
            dd_add(sum->constant[set], dd_add(dd_multiply_double(sum->per_site[set], site),
                                              dd_multiply_double(sum->per_time[set], time)));
        largest = logs[set].hi > largest.hi ? logs[set] : largest;
    }
    *rate = dd_of(0);
    for (size_t set = 0; set < sum->terms; set++) {
        const dd term = todai_dd_exp(dd_subtract(logs[set], largest));
        total = dd_add(total, term);
        *rate = dd_add(*rate, dd_multiply(term, sum->per_time[set]));
    }
    *rate = dd_divide(*rate, total);
    return dd_add(largest, todai_dd_log(total));
}

/* `floor` is the absolute error that Hirota's sum may have. */
static void compare(const toda_soliton *solitons, size_t count, double time, int64_t first,
                    double floor)
{
    enum { SITES = 60 };
    hirota sum;
    expand(&sum, solitons, count);
    double x[SITES], b[SITES];
    dd logs[SITES + 2], rates[SITES + 2];
    assert_ok(toda_solitons_evaluate(solitons, count, time, first, SITES, x, b, &error));
    for (int i = 0; i < SITES + 2; i++)
        logs[i] = log_tau(&sum, (double)(first + i - 1), time, &rates[i]);
    for (int i = 0; i < SITES; i++) {
        const dd log_a = dd_subtract(dd_scale(dd_add(logs[i], logs[i + 2]), 0.5), logs[i + 1]);
        const double expected_x = todai_dd_expm1(log_a).hi / 2;
        const double expected_b = dd_subtract(rates[i + 1], rates[i]).hi / 2;
        assert_near(x[i], expected_x, floor + 2.3e-16 * fabs(expected_x));
        assert_near(b[i], expected_b, floor + 2.3e-16 * fabs(expected_b));
    }
}

static void one_soliton_keeps_the_digits_of_its_tails(void **state)
{
    (void)state;
    static const double kappas[] = {1e-6, -0.01, 0.4, -3, 20};
    for (size_t i = 0; i < COUNT_OF(kappas); i++) {
        const double kappa = kappas[i], size = fabs(kappa), time = 0.3 / sinh(size);
        for (int widths = -15; widths <= 15; widths++) {
            const double n = round(widths * fmax(1, 20 / size));
            double x, b;
            assert_ok(toda_solitons_evaluate(&(toda_soliton){kappa, 0.25}, 1, time, (int64_t)n, 1,
                                             &x, &b, &error));
            const double phase = size * (n - 0.25) + copysign(0.3, kappa);
            const double height = sinh(size) / cosh(phase),
                         slack = 1e-15 * (size + 1 + fabs(phase));
            assert_near(4 * x * (1 + x) / (height * height), 1, slack);
            assert_near(2 * b / (height * sinh(kappa) / cosh(phase - size)), 1, slack);
        }
    }
}

static void random_solitons_match_hirota(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t count = 1 + trial % MOST_SUMMED;
        const double largest = trial % 3 == 0 ? 20 : trial % 3 == 1 ? 2 : 0.2;
        toda_soliton solitons[MOST_SUMMED];
        for (size_t i = 0; i < count; i++)
            solitons[i] = (toda_soliton){random_between(&seed, -largest, largest),
                                         random_between(&seed, -3, 3)};
        const double time = random_between(&seed, -5, 5) / cosh(largest);
        compare(solitons, count, time, -35, 1e-26 * cosh(largest));
    }
}

static void hard_cases_match_hirota(void **state)
{
    (void)state;
    const double next = nextafter(1, 2);
    const toda_soliton twins[] = {{1, 0}, {next, 0}, {nextafter(next, 2), 0}, {-1, -30}};
    for (int64_t first = -110; first < 20; first += 60)
        compare(twins, COUNT_OF(twins), 2, first, 1e-27);
    const toda_soliton mixed[] = {{20, 0}, {1e-6, 3}, {-19.5, 1}, {19.999999, 0.5}, {-1e-3, 0}};
    compare(mixed, COUNT_OF(mixed), 1e-9, -30, 1e-19);
    /* They start 1e12 sites apart, and are colliding. */
    const double time = 4e11, reach = time * sinh(1.25) / 1.25;
    const toda_soliton distant[] = {{1.25, reach}, {-1.25, -reach}, {0.5, -1e14}};
    compare(distant, 2, time, -30, 1e-18);
    compare(distant, 3, time, -30, 1e-18);
}

/* Past the reach of Hirota's sum: the equations of motion, the spectrum and the trace formulas. */
static void many_solitons_solve_the_equations(void **state)
{
    (void)state;
    enum { COUNT = TODA_MAX_SOLITONS, SITES = 4 };
    toda_soliton solitons[COUNT];
    double momentum = 0, energy = 0, spectrum[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const double kappa = i < COUNT / 4 ? -2 + 0.03 * i : 0.5 + 0.02 * i;
        solitons[i] = (toda_soliton){kappa, 0};
        momentum -= 2 * sinh(kappa);
        energy += sinh(2 * fabs(kappa)) - 2 * fabs(kappa);
    }
    toda_lattice *lattice = chain_new((toda_chain){0});
    assert_ok(toda_lattice_set_solitons(lattice, solitons, COUNT, 0.5, &error));
    assert_true(toda_lattice_time(lattice) == 0.5);
    double integrals[2];
    size_t count;
    assert_ok(toda_lattice_integrals(lattice, 2, integrals, &error));
    assert_near(integrals[0] / momentum, 1, 2e-15);
    assert_near(integrals[1] / energy, 1, 2e-15);
    assert_ok(toda_lattice_lax_spectrum(lattice, COUNT, spectrum, &count, &error));
    assert_int_equal(count, COUNT);
    for (int i = 0; i < COUNT; i++)
        assert_near(spectrum[i] / copysign(cosh(solitons[i].kappa), solitons[i].kappa), 1, 2e-15);
    toda_lattice_free(lattice);

    const double h = 0x1p-20;
    double x[3][SITES], b[3][SITES];
    for (int k = 0; k < 3; k++)
        assert_ok(toda_solitons_evaluate(solitons, COUNT, 0.5 + (k - 1) * h, -20, SITES, x[k], b[k],
                                         &error));
    for (int i = 1; i < SITES - 1; i++) {
        const double a = 0.5 + x[1][i], before = 0.5 + x[1][i - 1];
        assert_near((x[2][i] - x[0][i]) / (2 * h), a * (b[1][i + 1] - b[1][i]), 1e-8);
        assert_near((b[2][i] - b[0][i]) / (2 * h), 2 * (a * a - before * before), 1e-8);
    }
}

static void a_lattice_holds_all_that_is_not_negligible(void **state)
{
    (void)state;
    const toda_soliton solitons[] = {{0.7, 0}, {0.7000001, 5}, {-8, 0}, {0.3, -40}};
    toda_lattice *lattice = chain_new((toda_chain){0});
    for (size_t used = 0; used <= COUNT_OF(solitons); used++) {
        assert_ok(toda_lattice_set_solitons(lattice, solitons, used, 1, &error));
        for (int64_t site = -300; site < 300; site++) {
            double x, b, held_x, held_b;
            assert_ok(toda_solitons_evaluate(solitons, used, 1, site, 1, &x, &b, &error));
            assert_ok(
                toda_lattice_get(lattice, TODA_VIEW_DEVIATION, site, 1, &held_x, &held_b, &error));
            assert_near(held_x, x, 1e-20);
            assert_near(held_b, b, 1e-19);
        }
    }
    toda_lattice_free(lattice);
}

static toda_status set_pair(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_solitons(lattice, (toda_soliton[]){{1, 900}, {-1, 0}}, 2, 3, error);
}

static void refuses_bad_solitons(void **state)
{
    (void)state;
    static const struct {
        toda_soliton second;
        double time;
        toda_status status;
        const char *words;
    } cases[] = {
        {{0, 0}, 0, TODA_ERROR_ARGUMENT, "kappa"}, {{NAN, 0}, 0, TODA_ERROR_ARGUMENT, "kappa"},
        {{1, 5}, 0, TODA_ERROR_ARGUMENT, "same"},  {{2, INFINITY}, 0, TODA_ERROR_ARGUMENT, "pos"},
        {{21, 0}, 0, TODA_ERROR_LIMIT, "20"},      {{2, 0}, NAN, TODA_ERROR_ARGUMENT, "time"},
        {{2, 0}, 1e16, TODA_ERROR_LIMIT, "2^52"},  {{2, 1e12}, 0, TODA_ERROR_LIMIT, "spans"},
    };
    toda_lattice *lattice;
    assert_ok(toda_lattice_new_named(&lattice, "dirac", &error));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const toda_soliton pair[] = {{1, 0}, cases[i].second};
        assert_refused(toda_lattice_set_solitons(lattice, pair, 2, cases[i].time, &error),
                       cases[i].status, cases[i].words);
    }
    assert_refused(toda_lattice_set_solitons(lattice, NULL, 1, 0, &error), TODA_ERROR_ARGUMENT,
                   "NULL");
    assert_refused(toda_lattice_set_solitons(lattice, &cases->second, 129, 0, &error),
                   TODA_ERROR_LIMIT, "128");
    assert_near(energy_of(lattice), 32, 0);
    check_all_or_nothing(lattice, set_pair);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_soliton_keeps_the_digits_of_its_tails),
        cmocka_unit_test(random_solitons_match_hirota),
        cmocka_unit_test(hard_cases_match_hirota),
        cmocka_unit_test(many_solitons_solve_the_equations),
        cmocka_unit_test(a_lattice_holds_all_that_is_not_negligible),
        cmocka_unit_test(refuses_bad_solitons),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
