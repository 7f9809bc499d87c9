#include "results/sidecar.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/files.h"
#include "common/flags.h"
#include "common/report.h"

/* A command line of 2 MiB, each byte of it escaped at length, and twice. */
enum { LARGEST_RECORD = 1 << 25 };

char *sidecar_path(const char *table)
{
    char *target = file_destination(table), *path = text_of("%s.json", target);
    free(target);
    return path;
}

bool sidecar_read(const char *path, result_record *made)
{
    struct stat facts;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_size > LARGEST_RECORD)
        return false;
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    char *text = allocate((size_t)facts.st_size + 1, 1);
    bool is_record = fread(text, 1, (size_t)facts.st_size, file) > 0 &&
                     record_parse(made, text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0));
    fclose(file);
    free(text);
    return is_record;
}

/* Why no record can be written there, or NULL. The files that this run reads are no records. */
static const char *obstacle_at(const char *path)
{
    if (is_same_file(path, flag_peek("checkpoint")) || is_same_file(path, flag_peek("plot")))
        return "another flag names that file";
    struct stat facts;
    result_record old;
    if (lstat(path, &facts) != 0 && errno != ENOENT)
        return strerror(errno);
    if (lstat(path, &facts) == 0 && (!S_ISREG(facts.st_mode) || !sidecar_read(path, &old)))
        return "a file of that name is there, and is no record";
    return file_can_be_drafted(path) ? NULL : "its folder takes no new file";
}

void sidecar_remove(const char *table)
{
    char *path = sidecar_path(table);
    if (!obstacle_at(path))
        unlink(path);
    free(path);
}

bool sidecar_write(const char *table, result_record made, bool is_finished)
{
    struct stat facts;
    if (names_descriptor(table) || stat(table, &facts) != 0 || !S_ISREG(facts.st_mode))
        return false;
    char size[24];
    snprintf(size, sizeof size, "%" PRId64, (int64_t)facts.st_size);
    made.size = is_finished ? size : NULL;
    char *path = sidecar_path(table);
    const char *obstacle = obstacle_at(path);
    if (obstacle) {
        note("warning: the record %s is not written: %s", path, obstacle);
    } else {
        char *text = record_json(&made);
        draft beside = draft_begin(path);
        FILE *file = fopen(beside.path, "wb");
        if (!file || fputs(text, file) < 0 || fclose(file) != 0)
            fail("cannot write to %s: %s", path, strerror(errno));
        draft_place(&beside);
        free(text);
    }
    free(path);
    return !obstacle;
}
