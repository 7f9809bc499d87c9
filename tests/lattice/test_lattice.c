#include "support/testing.h"

static toda_lattice *lattice_with(toda_ends ends, size_t particles)
{
    const toda_chain chain = {.size = sizeof chain,
                              .ends = ends,
                              .particles = ends == TODA_ENDS_INFINITE ? 0 : particles,
                              .first = ends == TODA_ENDS_WINDOW};
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

static void every_view_reads_back_exactly(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        toda_lattice *lattice = lattice_with(ends, 12);
        for (int round = 0; round < 40; round++) {
            const toda_view view = (toda_view)random_between(&seed, 0, 4);
            const int64_t first = (int64_t)random_between(&seed, 1, 6);
            const size_t count = (size_t)random_between(&seed, 1, 8);
            double x[8], y[8], x_back[8], y_back[8];
            for (size_t i = 0; i < count; i++) {
                x[i] = random_between(&seed, 0.01, 1);
                y[i] = random_between(&seed, -1, 1);
            }
            assert_ok(toda_lattice_set(lattice, view, first, count, x, y, &error));
            assert_ok(toda_lattice_get(lattice, view, first, count, x_back, y_back, &error));
            assert_memory_equal(x, x_back, count * sizeof *x);
            assert_memory_equal(y, y_back, count * sizeof *y);
        }
        toda_lattice_free(lattice);
    }
}

static void views_obey_flaschkas_formulas(void **unused)
{
    (void)unused;
    const double q[] = {0.3, -0.2, 0.7}, p[] = {1, -2, 0.5};
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        toda_lattice *lattice = lattice_with(ends, 3);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 3, q, p, &error));
        double a[12], b[12], wide_q[13], wide_p[13];
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_AB, -4, 12, a, b, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, -4, 13, wide_q, wide_p, &error));
        for (int i = 0; i < 12; i++) {
            assert_near(a[i], exp(-(wide_q[i + 1] - wide_q[i]) / 2) / 2, 1e-15);
            assert_near(b[i], -wide_p[i] / 2, 0);
        }
        const double after_last[] = {0, 0, 0, q[0], q[2]};
        assert_near(wide_q[8], after_last[ends], 0);
        toda_lattice_free(lattice);
    }
}

static void the_window_grows_and_keeps_small_digits(void **unused)
{
    (void)unused;
    toda_lattice *lattice = lattice_with(TODA_ENDS_INFINITE, 0);
    const double tiny = 1e-40;
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_DEVIATION, -5003, 1, &tiny, NULL, &error));
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 7001, 1, &tiny, NULL, &error));
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    assert_true(first == -5003 && count == 12005);
    double strain;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, -5003, 1, &strain, NULL, &error));
    assert_near(strain, -4 * tiny, 1e-55);
    assert_refused(toda_lattice_clear(NULL, &error), TODA_ERROR_ARGUMENT, "lattice is NULL");
    assert_ok(toda_lattice_clear(lattice, &error));
    toda_lattice_range(lattice, &first, &count);
    assert_int_equal(count, 0);
    toda_lattice_free(lattice);
}

static void a_refused_write_changes_nothing(void **unused)
{
    (void)unused;
    toda_lattice *ring = lattice_with(TODA_ENDS_PERIODIC, 2);
    const double good[] = {0.6, 0.7}, zero[] = {0.4, 0}, nan[] = {0.1, NAN};
    assert_ok(toda_lattice_set(ring, TODA_VIEW_AB, 1, 2, good, good, &error));
    assert_refused(toda_lattice_set(ring, TODA_VIEW_AB, 1, 2, zero, zero, &error),
                   TODA_ERROR_ARGUMENT, "site 2 is 0; a must be positive");
    assert_refused(toda_lattice_set(ring, TODA_VIEW_QP, 1, 2, zero, nan, &error),
                   TODA_ERROR_ARGUMENT, "p at site 2 is nan");
    assert_refused(toda_lattice_set(ring, TODA_VIEW_AB, 2, 2, good, NULL, &error),
                   TODA_ERROR_ARGUMENT, "no bond");
    assert_refused(toda_lattice_set(ring, TODA_VIEW_AB, INT64_MAX, 2, good, NULL, &error),
                   TODA_ERROR_LIMIT, "site numbers");
    assert_refused(toda_lattice_set(ring, (toda_view)9, 1, 2, good, NULL, &error),
                   TODA_ERROR_ARGUMENT, "view");
    double a[2], b[2];
    assert_ok(toda_lattice_get(ring, TODA_VIEW_AB, 1, 2, a, b, &error));
    assert_memory_equal(a, good, sizeof a);
    assert_memory_equal(b, good, sizeof b);
    toda_lattice_free(ring);

    toda_lattice *line = lattice_with(TODA_ENDS_INFINITE, 0);
    assert_ok(toda_lattice_set(line, TODA_VIEW_AB, 0, 2, good, good, &error));
    assert_refused(toda_lattice_set(line, TODA_VIEW_AB, 1000000000, 2, good, good, &error),
                   TODA_ERROR_LIMIT, "limit");
    fail_allocation_after(2);
    assert_refused(toda_lattice_set(line, TODA_VIEW_AB, 9000, 2, good, good, &error),
                   TODA_ERROR_MEMORY, "window");
    assert_ok(toda_lattice_get(line, TODA_VIEW_AB, 0, 2, a, b, &error));
    assert_memory_equal(a, good, sizeof a);
    toda_lattice_free(line);
}

static void bad_chains_are_named(void **unused)
{
    (void)unused;
    const double weights[] = {1, -1};
    const struct {
        toda_chain chain;
        toda_status status;
        const char *words;
    } cases[] = {
        {{.alpha = 1}, TODA_ERROR_ARGUMENT, "toda potential has no alpha"},
        {{.stiffness = -1}, TODA_ERROR_ARGUMENT, "stiffness"},
        {{.decay = NAN}, TODA_ERROR_ARGUMENT, "decay"},
        {{.particles = 3}, TODA_ERROR_ARGUMENT, "infinite"},
        {{.ends = TODA_ENDS_FIXED}, TODA_ERROR_ARGUMENT, "at least 1"},
        {{.ends = TODA_ENDS_FREE, .particles = TODA_MAX_SITES + 1}, TODA_ERROR_LIMIT, "limit"},
        {{.ends = TODA_ENDS_FREE, .particles = 2, .masses = weights}, TODA_ERROR_ARGUMENT, "mass"},
        {{.potential = TODA_POTENTIAL_CALLBACK}, TODA_ERROR_ARGUMENT, "callback"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.size = sizeof chain;
        toda_lattice *lattice;
        assert_refused(toda_lattice_new(&lattice, &chain, &error), cases[i].status, cases[i].words);
        assert_null(lattice);
    }
}

static void each_allocation_may_fail(void **unused)
{
    (void)unused;
    const double masses[] = {1, 2};
    const toda_chain chain = {
        .size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = 2, .masses = masses};
    toda_lattice *lattice = NULL;
    for (long successes = 0; !lattice; successes++) {
        fail_allocation_after(successes);
        const toda_status status = toda_lattice_new(&lattice, &chain, NULL);
        assert_int_equal(status, lattice ? TODA_OK : TODA_ERROR_MEMORY);
    }
    fail_allocation_after(-1);
    assert_memory_equal(toda_lattice_chain(lattice)->masses, masses, sizeof masses);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_view_reads_back_exactly),
        cmocka_unit_test(views_obey_flaschkas_formulas),
        cmocka_unit_test(the_window_grows_and_keeps_small_digits),
        cmocka_unit_test(a_refused_write_changes_nothing),
        cmocka_unit_test(bad_chains_are_named),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
