/* Arrays that NumPy wrote, damaged ones, and the writer. The Python tests give its files to NumPy.
 */
#include <stdlib.h>
#include <sys/stat.h>

#include "io/scratch.h"
#include "io/tables.h"

#define FOUR "1,0,-2\n2,0.25,0\n3,0.125,5\n4,-1,0.5\n"

/* The caller frees its text. */
static reading from_file(const char *path, const char *columns)
{
    reading case_ = {
        .ends = TODA_ENDS_FREE, .particles = 4, .options = {.columns = columns, .name_flags = 1}};
    case_.text = read_whole_file(path, &case_.size);
    return case_;
}

static reading sample(const char *name, const char *columns)
{
    char path[1024];
    snprintf(path, sizeof path, TEST_DATA_DIR "/../fuzz/corpus/npy/%s.npy", name);
    return from_file(path, columns);
}

static void numpys_arrays_read_the_same(void **state)
{
    (void)state;
    static const char *const names[] = {
        "records", "rows", "fortran-order", "transposed", "big-endian-float32", "version-3"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        reading case_ = sample(names[i], i ? "n,q,p" : NULL);
        assert_reads_as(case_, 1, FOUR, NULL);
        while (--case_.size >= strlen("\x93NUMPY"))
            assert_reading_refused(case_, TODA_ERROR_TRUNCATED, "ends");
        free((void *)case_.text);
    }
    reading integers = sample("integers", "n,q,p");
    integers.ends = TODA_ENDS_WINDOW;
    assert_reads_as(integers, -1, "-1,-300,2\n", NULL);
    free((void *)integers.text);
}

static void unsuitable_arrays_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"rows", NULL, "4 by 3 has no names for its columns; name them with --columns n,q,p"},
        {"rows", "q,p", "the array is 4 by 3, but the list of columns has 2"},
        {"rows", "q,n,p", "row 2: n is 0.25, but a site number is whole"},
        {"records", "n,q,p", "the 4 fields 'p,Site,flag,q [m]'"},
        {"refused-complex", "n,q,p", "the type '<c16'"},
        {"refused-cube", "n,q,p", "the array has 3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const reading case_ = sample(cases[i][0], cases[i][1]);
        assert_reading_refused(case_, TODA_ERROR_FORMAT, cases[i][2]);
        free((void *)case_.text);
    }
    reading longer = sample("rows", "n,q,p");
    longer.size++;
    assert_reading_refused(longer, TODA_ERROR_FORMAT, "more bytes follow");
    free((void *)longer.text);
}

static void assert_header_refused(const char *type, const char *shape, toda_status status,
                                  const char *words)
{
    char bytes[256] = "\x93NUMPY\1";
    const int length =
        sprintf(bytes + 10, "{'descr': %s, 'fortran_order': False, 'shape': %s}", type, shape);
    bytes[8] = (char)length;
    assert_reading_refused(
        (reading){.text = bytes, .size = 10 + (size_t)length, .options.columns = "q,p"}, status,
        words);
}

static void false_headers_are_refused(void **state)
{
    (void)state;
    assert_header_refused("'<f8'", "(0, 2)", TODA_ERROR_FORMAT, "empty");
    assert_header_refused("'<f8'", "(134217728, 2)", TODA_ERROR_TRUNCATED, "after 0 of its");
    assert_header_refused("'<f8'", "(134217729, 2)", TODA_ERROR_LIMIT, "more rows");
    assert_header_refused("'<f8'", "(99999999999999999999999, 2)", TODA_ERROR_FORMAT, "malformed");
    assert_header_refused("'<f8'", "(-1, 2)", TODA_ERROR_FORMAT, "malformed");
    assert_header_refused("'|O'", "(1, 2)", TODA_ERROR_FORMAT, "the type '|O'");
    assert_header_refused("[('q', '<f8', (3,)), ('p', '<f8')]", "(1,)", TODA_ERROR_FORMAT,
                          "not one number");
    assert_reading_refused((reading){.text = "\x93NUMPY\4\0\0\0", .size = 10}, TODA_ERROR_VERSION,
                           "version 4");
    assert_reading_refused((reading){.text = "\x93NUMPY\2\0\xff\xff\xff\xff", .size = 12},
                           TODA_ERROR_LIMIT, "10000 bytes");
}

/* As numpy saves a[["id", "q", "p", "box"]] of a wider record: 4, 5, 1, 1, 3 and 6 bytes. */
static void padding_and_unused_fields_are_skipped(void **state)
{
    (void)state;
    static const char header[] =
        "{'descr': [('id', '<U1'), ('', '|V5'), ('q', '|i1'), ('p', '|u1'), "
        "('', '|V3'), ('box', '<i2', (3,))], 'fortran_order': False, "
        "'shape': (2,)}";
    enum { LENGTH = sizeof header - 1, RECORD = 20, DATA = 10 + LENGTH };
    char bytes[DATA + 2 * RECORD] = "\x93NUMPY\1";
    bytes[8] = (char)LENGTH;
    memcpy(bytes + 10, header, LENGTH);
    memset(bytes + DATA, 'x', sizeof bytes - DATA);
    for (int i = 0; i < 4; i++)
        bytes[DATA + i / 2 * RECORD + 9 + i % 2] = (char)(i + 1);
    const reading case_ = {bytes, sizeof bytes, TODA_ENDS_FREE, 2, {0}};
    assert_reads_as(case_, 1, "1,1,2\n2,3,4\n", NULL);
}

static size_t rows_in(const char *path)
{
    toda_csv *csv;
    size_t count;
    assert_ok(toda_csv_open(&csv, path, &error));
    toda_csv_range(csv, NULL, &count);
    toda_csv_free(csv);
    return count;
}

static void a_file_grows_and_can_be_resumed(void **state)
{
    (void)state;
    const double rows[] = {1, 0, -2, 2, 0.25, 0, 3, 0.125, 5, 4, -1, 0.5}, wrong[] = {7, 7, 7};
    toda_npy_options options = {.size = sizeof options, .names = "n,q,p"};
    toda_npy *npy;
    assert_ok(toda_npy_new(&npy, "out.npy", &options, &error));
    assert_ok(toda_npy_write(npy, 2, rows, &error));
    assert_ok(toda_npy_flush(npy, &error));
    assert_int_equal(rows_in("out.npy"), 2);
    options.keep = toda_npy_rows(npy);
    for (int i = 0; i < 5; i++)
        assert_ok(toda_npy_write(npy, 1, wrong, &error));
    toda_npy_free(npy);

    assert_ok(toda_npy_new(&npy, "out.npy", &options, &error));
    assert_ok(toda_npy_write(npy, 2, rows + 6, &error));
    assert_true(toda_npy_rows(npy) == 4 && toda_npy_width(npy) == 3);
    toda_npy_free(npy);
    options.keep = 5;
    assert_refused(toda_npy_new(&npy, "out.npy", &options, &error), TODA_ERROR_TRUNCATED,
                   "out.npy: it has 4 rows, and 5 are to be kept");
    options = (toda_npy_options){.size = sizeof options, .names = "n,r,p", .keep = 1};
    assert_refused(toda_npy_new(&npy, "out.npy", &options, &error), TODA_ERROR_FORMAT,
                   "these names");
    const reading case_ = from_file("out.npy", NULL);
    assert_reads_as(case_, 1, FOUR, NULL);
    free((void *)case_.text);
}

static void a_full_disk_leaves_whole_rows(void **state)
{
    (void)state;
    static const double zeros[2 * 100000];
    const toda_npy_options options = {.size = sizeof options, .shape = {2}};
    toda_npy *npy;
    toda_error full;
    assert_ok(toda_npy_new(&npy, "out.npy", &options, &error));
    limit_file_size(400000);
    const toda_status status = toda_npy_write(npy, 100000, zeros, &full);
    limit_file_size(0);
    check_status(status, TODA_ERROR_IO, &full, "out.npy: cannot write", __FILE__, __LINE__);
    assert_refused(toda_npy_flush(npy, &error), TODA_ERROR_IO, "cannot write");
    assert_int_equal(toda_npy_rows(npy), 16384);
    toda_npy_free(npy);
    char *bytes = read_whole_file("out.npy", NULL);
    assert_non_null(strstr(bytes + 10, " 16384, 2,)"));
    free(bytes);
}

static void the_writer_refuses_what_numpy_could_not_load(void **state)
{
    (void)state;
    toda_npy *npy;
    static const char *const names[] = {"", "q,,p", "it's", "a\\", "q,p,q", "\n"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const toda_npy_options options = {.size = sizeof options, .names = names[i]};
        assert_refused(toda_npy_new(&npy, "out.npy", &options, &error), TODA_ERROR_ARGUMENT,
                       "name");
    }
    const toda_npy_options huge = {.size = sizeof huge, .shape = {1 << 30, 1 << 30}};
    assert_refused(toda_npy_new(&npy, "out.npy", &huge, &error), TODA_ERROR_LIMIT, "2^58");
    assert_int_equal(count_scratch_files(), 0);
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused(toda_npy_new(&npy, "pipe", NULL, &error), TODA_ERROR_UNSUPPORTED,
                   "not to a pipe");
    assert_null(npy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numpys_arrays_read_the_same),
        cmocka_unit_test(unsuitable_arrays_are_refused),
        cmocka_unit_test(false_headers_are_refused),
        cmocka_unit_test(padding_and_unused_fields_are_skipped),
        scratch_test(a_file_grows_and_can_be_resumed),
        scratch_test(a_full_disk_leaves_whole_rows),
        scratch_test(the_writer_refuses_what_numpy_could_not_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
