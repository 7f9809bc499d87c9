/* What needs no HDF5 library, and the refusals of a build that has none. */
#include "results/hdf5_files.h"

#include <string.h>
#include <sys/stat.h>

#include "common/report.h"
#include "common/text.h"

bool hdf5_is_name(const char *path)
{
    return path && (has_suffix(path, ".h5") || has_suffix(path, ".hdf5"));
}

/* The signature is at the start, or behind a user's block of 512 bytes times a power of two. */
bool hdf5_is_file(const char *path)
{
    static const char signature[] = "\x89HDF\r\n\x1a\n";
    enum { LEAST_BLOCK = 512 };
    struct stat facts;
    FILE *file =
        path && stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    bool is_found = false;
    char start[sizeof signature - 1];
    for (off_t at = 0; !is_found && at < facts.st_size; at = at ? 2 * at : LEAST_BLOCK)
        is_found = fseeko(file, at, SEEK_SET) == 0 && fread(start, sizeof start, 1, file) == 1 &&
                   memcmp(start, signature, sizeof start) == 0;
    fclose(file);
    return is_found;
}

#ifndef TODA_HDF5_LIBRARY
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)

static _Noreturn void refuse(const char *path)
{
    fail("%s needs HDF5, and this toda was built without it; use CSV or .npy, or install the HDF5 "
         "library (libhdf5-dev on Debian) and build with -Dhdf5=enabled",
         path);
}

void hdf5_check_output(const char *path)
{
    refuse(path);
}

hdf5_columns hdf5_read_columns(const char *path, bool is_data, const char *columns)
{
    refuse(path);
}

bool hdf5_read_record(const char *path, result_record *made)
{
    refuse(path);
}

hdf5_table *hdf5_table_new(const char *path, const description *described)
{
    refuse(path);
}

bool hdf5_table_read(hdf5_table *table, uint64_t first, size_t count, double *rows)
{
    return false;
}

void hdf5_table_begin(hdf5_table *table, const result_record *made, uint64_t kept)
{
}
void hdf5_table_append(hdf5_table *table, size_t count, const double *rows)
{
}
void hdf5_table_publish(hdf5_table *table, bool is_urgent)
{
}
void hdf5_table_finish(hdf5_table *table)
{
}
void hdf5_table_free(hdf5_table *table)
{
}

// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)
#endif
