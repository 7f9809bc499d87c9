#include "common/file_flags.h"

#include <string.h>
#include <sys/stat.h>

#include "common/data.h"
#include "common/files.h"
#include "common/flags.h"
#include "common/ranks.h"
#include "common/report.h"
#include "results/hdf5_files.h"

static const char *const written[] = {"output", "plot", "checkpoint"};

/* `stream` is /dev/stdin or /dev/stdout. Only a file behind it can be destroyed. */
static const char *if_redirected(const char *stream)
{
    struct stat file;
    return stat(stream, &file) == 0 && S_ISREG(file.st_mode) ? stream : NULL;
}

static void check_apart(const char *one, const char *other, const char *other_path)
{
    if (other_path && strcmp(other_path, "-") == 0 &&
        (strcmp(other, "data") == 0 || strcmp(other, "coefficients") == 0))
        other_path = if_redirected("/dev/stdin");
    if (is_same_file(flag_peek(one), other_path))
        fail_usage("--%s and --%s name the same file", one, other);
}

/* Whether --output gets what --data can read: one chain's state, which may replace its origin. */
static bool writes_a_state(void)
{
    static const char *const others[] = {"observe",        "average", "correlate", "tangent-matrix",
                                         "power-spectrum", "members", "scan"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (flag_given(others[i]) && strcmp(flag_peek(others[i]), "none") != 0)
            return false;
    return true;
}

/* The value may be one name or a list of them. */
static void check_apart_from_each(const char *name, const char *input)
{
    if (!flag_given(input))
        return;
    const char *whole = flag_peek(input);
    bool is_data = strcmp(input, "data") == 0;
    if (!is_data || !is_choice("data", whole))
        check_apart(name, input, whole);
    char *list = strcpy(flags_allocate(strlen(whole) + 1, 1), whole), *rest = NULL; // NOLINT
    for (char *item = strtok_r(list, ",", &rest); item; item = strtok_r(NULL, ",", &rest))
        if (!is_data || !is_choice("data", item))
            check_apart(name, input, item);
}

static void check_written(size_t index)
{
    const char *name = written[index];
    bool is_output = strcmp(name, "output") == 0;
    for (size_t later = index + 1; later < COUNT_OF(written); later++)
        check_apart(name, written[later], flag_peek(written[later]));
    if (!flag_given("output") && is_same_file(flag_peek(name), if_redirected("/dev/stdout")))
        fail_usage("--%s and standard output are the same file", name);
    if (strcmp(name, "checkpoint") != 0)
        check_apart(name, "resume", flag_peek("resume"));
    check_apart(name, "coefficients", flag_peek("coefficients"));
    check_apart_from_each(name, "plugin");
    if (!is_output || !writes_a_state())
        check_apart_from_each(name, "data");
}

void claim_flagged_files(void)
{
    for (size_t i = 0; rank_index() == 0 && i < COUNT_OF(written); i++)
        check_written(i);
    for (size_t i = 0; rank_index() == 0 && i < COUNT_OF(written); i++)
        file_claim(flag_peek(written[i]), !hdf5_is_name(flag_peek(written[i])));
}
