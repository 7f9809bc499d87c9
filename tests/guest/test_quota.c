/* Quotas of control groups, read from made-up trees. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/host.h"
#include "support/testing.h"

enum { PATH_SIZE = 256, MOST_MADE = 32 };

typedef struct tree {
    int count;
    char made[MOST_MADE][PATH_SIZE]; /* the first is the root */
} tree;

static void put(tree *files, const char *name, const char *text)
{
    char path[PATH_SIZE];
    assert_true(snprintf(path, sizeof path, "%s/%s", files->made[0], name) < PATH_SIZE);
    for (char *slash = path + 1; (slash = strchr(slash, '/')); *slash++ = '/') {
        *slash = '\0';
        if (mkdir(path, 0700) == 0)
            memcpy(files->made[files->count++], path, sizeof path);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
    memcpy(files->made[files->count++], path, sizeof path);
}

static void the_tightest_quota_counts(void **state)
{
    (void)state;
    tree files = {1, {"/tmp/toda-quota-XXXXXX"}};
    const char *root = mkdtemp(files.made[0]);
    assert_non_null(root);
    assert_int_equal(todai_cpu_quota(root), 0);

    put(&files, "proc/self/cgroup", "0::/job/step\n");
    put(&files, "sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    assert_int_equal(todai_cpu_quota(root), 0);
    put(&files, "sys/fs/cgroup/job/cpu.max", "450000 100000\n");
    assert_int_equal(todai_cpu_quota(root), 5);
    put(&files, "sys/fs/cgroup/job/step/cpu.max", "150000 50000\n");
    assert_int_equal(todai_cpu_quota(root), 3);

    /* Version 1 in a container, which sees its own group at the top of the mount. */
    put(&files, "proc/self/cgroup", "5:memory:/job\nbroken\n4:cpu,cpuacct:/docker/1f\n0::/\n");
    put(&files, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put(&files, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(todai_cpu_quota(root), 0);
    put(&files, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "20000\n");
    assert_int_equal(todai_cpu_quota(root), 1);
    while (files.count)
        remove(files.made[--files.count]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_tightest_quota_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
