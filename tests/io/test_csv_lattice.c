/* Tables into and out of lattices. */
#include <locale.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/scratch.h"
#include "support/testing.h"

enum { SITES = 5000 };

static toda_lattice *new_lattice(toda_ends ends, size_t particles)
{
    const toda_chain chain = {.size = sizeof chain,
                              .ends = ends,
                              .particles = ends == TODA_ENDS_INFINITE ? 0 : particles,
                              .first = ends == TODA_ENDS_WINDOW};
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

static toda_status load_text(toda_lattice *lattice, const char *text, toda_error *error)
{
    write_whole_file("in.csv", text, strlen(text));
    return toda_csv_load(lattice, "in.csv", error);
}

static void assert_table(const toda_lattice *lattice, toda_view view, int64_t first, size_t count,
                         const char *expected)
{
    char text[256] = "";
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_ok(toda_csv_write(lattice, view, first, count, file, &error));
    assert_string_equal(text, expected);
    fclose(file);
}

static void a_table_replaces_the_state_and_keeps_the_clock(void **state)
{
    (void)state;
    toda_lattice *lattice = new_lattice(TODA_ENDS_INFINITE, 0);
    assert_table(lattice, TODA_VIEW_AB, 0, 0, "n,a,b\n0,0.5,0\n");
    assert_ok(toda_lattice_set_clock(lattice, 2.5, 7, &error));
    assert_ok(load_text(lattice, "n,a,b\n90,1,1\n", &error));
    assert_ok(load_text(lattice, "n,a_minus_half,b\n1,0.25,0\n-1,0,2\n", &error));
    assert_table(lattice, TODA_VIEW_AB, 0, 0, "n,a,b\n-1,0.5,2\n0,0.5,0\n1,0.75,0\n");
    assert_true(toda_lattice_time(lattice) == 2.5 && toda_lattice_steps(lattice) == 7);
    toda_lattice_free(lattice);
}

static void displacements_on_each_kind_of_end(void **state)
{
    (void)state;
    static const char *const strains[] = {
        [TODA_ENDS_INFINITE] = "n,r,p\n1,0,0\n2,2,4\n3,0,5\n4,0,0\n",
        [TODA_ENDS_WINDOW] = "n,r,p\n1,0,0\n2,2,4\n3,0,5\n4,0,0\n",
        [TODA_ENDS_FIXED] = "n,r,p\n1,1,0\n2,2,4\n3,-3,5\n4,0,0\n",
        [TODA_ENDS_PERIODIC] = "n,r,p\n1,1,0\n2,2,4\n3,-3,5\n4,0,0\n",
        [TODA_ENDS_FREE] = "n,r,p\n1,1,0\n2,2,4\n3,-3,5\n4,0,0\n",
    };
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        toda_lattice *lattice = new_lattice(ends, 4);
        assert_ok(load_text(lattice, "n,q,p\n2,1,4\n3,3,5\n", &error));
        assert_table(lattice, TODA_VIEW_STRAIN, 1, 4, strains[ends]);
        assert_table(lattice, TODA_VIEW_QP, 2, 2, "n,q,p\n2,1,4\n3,3,5\n");
        toda_lattice_free(lattice);
    }
}

static void q_stays_level_wherever_the_table_lies(void **state)
{
    (void)state;
    toda_lattice *lattice = new_lattice(TODA_ENDS_INFINITE, 0);
    for (int site = -9; site < 9; site++) {
        char text[64];
        snprintf(text, sizeof text, "n,q,p\n%d,0.1,0\n%d,0.6,0\n", site, site + 1);
        assert_ok(load_text(lattice, text, &error));
        assert_table(lattice, TODA_VIEW_QP, -100, 1, "n,q,p\n-100,0.1,0\n");
        assert_table(lattice, TODA_VIEW_QP, 100, 1, "n,q,p\n100,0.6,0\n");
        snprintf(text, sizeof text, "n,r,p\n%d,0.5,0\n", site);
        assert_table(lattice, TODA_VIEW_STRAIN, 0, 0, text);
    }
    assert_ok(load_text(lattice, "n,q,p\n0,0,1\n2,0,-1\n", &error));
    assert_table(lattice, TODA_VIEW_STRAIN, 0, 0, "n,r,p\n0,0,1\n1,0,0\n2,0,-1\n");
    assert_refused(load_text(lattice, "n,q,p\n0,1,0\n2,1,0\n", &error), TODA_ERROR_FORMAT,
                   "in.csv: line 3: q is not given between sites 0 and 2");
    toda_lattice_free(lattice);
}

static void assert_round_trip(toda_ends ends, toda_view view, uint64_t *seed)
{
    static double written[2][SITES + 4], read[2][SITES + 4];
    for (size_t i = 0; i < SITES; i++) {
        written[0][i] = random_between(seed, 0.1, 1);
        written[1][i] = ldexp(random_between(seed, -1, 1), -(int)(i % 1070));
    }
    toda_lattice *lattice = new_lattice(ends, SITES), *copy = new_lattice(ends, SITES);
    const bool has_bond_0 = ends == TODA_ENDS_FIXED && view != TODA_VIEW_QP;
    assert_ok(toda_lattice_set(lattice, view, !has_bond_0, SITES - (ends == TODA_ENDS_FREE),
                               written[0], NULL, &error));
    assert_ok(toda_lattice_set(lattice, view, 1, SITES, NULL, written[1], &error));
    assert_ok(toda_csv_save(lattice, view, 0, 0, "state.csv", &error));
    assert_ok(toda_csv_load(copy, "state.csv", &error));
    assert_ok(toda_lattice_get(lattice, view, 0, SITES + 4, written[0], written[1], &error));
    assert_ok(toda_lattice_get(copy, view, 0, SITES + 4, read[0], read[1], &error));
    assert_memory_equal(read, written, sizeof read);
    toda_lattice_free(lattice);
    toda_lattice_free(copy);
}

static void every_view_of_every_chain_reads_back_exactly(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (toda_ends ends = 0; toda_ends_name(ends); ends++)
        for (toda_view view = 0; view <= TODA_VIEW_STRAIN; view++)
            assert_round_trip(ends, view, &seed);
}

static void a_failed_read_changes_nothing(void **state)
{
    (void)state;
    const char *const before = "n,q,p\n1,1,2\n2,3,4\n3,5,6\n";
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        toda_lattice *lattice = new_lattice(ends, 3);
        assert_ok(load_text(lattice, before, &error));
        assert_refused(load_text(lattice, "n,a,b\n1,1,1\n2,x,1\n", &error), TODA_ERROR_FORMAT,
                       "in.csv: line 3");
        if (ends != TODA_ENDS_INFINITE)
            assert_refused(load_text(lattice, "n,a,b\n1,1,1\n9,1,0\n", &error), TODA_ERROR_ARGUMENT,
                           "site 9");
        toda_status status = TODA_ERROR_MEMORY;
        for (long spared = 0; status == TODA_ERROR_MEMORY; spared++) {
            assert_table(lattice, TODA_VIEW_QP, 1, 3, before);
            fail_allocation_after(spared);
            status = load_text(lattice, "n,q,p\n2,7,7\n", NULL);
            fail_allocation_after(-1);
        }
        assert_int_equal(status, TODA_OK);
        toda_lattice_free(lattice);
    }
}

static void saving_replaces_a_file_whole_or_not_at_all(void **state)
{
    (void)state;
    toda_lattice *lattice = new_lattice(TODA_ENDS_FREE, SITES);
    write_whole_file("real.csv", "old", 3);
    assert_int_equal(chmod("real.csv", 0620) | symlink("real.csv", "link.csv"), 0);
    assert_ok(toda_csv_save(lattice, TODA_VIEW_AB, 1, 1, "link.csv", &error));
    limit_file_size(1000);
    toda_error full;
    const toda_status status = toda_csv_save(lattice, TODA_VIEW_AB, 0, 0, "link.csv", &full);
    limit_file_size(0);
    check_status(status, TODA_ERROR_IO, &full, "link.csv: cannot write", __FILE__, __LINE__);

    char *text = read_whole_file("real.csv", NULL);
    assert_string_equal(text, "n,a,b\n1,0.5,0\n");
    free(text);
    struct stat facts;
    assert_true(stat("real.csv", &facts) == 0 && (facts.st_mode & 0777) == 0620);
    assert_int_equal(count_scratch_files(), 2);
    assert_refused(toda_csv_save(lattice, TODA_VIEW_AB, 0, 0, "absent/a.csv", &error),
                   TODA_ERROR_IO, "No such file");
    assert_refused(toda_csv_save(lattice, TODA_VIEW_AB, 0, SIZE_MAX, "a.csv", &error),
                   TODA_ERROR_LIMIT, "limit");
    toda_lattice_free(lattice);
}

static void a_redirected_descriptor_keeps_its_file(void **state)
{
    (void)state;
    if (access("/dev/fd/", F_OK) != 0) /* a chroot without /proc */
        skip();
    toda_lattice *lattice = new_lattice(TODA_ENDS_FREE, 1);
    write_whole_file("log", "# earlier\n", strlen("# earlier\n"));
    FILE *log = fopen("log", "a");
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(log));
    assert_ok(toda_csv_save(lattice, TODA_VIEW_AB, 0, 0, path, &error));
    fclose(log);
    char *text = read_whole_file("log", NULL);
    assert_string_equal(text, "# earlier\nn,a,b\n1,0.5,0\n");
    free(text);
    toda_lattice_free(lattice);
}

/* Makes one if the system has none. */
static bool enter_comma_locale(void)
{
    if (setlocale(LC_NUMERIC, "de_DE.UTF-8"))
        return *localeconv()->decimal_point == ','; /* musl takes any name, and has no commas */
    const char source[] = "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\n"
                          "END LC_NUMERIC\n";
    write_whole_file("source", source, strlen(source));
    setenv("LOCPATH", ".", 1);
    const bool entered =
        system("localedef -c --quiet -i ./source ./comma") != -1 && setlocale(LC_NUMERIC, "comma");
    unsetenv("LOCPATH");
    assert_int_equal(system("rm -rf comma"), 0);
    return entered;
}

static void the_locale_changes_nothing(void **state)
{
    (void)state;
    if (!enter_comma_locale())
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    toda_lattice *lattice = new_lattice(TODA_ENDS_INFINITE, 0);
    assert_ok(load_text(lattice, "n,a,b\n1234,0.7500000000000000000000001,1.5e-300\n", &error));
    assert_table(lattice, TODA_VIEW_AB, 0, 0, "n,a,b\n1234,0.75,1.5e-300\n");
    toda_lattice_free(lattice);
    setlocale(LC_NUMERIC, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_table_replaces_the_state_and_keeps_the_clock),
        scratch_test(displacements_on_each_kind_of_end),
        scratch_test(q_stays_level_wherever_the_table_lies),
        scratch_test(every_view_of_every_chain_reads_back_exactly),
        scratch_test(a_failed_read_changes_nothing),
        scratch_test(saving_replaces_a_file_whole_or_not_at_all),
        scratch_test(a_redirected_descriptor_keeps_its_file),
        scratch_test(the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
