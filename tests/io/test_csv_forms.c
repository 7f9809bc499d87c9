/* Tables as other programs write them: other names, no header, no site numbers, coefficients. */
#include <stdlib.h>

#include "io/scratch.h"
#include "io/tables.h"

#define THREE "1,0,0.1\n2,0.25,0\n3,0.125,-0.1\n"
#define UNNUMBERED "0,0.1\n0.25,0\n0.125,-0.1\n"

static reading on(toda_ends ends, size_t particles, const char *text)
{
    return (reading){.text = text, .ends = ends, .particles = particles, .options.name_flags = 1};
}

static reading named(const char *columns, const char *text)
{
    reading case_ = on(TODA_ENDS_FIXED, 3, text);
    case_.options.columns = columns;
    return case_;
}

static reading for_chain(toda_ends ends, size_t particles, const char *text)
{
    reading case_ = on(ends, particles, text);
    case_.options.coefficients = 1;
    return case_;
}

static void other_programs_forms_read_the_same(void **state)
{
    (void)state;
    // NOLINTBEGIN(bugprone-suspicious-missing-comma)
    static const char *const forms[] = {
        "site,q,p\n" THREE,
        "i,x,v\n" THREE,
        "Index,q_n,p_n\n" THREE,
        "n,q [m],p [kg m/s]\n" THREE,
        "# n q [m] p [kg m / s]\n1 0 0.1\n2 0.25 0\n3 0.125 -0.1\n",
        "n\tq (m)\tp\terror\n1\t0\t0.1\t9\n2\t0.25\t0\t9\n3\t0.125\t-0.1\t9\n",
        "particle,displacement,momentum\n-,m,kg m/s\n" THREE,
        "index,site,x,u,v\n0,1,5,0,0.1\n1,2,6,0.25,0\n2,3,7,0.125,-0.1\n",
        "q,p\n" UNNUMBERED,
        "# q p\n# q and p are in SI units\n" UNNUMBERED,
        "q,p\n0,0\n" UNNUMBERED "1e-17,0\n",
        ",q,p\n0,0.0,0.1\n1,0.25,0.0\n2,0.125,-0.1\n",
        "\"\",\"q\",\"p\"\n\"1\",0,0.1\n\"2\",0.25,0\n\"3\",0.125,-0.1\n",
        "\"n\" \"q\" \"p\"\n\"7\" 1 0 0.1\n\"8\" 2 0.25 0\n\"9\" 3 0.125 -0.1\n",
        "\"q\",\"p\"\n\"1\",0,0.1\n\"2\",0.25,0\n\"3\",0.125,-0.1\n",
        "\"n\",\"q\",\"p\"\n1,0,1/10\n2,\"1/4\",0\n3,1.25`20.*^-1,-1.*^-1\n",
        "n q p\n1 0//1 1//10\n2 1//4 0\n3 1//8 -1//10\n",
        " n q p\n 0 2*0.0\n 1 0. 0.1\n 2 0.25 0\n 3 0.125 -0.1\n 4, 2*0.\n",
        "# n q p\n 1 0.0E+00 1.0E-01\n 2 2.5E-01 0.0E+00\n 3 1.25E-01-1.0E-01\n",
        "# n q p\n 1 0.000 0.100\n 2 0.250 0.000\n 3 0.125-0.100\n",
        /* The standard names have the last word. */
        "i,n,x,q,v,p\n7,1,7,0,7,0.1\n7,2,7,0.25,7,0\n7,3,7,0.125,7,-0.1\n",
        "x, v\nsecond title\n# n q p\n# p q\n" THREE "# site p q\n",
        "x,v\n0,1\nRun 7\nn,q,p\n-,m,kg m/s\n" THREE,
        "n (label) q p\n1 a 0 0.1\n2 b 0.25 0\n3 c 0.125 -0.1\n",
        "n,q,p,mass,m,m\n1,0,0.1,light\n2,0.25,0,1\n3,0.125,-0.1\n",
    };
    // NOLINTEND(bugprone-suspicious-missing-comma)
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_reads_as(on(TODA_ENDS_FIXED, 3, forms[i]), 1, THREE, NULL);
    assert_reads_as(on(TODA_ENDS_INFINITE, 0, "site,q,p\n-1,0,1.5*^-3\n0,1/3,0\n"), -1,
                    "-1,0,0.0015\n0,0.3333333333333333,0\n", NULL);
    assert_reads_as(on(TODA_ENDS_WINDOW, 3, "q,p\n" UNNUMBERED), -1,
                    "-1,0,0.1\n0,0.25,0\n1,0.125,-0.1\n", NULL);
    assert_reads_as(on(TODA_ENDS_FIXED, 2, "r,p\n1,0\n2,5\n-3,6\n"), 1, "1,1,5\n2,3,6\n", NULL);
}

static void a_list_names_the_columns(void **state)
{
    (void)state;
    assert_reads_as(named("n,q,p", THREE), 1, THREE, NULL);
    assert_reads_as(named("q p", "Run 7 of 9\n" UNNUMBERED), 1, THREE, NULL);
    assert_reads_as(named("n,q,p", "Nr;Weg;Impuls\n1;0;0,1\n2;0,25;0\n3;0,125;-0,1\n"), 1, THREE,
                    NULL);
    assert_reads_as(named("n,q,p", ",q,p\n" THREE), 1, THREE, NULL);
    assert_reads_as(named("p,_,n,q", "0.1 x 1 0\n0 y 2 0.25\n-0.1 z 3 0.125\n"), 1, THREE, NULL);
    assert_reads_as(named("n,q,p", "n,p,q\n" THREE), 1, THREE,
                    "overrules the header, which says 'n,p,q'");
    assert_reading_refused(named("q,p", THREE), TODA_ERROR_FORMAT,
                           "line 1: 3 fields where the list of columns has 2");
    assert_reading_refused(named("n,q,p", "1,oops,nan\n" THREE), TODA_ERROR_FORMAT,
                           "line 1: q is 'oops'");
    assert_reading_refused(named("n,q", THREE), TODA_ERROR_ARGUMENT, "'n,q' names no pair");
    assert_reading_refused(named("q,q,p", THREE), TODA_ERROR_ARGUMENT, "names a column twice");
}

static void refusals_show_the_names_and_the_remedy(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {THREE, "line 1: no header above it names the columns"},
        {THREE, "; name them with --columns n,q,p"},
        {"Title\nNr,Weg,Impuls\n" THREE, "(found 'Nr,Weg,Impuls'); name them with --columns"},
        {"# weg impuls\n" UNNUMBERED, "(found 'weg impuls'); name them with --columns"},
        {"Initial q and p\n1,2,3,4\n", "(found 'Initial q and p')"},
        {"n q p\n9 1 0 0.1\n",
         "4 fields where the header has 3; if 'n q p' does not name them all"},
        {"site,q,r,p\n1,0,0,0\n", "more than one pair of variables (found 'site,q,r,p')"},
        {"q,p\n1,1\n2,2\n", "no column of 'q,p' numbers the sites, so the rows must be the "
                            "chain's 3 particles, but there are 2"},
        {"q,p\nnan,nan\n" UNNUMBERED, "line 2: q is 'nan'"},
        {"q,p\n,1\n" UNNUMBERED, "line 2: q is empty"},
        {"n,q,p\n1,1/0,0\n", "q is '1/0'"},
        {"n,q,p\n1,1/2/2024,0\n", "q is '1/2/2024'"},
        {"n q p\n1 3*0.5\n", "2 fields where the header has 3"},
        {"n q p\n1 99999999999*0.5\n", "2 fields where the header has 3"},
        {"n q p\n1 2024-01\n", "2 fields where the header has 3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_reading_refused(on(TODA_ENDS_FIXED, 3, cases[i][0]), TODA_ERROR_FORMAT, cases[i][1]);
    assert_reading_refused((reading){.text = THREE}, TODA_ERROR_FORMAT, "with the option columns");
    assert_reading_refused(on(TODA_ENDS_INFINITE, 0, ",q,p\n" THREE), TODA_ERROR_FORMAT,
                           "no column of ',q,p' numbers the sites, which the infinite lattice");
    assert_reads_as(on(TODA_ENDS_FREE, 2, "atom,q,p\n2,1,0\n1,2,0\n"), 1, "1,1,0\n2,2,0\n",
                    "the first column of 'atom,q,p' is ignored");
}

static void sites_numbered_from_zero(void **state)
{
    (void)state;
    const char *const quiet = "n,q,p\n0,0,0\n1,0,1\n2,0,0\n", *const loud =
                                                                  "n,q,p\n0,1,0\n1,2,0\n2,3,4\n";
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_FREE; ends += 2) {
        assert_reads_as(on(ends, 3, quiet), 1, "1,0,1\n2,0,0\n3,0,0\n",
                        "particle 3 has no row; if the file counts from 0, use --from-zero");
        assert_reading_refused(on(ends, 3, loud), TODA_ERROR_ARGUMENT, "use --from-zero");
        reading told = on(ends, 3, loud);
        told.options.from_zero = 1;
        assert_reads_as(told, 1, "1,1,0\n2,2,0\n3,3,4\n", NULL);
    }
    assert_reads_as(on(TODA_ENDS_FIXED, 3, "n,r,p\n0,1,0\n1,-1,0\n"), 1, "1,1,0\n2,0,0\n", NULL);
}

static void a_ring_repeats(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "n,q,p\n0,3,4\n1,1,0\n2,2,0\n",
        "n,q,p\n-1,2,0\n0,3,4\n1,1,0\n",
        "n,q,p\n0,3,4\n1,1,0\n2,2,0\n3,3,4\n4,1.0000000000000002,0\n",
        "n,q,p\n0,0,0\n1,1,0\n2,2,0\n3,3,4\n",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_reads_as(on(TODA_ENDS_PERIODIC, 3, forms[i]), 1, "1,1,0\n2,2,0\n3,3,4\n",
                        i == 0 ? "--from-zero" : NULL);
    assert_reading_refused(on(TODA_ENDS_PERIODIC, 3, "n,q,p\n0,5,0\n3,3,0\n"), TODA_ERROR_ARGUMENT,
                           "line 2: on a ring of 3 particles, site 0 is site 3, but their rows");
    assert_reading_refused(on(TODA_ENDS_PERIODIC, 3, "n,q,p\n5,1,0\n"), TODA_ERROR_ARGUMENT,
                           "site 5");
}

static void a_plateau_at_an_end_is_warned_of(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"n,q,p\n0,0,0\n1,0,1\n2,0,1\n3,0,1\n4,0,1\n", "plateau at site 4"},
        {"n,q,p\n0,0,0\n1,1,0\n2,2,0\n3,3,0\n4,4,0\n5,4,0\n", "plateau at site 0"},
        {"n,q,p\n0,0,0\n1,1,0\n2,1,0\n3,1,0\n4,1,0\n5,1,0\n", NULL},
        {"n,q,p\n0,0,0\n1,0,1\n2,0,1\n3,0,1\n4,0,1\n5,0,0\n", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_reads_as(on(TODA_ENDS_INFINITE, 0, cases[i][0]), 0, "0,0,0\n", cases[i][1]);
}

static void walls_may_be_off_by_rounding_alone(void **state)
{
    (void)state;
    enum { N = 500 };
    static char text[64 * (N + 3)];
    for (int mode = 1; mode <= N; mode += N - 1) {
        char *end = text + sprintf(text, "n,q,p\n"), warnings[4 * TODA_MESSAGE_SIZE];
        for (int n = 0; n <= N + 1; n++) {
            const double shape = sin(acos(-1) * mode * n / (N + 1));
            assert_true(n <= N || shape != 0);
            end += sprintf(end, "%d,%.17g,%.17g\n", n, 1e6 * shape, shape);
        }
        assert_ok(try_reading(on(TODA_ENDS_FIXED, N, text), NULL, warnings, &error));
    }
    assert_reading_refused(on(TODA_ENDS_FIXED, 1, "n,q,p\n1,1,0\n2,1e-12,0\n"), TODA_ERROR_ARGUMENT,
                           "q at site 2 is 1e-12");
    assert_reading_refused(on(TODA_ENDS_FIXED, 1, "n,q,p\n1,1e-16,0\n2,1e-16,0\n"),
                           TODA_ERROR_ARGUMENT, "q at site 2");
}

static void masses_are_taken_or_warned_of(void **state)
{
    (void)state;
    const char *const text = "n,x,v,mass\n1,0,1,1\n2,0,1,4\n";
    assert_reads_as(on(TODA_ENDS_FREE, 2, text), 1, "1,0,1\n2,0,1\n",
                    "the column mass is ignored, and the chain has other values; to use them, give "
                    "the file to --coefficients too");
    assert_reads_as(for_chain(TODA_ENDS_FREE, 2, text), 1, "1,0,1\n2,0,4\n", NULL);
    assert_reads_as(on(TODA_ENDS_INFINITE, 0, text), 1, "1,0,1\n2,0,1\n", "only a finite chain");
    assert_reads_as(on(TODA_ENDS_FREE, 1, "n,q,p,mass\n1,0,1,1\n"), 1, "1,0,1\n", NULL);
}

static double energy_of(reading case_, const char *words)
{
    toda_lattice *lattice = NULL;
    char warnings[4 * TODA_MESSAGE_SIZE];
    assert_ok(try_reading(case_, &lattice, warnings, &error));
    assert_true(words ? strstr(warnings, words) != NULL : !warnings[0]);
    double energy;
    assert_ok(
        toda_lattice_set(lattice, TODA_VIEW_QP, 1, 2, (double[]){1, 3}, (double[]){2, 4}, &error));
    assert_ok(toda_lattice_energy(lattice, &energy, &error));
    toda_lattice_free(lattice);
    return energy;
}

/* With q = (1, 3) and p = (2, 4), the strains between walls are 1, 2 and -3. */
static void coefficients_reach_their_sites(void **state)
{
    (void)state;
    const toda_ends fixed = TODA_ENDS_FIXED;
    assert_near(energy_of(for_chain(fixed, 2, "n,spring,m\n2,4,8\n0,2,\n1,3,2\n"), NULL),
                1 + 1 + (2 * 1 + 3 * 4 + 4 * 9) / 2.0, 1e-14);
    assert_near(energy_of(for_chain(fixed, 2, "stiffness beta\n2 0\n3 0\n0 4\n"), NULL),
                10 + (2 * 1 + 3 * 4) / 2.0 + 81, 1e-14);
    assert_near(energy_of(for_chain(fixed, 2, "site,stiffness\n1,5\n"), NULL),
                10 + (1 + 5 * 4 + 9) / 2.0, 1e-14);
    assert_near(energy_of(for_chain(fixed, 2, "spring\n3\n4\n"), "no row 0"),
                10 + (1 + 3 * 4 + 4 * 9) / 2.0, 1e-14);
    assert_near(energy_of(for_chain(TODA_ENDS_FREE, 2, "spring\n3\n"), NULL), 10 + 6, 1e-14);
    assert_near(energy_of(for_chain(TODA_ENDS_PERIODIC, 2, "n,mass\n0,8\n1,2\n"), "--from-zero"),
                2 + 4, 1e-14);
    assert_near(energy_of(for_chain(TODA_ENDS_FREE, 2, "n,mass,k,b\n1,2,5,0\n2,8,5,0\n"),
                          "not used: k, b;"),
                2 + 2, 1e-14);
    assert_near(
        energy_of(for_chain(TODA_ENDS_FREE, 2, "x, v, m, k\n0,0,2,5\n0,0,8,5\n"), "not used: k;"),
        2 + 2, 1e-14);
    reading bare = for_chain(TODA_ENDS_FREE, 2, "2\n8\n");
    bare.options.columns = "mass";
    assert_near(energy_of(bare, NULL), 2 + 2, 1e-14);
    bare.text = "1,2\n2,8\n";
    assert_reading_refused(bare, TODA_ERROR_FORMAT, "2 fields where the list of columns has 1");
}

static void faulty_coefficients_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"n,q,p\n1,0,0\n", "no column of 'n,q,p' is a coefficient"},
        {"n,weight\n1,2\n", "or has a formula to use it; name them with --columns n,mass"},
        {"n,mass,mass\n1,1,2\n", "names a coefficient twice"},
        {"n,mass\n1,heavy\n", "line 2: mass is 'heavy'"},
        {"mass\nabout 2\n1\n2\n", "line 2: mass is 'about 2'"},
        {"n,q,p,mass\n1,0,0,heavy\n", "line 2: mass is empty, or not a finite number"},
        {"n,mass\n3,1\n", "line 2: site 3 is outside the particles 1 to 2"},
        {"n,mass\n0,1\n1,2\n", "use --from-zero"},
        {"n;q;p;mass\n1;0,5;0;1.000\n", "thousands separator"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_reading_refused(for_chain(TODA_ENDS_FREE, 2, cases[i][0]), TODA_ERROR_FORMAT,
                               cases[i][1]);
    assert_reading_refused(for_chain(TODA_ENDS_FREE, 2, "n,mass\n2,-1\n"), TODA_ERROR_ARGUMENT,
                           "a mass must be positive");
    assert_reading_refused(for_chain(TODA_ENDS_FREE, 2, "n,decay\n1,2\n"), TODA_ERROR_ARGUMENT,
                           "has no decay");
}

static void a_chain_keeps_what_the_table_lacks(void **state)
{
    (void)state;
    const char text[] = "n,k2,mass\n2,7,3\n";
    const toda_csv_options options = {.size = sizeof options, .coefficients = 1};
    const double force[] = {1, 2}, masses[] = {5, 6};
    const toda_coefficients given = {TODA_PARAMETER_FORCE, force};
    toda_chain chain = {.size = sizeof chain,
                        .ends = TODA_ENDS_FREE,
                        .particles = 2,
                        .masses = masses,
                        .onsite_k2 = 4,
                        .coefficients = &given,
                        .coefficient_count = 1};
    toda_csv *csv = NULL;
    toda_status status = TODA_ERROR_MEMORY;
    for (long spared = 0; status == TODA_ERROR_MEMORY; spared++) {
        assert_ptr_equal(chain.masses, masses);
        toda_csv_free(csv);
        fail_allocation_after(spared);
        status = toda_csv_parse_with(&csv, text, strlen(text), &options, NULL);
        if (status == TODA_OK)
            status = toda_csv_chain(csv, &chain, NULL);
        fail_allocation_after(-1);
    }
    assert_ok(toda_csv_chain(csv, &chain, &error)); /* with the first call's arrays */
    assert_true(chain.masses[0] == 5 && chain.masses[1] == 3 && chain.stiffness == 0);
    assert_true(chain.coefficient_count == 2 && chain.coefficients[1].values == force);
    assert_true(chain.coefficients[0].values[0] == 4 && chain.coefficients[0].values[1] == 7);
    toda_csv_free(csv);
}

static int stop_at_half(double fraction, void *context)
{
    *(double *)context = fraction;
    return fraction > 0.5;
}

static void a_stream_is_read_and_can_be_stopped(void **state)
{
    (void)state;
    FILE *file = fopen("long.csv", "w+");
    fputs("skipped\n", file);
    for (int n = 1; n <= 300000; n++)
        fprintf(file, "%d,0.5,0\n", n);
    double heard = 0;
    toda_csv_options options = {
        .size = sizeof options, .columns = "n,q,p", .name = "standard input"};
    toda_csv *csv;
    fseek(file, sizeof "skipped", SEEK_SET);
    assert_ok(toda_csv_read(&csv, file, &options, &error));
    size_t count;
    toda_csv_range(csv, NULL, &count);
    assert_int_equal(count, 300000);
    toda_csv_free(csv);
    rewind(file);
    options.progress = stop_at_half;
    options.context = &heard;
    assert_refused(toda_csv_read(&csv, file, &options, &error), TODA_STOPPED, "standard input: ");
    assert_true(!csv && heard > 0.5 && heard < 0.7);
    fclose(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_programs_forms_read_the_same),
        cmocka_unit_test(a_list_names_the_columns),
        cmocka_unit_test(refusals_show_the_names_and_the_remedy),
        cmocka_unit_test(sites_numbered_from_zero),
        cmocka_unit_test(a_ring_repeats),
        cmocka_unit_test(a_plateau_at_an_end_is_warned_of),
        cmocka_unit_test(walls_may_be_off_by_rounding_alone),
        cmocka_unit_test(masses_are_taken_or_warned_of),
        cmocka_unit_test(coefficients_reach_their_sites),
        cmocka_unit_test(faulty_coefficients_are_refused),
        cmocka_unit_test(a_chain_keeps_what_the_table_lacks),
        scratch_test(a_stream_is_read_and_can_be_stopped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
