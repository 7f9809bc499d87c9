/* Files for tests that write some. */
#ifndef TESTS_IO_SCRATCH_H
#define TESTS_IO_SCRATCH_H

#include <stddef.h>

/* CMocka fixtures: the test runs in a new, empty folder, which is removed afterwards. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);
#define scratch_test(test)                                                                         \
    cmocka_unit_test_setup_teardown(test, enter_scratch_folder, leave_scratch_folder)

size_t count_scratch_files(void);
void write_whole_file(const char *path, const void *bytes, size_t size);

/* Followed by a zero byte; the caller frees it. `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);

/* Makes writes past this size fail, as on a full disk; 0 lifts the limit. */
void limit_file_size(size_t bytes);

#endif
