/* Runs a fuzz target on every file in some folders, given as absolute paths, without libFuzzer. */
#include <dirent.h>
#include <unistd.h>

#include "fuzz/target.h"
#include "io/scratch.h"
#include "support/testing.h"

/* Returns how many of the files should have been accepted. */
static size_t replay_folder(const char *path)
{
    assert_int_equal(chdir(path), 0);
    DIR *folder = opendir(".");
    DEMAND(folder);
    size_t seeds = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] == '.')
            continue;
        size_t size;
        char *bytes = read_whole_file(entry->d_name, &size);
        LLVMFuzzerTestOneInput((const uint8_t *)bytes, size);
        free(bytes);
        seeds += strncmp(entry->d_name, "refused-", strlen("refused-")) != 0;
    }
    closedir(folder);
    return seeds;
}

static void seeds_are_accepted(void **state)
{
    size_t seeds = 0;
    for (char **path = *state; *path; path++)
        seeds += replay_folder(*path);
    assert_true(seeds > 0);
    assert_int_equal(inputs_accepted, seeds);
}

int main(int count, char **arguments)
{
    DEMAND(count > 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(seeds_are_accepted, arguments + 1)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
