/* toda_lattice_set_formula(). */
#include "support/chains.h"

static double at(const toda_lattice *lattice, toda_view view, int64_t site, bool is_y)
{
    double values[2];
    assert_ok(toda_lattice_get(lattice, view, site, 1, &values[0], &values[1], &error));
    return values[is_y];
}

static void every_view_is_set_on_its_own_sites(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        toda_view view;
    } cases[] = {{"q = w*n; p = 1/n", TODA_VIEW_QP},
                 {"p = 1/n;r=w*n", TODA_VIEW_STRAIN},
                 {"a_minus_half = w*n + t; b = 1/n;", TODA_VIEW_DEVIATION},
                 {"a = 1 + w*n; b = 1/n", TODA_VIEW_AB}};
    for (size_t c = 0; c < 4 * COUNT_OF(cases); c++) {
        const toda_ends ends = (toda_ends)(TODA_ENDS_WINDOW + c % 4);
        const toda_view view = cases[c / 4].view;
        toda_lattice *lattice = chain_new((toda_chain){
            .ends = ends, .particles = 5, .let = "w = 0.25", .onsite_formula = "w*q^2"});
        assert_ok(toda_lattice_set_clock(lattice, 3, 1, &error));
        assert_ok(toda_lattice_set_formula(lattice, cases[c / 4].text, 0, &error));
        for (int n = 1; n <= 5; n++) {
            if (n < 5 || ends != TODA_ENDS_FREE || view == TODA_VIEW_QP)
                assert_near(at(lattice, view, n, false), (view == TODA_VIEW_AB) + 0.25 * n, 0);
            assert_near(at(lattice, view, n, true), 1.0 / n, 0);
        }
        if (view == TODA_VIEW_QP && ends != TODA_ENDS_FREE)
            assert_near(at(lattice, view, 6, false), ends == TODA_ENDS_PERIODIC ? 0.25 : 0, 0);
        assert_true(toda_lattice_time(lattice) == 0);
        assert_ok(toda_lattice_set_formula(lattice, c % 2 ? "b = -1" : "p = 2", 0, &error));
        assert_near(energy_of(lattice), 10, 0);
        toda_lattice_free(lattice);
    }
}

static void draws_follow_the_seed_and_the_variable(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 3});
    double drawn[3];
    for (uint64_t i = 0; i < 3; i++) {
        assert_ok(toda_lattice_set_formula(lattice, "q = uniform(1, 2); p = uniform(1, 2)", i / 2,
                                           &error));
        drawn[i] = at(lattice, TODA_VIEW_QP, 2, false);
        assert_near(drawn[i], 1.5, 0.5);
        assert_true(drawn[i] != at(lattice, TODA_VIEW_QP, 2, true) &&
                    drawn[i] != at(lattice, TODA_VIEW_QP, 1, false));
    }
    assert_true(drawn[0] == drawn[1] && drawn[1] != drawn[2]);
    toda_lattice_free(lattice);
}

/* A soliton's q has two levels, and its formula overflows far out. */
static void the_infinite_lattice_takes_what_is_not_background(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){0});
    assert_ok(toda_lattice_set_formula(
        lattice, "q = 3 + log((1 + exp(0.8*(n - 1)))/(1 + exp(0.8*n)))", 0, &error));
    assert_near(at(lattice, TODA_VIEW_QP, -5000, false), 3, 1e-15);
    assert_near(at(lattice, TODA_VIEW_QP, 5000, false), 2.2, 1e-12);
    for (int n = -3; n <= 3; n++)
        assert_near(exp(-at(lattice, TODA_VIEW_STRAIN, n, false)) - 1,
                    pow(sinh(0.4) / cosh(0.4 * n), 2), 1e-15);

    assert_ok(
        toda_lattice_set_formula(lattice, "a = 1/2 - exp(-n^2)/4; b = sech(n)/10", 0, &error));
    toda_lattice *named;
    assert_ok(toda_lattice_new_named(&named, "NoS", &error));
    assert_near(energy_of(lattice), energy_of(named), 1e-15);
    size_t count;
    toda_lattice_range(lattice, NULL, &count);
    assert_in_range(count, 80, 120);

    assert_ok(toda_lattice_set_formula(lattice, "p = 1.5*exp(-(n - 100000)^2)", 0, &error));
    assert_near(at(lattice, TODA_VIEW_QP, 100000, true), 1.5, 0);
    assert_ok(toda_lattice_set_formula(lattice, "q = 0", 0, &error));
    assert_near(energy_of(lattice), 0, 0);
    toda_lattice_free(named);
    toda_lattice_free(lattice);
}

static toda_status write_data(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_formula(lattice, "q = sin(n); p = n", 0, error);
}

static void mistakes_are_named_and_change_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"", "no variable"},
                                           {"sin(n)", "VARIABLE = FORMULA"},
                                           {"x = 1", "VARIABLE = FORMULA"},
                                           {"q = 0; b = 0", "does not go with"},
                                           {"p = 0; p = 0", "each once"},
                                           {"q = 0; r = 0", "does not go with"},
                                           {"a = 1/2 - exp(-(n - 2)^2)", "must be positive"},
                                           {"p = exp(-n^2)/(n - 2)", "n = 2"},
                                           {"q = sqrt(-1 - n^2)", "at n = "}};
    for (int is_finite = 0; is_finite < 2; is_finite++) {
        toda_lattice *lattice =
            chain_new((toda_chain){.ends = is_finite ? TODA_ENDS_FIXED : TODA_ENDS_INFINITE,
                                   .particles = is_finite ? 4 : 0});
        assert_ok(toda_lattice_add_kick(lattice, 1, 2, &error));
        for (size_t c = 0; c < COUNT_OF(cases); c++)
            assert_refused(toda_lattice_set_formula(lattice, cases[c][0], 0, &error),
                           TODA_ERROR_ARGUMENT, cases[c][1]);
        assert_refused(toda_lattice_set_formula(lattice, "p = x", 0, &error),
                       TODA_ERROR_UNKNOWN_NAME, "x");
        if (!is_finite)
            assert_refused(toda_lattice_set_formula(lattice, "r = step(-n)", 0, &error),
                           TODA_ERROR_ARGUMENT, "background at n = -131072");
        assert_near(energy_of(lattice), 2, 0);
        if (is_finite)
            check_all_or_nothing(lattice, write_data);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_view_is_set_on_its_own_sites),
        cmocka_unit_test(draws_follow_the_seed_and_the_variable),
        cmocka_unit_test(the_infinite_lattice_takes_what_is_not_background),
        cmocka_unit_test(mistakes_are_named_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
