#include "support/chains.h"

/* The paper's formulas, as they stand. */
static void formula(size_t datum, double n, double *a, double *b)
{
    const double w = exp(-0.8 * n), before = w * exp(0.8), after = w * exp(-0.8);
    const double as[] = {0.5 - exp(-n * n) / 4, sqrt((1 + before) * (1 + after)) / (2 + 2 * w),
                         0.5 + 0.8 * n * exp(-n * n), fabs(0.5 - n * exp(n - n * n)), 0.5};
    const double bs[] = {0.1 / cosh(n), -sinh(0.4) * (w / (1 + w) - before / (1 + before)),
                         0.1 / cosh(n), n / cosh(n), n == 0 ? 4 : 0};
    *a = as[datum];
    *b = bs[datum];
}

static void data_follow_their_formulas(void **state)
{
    (void)state;
    static const char *const names[] = {"NoS", "PureS", "double", "quad", "dirac"};
    for (size_t datum = 0; datum < COUNT_OF(names); datum++) {
        assert_string_equal(toda_data_name(datum), names[datum]);
        assert_non_null(toda_data_summary(datum));
        toda_lattice *lattice;
        assert_ok(toda_lattice_new_named(&lattice, names[datum], &error));
        for (int n = -100; n <= 100; n++) {
            double a, b, expected_a, expected_b;
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_AB, n, 1, &a, &b, &error));
            formula(datum, n, &expected_a, &expected_b);
            assert_near(a, expected_a, 4e-16);
            assert_near(b, expected_b, datum == 1 ? 2e-16 : 1e-20 + 4e-16 * fabs(expected_b));
        }
        toda_lattice_free(lattice);
    }
    assert_null(toda_data_name(5));
    assert_null(toda_data_summary(5));
}

/* The expected values are from Python's decimal module at 60 digits. */
static void values_are_correctly_rounded(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        int site;
        double a_minus_half, b;
    } cases[] = {
        {"NoS", 1, -0.09196986029286058, 0.06480542736638854},
        {"NoS", -20, -4.787923991785014e-175, 4.1223072448771154e-10},
        {"double", -1, -0.2943035529371539, 0.06480542736638854},
        {"double", 2, 0.02930502222197469, 0.02658022288340797},
        {"quad", -1, 0.1353352832366127, -0.6480542736638853},
        {"quad", 1, 0.0, 0.6480542736638853},
        {"quad", 2, -0.2706705664732254, 0.5316044576681593},
        {"quad", 20, -1.8583472632652794e-164, 8.244614489754232e-08},
        {"PureS", 0, 0.04053618591922741, 0.0780324599663499},
        {"PureS", 1, 0.03487410058789123, 0.0780324599663499},
        {"PureS", -50, 7.167715950091362e-19, 9.609327371271255e-19},
        {"PureS", 50, 7.167715950091362e-19, 2.1385951360047115e-18},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice;
        double x, b;
        assert_ok(toda_lattice_new_named(&lattice, cases[i].name, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, cases[i].site, 1, &x, &b, &error));
        assert_near(x, cases[i].a_minus_half, 0);
        assert_near(b, cases[i].b, 0);
        toda_lattice_free(lattice);
    }
}

static void finite_chains_take_their_part(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = 3});
        shake(lattice, 1, 1);
        assert_ok(toda_lattice_set_clock(lattice, 5, 50, &error));
        assert_ok(toda_lattice_set_named(lattice, "NoS", &error));
        assert_true(toda_lattice_time(lattice) == 0 && toda_lattice_steps(lattice) == 0);
        for (int n = ends != TODA_ENDS_FIXED; n <= 3; n++) {
            double a, b, expected_a, expected_b;
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_AB, n, 1, &a, &b, &error));
            formula(0, n, &expected_a, &expected_b);
            assert_near(a, ends == TODA_ENDS_FREE && n == 3 ? 0.5 : expected_a, 2e-16);
            assert_near(b, n == 0 ? 0 : expected_b, 2e-17);
        }
        toda_lattice_free(lattice);
    }
}

static toda_status set_quad(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_named(lattice, "quad", error);
}

static void replaces_all_or_nothing(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){0});
    assert_ok(toda_lattice_add_kick(lattice, INT64_C(1) << 40, 1, &error));
    check_all_or_nothing(lattice, set_quad);
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    assert_true(first == -50 && count == 101);
    toda_lattice_free(lattice);
    assert_refused(toda_lattice_new_named(&lattice, "triple", &error), TODA_ERROR_UNKNOWN_NAME,
                   "triple");
    assert_null(lattice);
    assert_refused(toda_lattice_new_named(&lattice, NULL, &error), TODA_ERROR_ARGUMENT, "name");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_follow_their_formulas),
        cmocka_unit_test(values_are_correctly_rounded),
        cmocka_unit_test(finite_chains_take_their_part),
        cmocka_unit_test(replaces_all_or_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
