/* Tables as people save them, and tables that must be refused. */
#include <stdlib.h>
#include <unistd.h>

#include "io/scratch.h"
#include "storage/io/table.h"
#include "support/testing.h"

#define PLAIN "n,a,b\n-1,0.75,-0.125\n2,1.5,0.001\n"

/* Each of these says the same as PLAIN. */
// NOLINTBEGIN(bugprone-suspicious-missing-comma)
static const char *const spellings[] = {
    PLAIN,
    "\xef\xbb\xbf" PLAIN,
    "n,a,b\r\n-1,0.75,-0.125\r\n2,1.5,0.001\r\n\x1a",
    "n,a,b\r-1,0.75,-0.125\r2,1.5,0.001",
    "n\ta\tb\n-1\t0.75\t-0.125\n2\t\t1.5\t0.001\t\n",
    "   n     a       b\n  -1  0.75  -0.125 \n   2\t1.5    0.001\n",
    "n , a , b\n -1, 0.75 , -0.125,\n2,1.5,0.001,,\n",
    "sep=;\nn;a;b\n-1;0,75;-0,125\n2;1,5;1,0E-03\n",
    "n;a;b\n-1;0.75;-0.125\n2;1.5;0.001\n",
    "n a b\n-1 0,75 -0,125\n2 1,5 0,001\n",
    "n;a;b\n-1;0,75;-0.125\n2;1,5;0.001\n",
    "```csv\nn,a,b\n-1,0.75,-0.125\n\xef\xbc\x92,1.5,0.001\n```\n",
    "n,note,a,b\n-1,\"three\n\n\"\"lines\"\"\",0.75,-0.125\n2,5\" wide,1.5,0.001\n",
    "n|a|b\n-1|0.75|-0.125\n2|1.5|0.001\n",
    "\"n\",\"a\",\"b\"\n\"-1\",\"0,75\",\"-0,125\"\n'2', \"1,5\" ,\" 0,001\"\n",
    "Two sites, caf\xe9 run 7,,\n2024\n\n# a comment\n% another\n" PLAIN "! and\n// more\n",
    "# n a b\n-1.000000000000000000e+00 7.5e-01 -1.25e-01\n2.0 1.5 1e-3\n",
    "# saved by NumPy\n# n,a,b\n# t = 0\n-1 0.75 -0.125\n2 1.5 0.001\n",
    "#n a b error\n-1,0.75,-0.125,0\n2,1.5,0.001,nan\n",
    "# n b a are not in this order\n" PLAIN "# n b a\n",
    "B,N,A\n0.001,2,1.5\n-0.125,-1,0.75\n",
    "\n\nn,a,b\n\n,,\n-1,0.75,-0.125\n \t\n\"\",\"\"\n2,1.5,0.001\n\n",
    "n a b\n-1 0.75D+00 -0.125d0\n+2 .15D+01 1.Q-3\n",
    ",n,note,a,b,error\n0,-1,\"x, \"\"y\"\", z\",0.75,-0.125,1e-13\n1,2,it's #2,1.5,0.001\n",
    "n,note,a,b\n-1,#N/A,0.75,-0.125 # left\n\"# so, then\",,\n2,,1.5,0.001,# right\n",
    "n,a,b\n\xe2\x88\x92"
    "1,\xc2\xa0"
    "0.75,\xe2\x80\x93"
    "0.125\n2,1.5\xa0,0.001\n",
    "n,a,b\n-1,0.75,-0.125\n\xef\xbb\xbfn,a,b\n2,1.5,0.001\n",
};
// NOLINTEND(bugprone-suspicious-missing-comma)

static void assert_plain(const void *bytes, size_t size)
{
    toda_csv *csv;
    assert_ok(toda_csv_parse(&csv, bytes, size, &error));
    int64_t first;
    size_t count;
    toda_csv_range(csv, &first, &count);
    assert_true(first == -1 && count == 4 && csv->count == 2);
    assert_int_equal(toda_csv_view(csv), TODA_VIEW_AB);
    assert_true(csv->rows[0].x == 0.75 && csv->rows[0].y == -0.125);
    assert_true(csv->rows[1].x == 1.5 && csv->rows[1].y == 0.001);
    toda_csv_free(csv);
}

static void spellings_read_the_same(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        assert_plain(spellings[i], strlen(spellings[i]));
}

static void wide_encodings_read_the_same(void **state)
{
    (void)state;
    static const uint_least16_t text[] =
        u"\ufeff\u6237\u7530\r\nn\ta\tb\r\n\u22121\t0.75\t-0.125\r\n2\t1.5\t0.001\r\n";
    const size_t length = COUNT_OF(text) - 1;
    for (size_t unit = 2; unit <= 4; unit += 2)
        for (int big = 0; big < 2; big++) {
            unsigned char bytes[4 * COUNT_OF(text)];
            for (size_t i = 0; i < length * unit; i++)
                bytes[i] = (unsigned char)((uint32_t)text[i / unit] >>
                                           8 * (big ? unit - 1 - i % unit : i % unit));
            assert_plain(bytes, length * unit);
            assert_plain(bytes + unit, (length - 1) * unit);
            toda_csv *csv;
            assert_refused(toda_csv_parse(&csv, bytes, length * unit - 1, &error),
                           TODA_ERROR_FORMAT, "ends inside a character");
        }
}

static void assert_text_refused(const char *text, toda_status status, const char *words)
{
    toda_csv *csv;
    assert_refused(toda_csv_parse(&csv, text, strlen(text), &error), status, words);
    assert_null(csv);
}

static void faults_name_line_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "empty"},
        {"n,a\n1,2\n", "no header names the columns n,a,b"},
        {"title\n1,0.5,0\n" PLAIN, "line 2: no header"},
        {"n,a,b\n# nothing\n", "no rows follow the header of line 1"},
        {"n,a,b,A\n1,1,1,1\n", "line 1: the header names a column twice"},
        {"n,a,b,q,p\n1,1,1,1,1\n", "line 1: the header names more than one pair"},
        {PLAIN "n,b,a\n3,1,1\n", "line 4: a second header, unlike that of line 1"},
        {"# n a b\n1 1 1\n# n q p\n2 1 1\n", "line 3: a second header"},
        {PLAIN "7,1,1\n-1.0,1,1\n", "line 5: site -1 is repeated from line 2"},
        {"n,a,b\r\n\r\n1,1,1\r\n1,1,1\r\nunread", "line 4: site 1 is repeated from line 3"},
        {PLAIN "3,0,1\n", "line 4: a is '0', but a must be positive"},
        {"n,a_minus_half,b\n3,-0.5,1\n", "a must be positive"},
        {PLAIN "3,1,NaN\n", "line 4: b is 'NaN', which is not a finite number"},
        {PLAIN "3,1,1e999\n", "too large"},
        {PLAIN "3,1,-1.#IND\n", "b is '-1.#IND'"},
        {PLAIN "#REF!,1,1\n", "line 4: n is '#REF!'"},
        {PLAIN "3.5,1,1\n", "line 4: n is '3.5', but a site number is whole"},
        {PLAIN "3,,1\n", "line 4: a is empty"},
        {PLAIN "3,1\n", "line 4: 2 fields where the header has 3"},
        {PLAIN "3,0,5,0,25\n", "decimal commas need quotes"},
        {"n a b error\n1 1 1\n", "3 fields where the header has 4"},
        {"# n,a,b\n1 1 x\n", "b is 'x'"},
        {"n;a;b\n1;0,5;0\n2.000;0,5;0\n", "line 3: '.' could be"},
        {"n;a;b\n1.000;1;0\n", "line 2: '.' could be a decimal mark or a thousands separator"},
        {"n,a,b\n\"2,000\",1,0\n", "line 2: ',' could be"},
        {PLAIN "3,1,\xff\x1b\n", "b is '?"
                                 "?'"},
        {"n,a,b,note\n1,1,1,\"open\n2,1,1,\"open\n", "line 2: a quote is not closed"},
        {"PK\3\4", "workbook"},
        {"MATLAB 5.0 MAT-file, Platform", "MATLAB file; save"},
        {"\x89HDF\r\n\x1a\n", "HDF5"},
        {"BZh91AY&SY", "bunzip2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text_refused(cases[i][0], TODA_ERROR_FORMAT, cases[i][1]);
    toda_csv *csv;
    assert_refused(toda_csv_parse(&csv, PLAIN, sizeof PLAIN, &error), TODA_ERROR_FORMAT,
                   "line 4 holds a zero byte");
    assert_refused(toda_csv_parse(&csv, NULL, 1, &error), TODA_ERROR_ARGUMENT, "NULL");
}

static void lines_may_cross_any_buffer_edge(void **state)
{
    (void)state;
    static char text[TODA_CSV_MAX_LINE + 64];
    const size_t lengths[] = {32740, 65510};
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        for (size_t length = lengths[i]; length <= lengths[i] + 26; length++) {
            memset(text, '#', length);
            snprintf(text + length, sizeof text - length, "\r\nn,a,b\r\n1,1,1\r\n1,1,1\r\n");
            assert_text_refused(text, TODA_ERROR_FORMAT, "line 4: site 1 is repeated from line 3");
        }
    memset(text, '#', TODA_CSV_MAX_LINE + 1);
    assert_text_refused(text, TODA_ERROR_LIMIT, "line 1 is longer");
}

static void limits_and_missing_files(void **state)
{
    (void)state;
    assert_text_refused("n,a,b\n0,1,1\n134217728,1,1\n", TODA_ERROR_LIMIT, "line 3: sites 0 to");
    assert_text_refused("n,a,b\n-1e300,1,1\n", TODA_ERROR_LIMIT, "line 2: the site number");
    toda_csv *csv;
    assert_refused(toda_csv_open(&csv, "absent.csv", &error), TODA_ERROR_IO,
                   "absent.csv: cannot open it: No such file");
    assert_refused(toda_csv_open(&csv, ".", &error), TODA_ERROR_IO, "directory");
    assert_refused(toda_csv_open(&csv, "/dev/zero", &error), TODA_ERROR_FORMAT, "not text");
    write_whole_file("sparse.csv", PLAIN, strlen(PLAIN));
    assert_int_equal(truncate("sparse.csv", (off_t)TODA_CSV_MAX_BYTES + 1), 0);
    assert_refused(toda_csv_open(&csv, "sparse.csv", &error), TODA_ERROR_LIMIT, "16 GiB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_read_the_same),
        cmocka_unit_test(wide_encodings_read_the_same),
        cmocka_unit_test(faults_name_line_and_cause),
        cmocka_unit_test(lines_may_cross_any_buffer_edge),
        scratch_test(limits_and_missing_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
