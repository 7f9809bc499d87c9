#include "support/testing.h"

#include <stdio.h>

#include "core/memory.h"
#include "core/sized.h"

static void headers_and_library_name_one_version(void **unused)
{
    (void)unused;
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", TODA_VERSION_MAJOR, TODA_VERSION_MINOR,
             TODA_VERSION_PATCH);
    assert_string_equal(toda_version(), text);
}

static void messages_stay_on_one_line(void **unused)
{
    (void)unused;
    assert_refused(toda_error_set(&error, TODA_ERROR_IO, "a\n\033b"), TODA_ERROR_IO, "a??b");
    assert_string_equal(toda_status_string((toda_status)999), "unknown status");
}

static void sized_structs_cross_releases(void **unused)
{
    (void)unused;
    size_t ours[3];
    const size_t older[] = {2 * sizeof(size_t), 7};
    assert_ok(todai_sized_read(ours, sizeof ours, older, "options", &error));
    assert_true(ours[1] == 7 && ours[2] == 0);

    size_t newer[] = {4 * sizeof(size_t), 1, 2, 0};
    assert_ok(todai_sized_read(ours, sizeof ours, newer, "options", &error));
    newer[3] = 1;
    assert_refused(todai_sized_read(ours, sizeof ours, newer, "options", &error),
                   TODA_ERROR_VERSION, "lacks");
    newer[0] = 0;
    assert_refused(todai_sized_read(ours, sizeof ours, newer, "options", &error),
                   TODA_ERROR_ARGUMENT, "sizeof(options)");
}

static void allocation_refuses_overflow(void **unused)
{
    (void)unused;
    assert_null(todai_allocate(SIZE_MAX / 4, 8));
    fail_allocation_after(0);
    assert_null(todai_allocate(1, 8));
}

static void a_lattice_keeps_each_warning_once(void **unused)
{
    (void)unused;
    toda_lattice *lattice, *copy;
    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    toda_warnings *warnings = toda_lattice_warnings(lattice);
    toda_warnings_add(warnings, TODA_WARNING_VIEW, "a\nb");
    toda_warnings_add(warnings, TODA_WARNING_VIEW, "a\nb");
    for (char text[] = "a"; *text <= 'z'; ++*text)
        toda_warnings_add(warnings, TODA_WARNING_TABLE, text);
    assert_int_equal(toda_warnings_count(warnings), 1 + TODA_MAX_WARNINGS);
    assert_string_equal(toda_warnings_message(warnings, 0), "a?b");
    assert_string_equal(toda_warning_name(toda_warnings_kind(warnings, 1)), "table");
    assert_null(toda_warnings_message(warnings, 1 + TODA_MAX_WARNINGS));
    assert_false(toda_warnings_has(warnings, TODA_WARNING_THERMAL));

    assert_ok(toda_lattice_clone(&copy, lattice, &error));
    assert_int_equal(toda_warnings_count(toda_lattice_warnings(copy)), 0);
    toda_warnings_clear(warnings);
    fail_allocation_after(0);
    toda_warnings_add(warnings, TODA_WARNING_THERMAL, "lost");
    assert_true(toda_warnings_has(warnings, TODA_WARNING_THERMAL));
    assert_int_equal(toda_warnings_count(warnings), 1);
    toda_lattice_free(copy);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(headers_and_library_name_one_version),
        cmocka_unit_test(messages_stay_on_one_line),
        cmocka_unit_test(sized_structs_cross_releases),
        cmocka_unit_test(allocation_refuses_overflow),
        cmocka_unit_test(a_lattice_keeps_each_warning_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
