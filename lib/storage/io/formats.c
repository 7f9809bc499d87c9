#include "storage/io/formats.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>
#include <toda/csv.h>

#include "core/status.h"
#include "core/warnings.h"

#define MAGIC(bytes) bytes, sizeof(bytes) - 1
#define EXPORT "save the table as CSV or .npy"

static const struct format {
    const char *name;
    const char *magic; /* how its files start, or NULL for a format that is read */
    size_t magic_size;
    const char *suffixes; /* in lower case, with spaces between them */
    const char *remedy;
} formats[] = {
    {"a MATLAB file", MAGIC("MATLAB 5.0 MAT-file"), "mat", "save it as CSV with writetable"},
    {"a MATLAB file", MAGIC("MATLAB 7.3 MAT-file"), "mat", "save it as CSV with writetable"},
    {"an HDF5 file", MAGIC("\x89HDF\r\n\x1a\n"), "h5 hdf5 hdf", "read it with h5py and " EXPORT},
    {"a JLD2 file", MAGIC("HDF5-based Julia"), "jld2", EXPORT},
    {"a NetCDF file", MAGIC("CDF\1"), "nc", EXPORT},
    {"a NetCDF file", MAGIC("CDF\2"), "nc", EXPORT},
    {"a Parquet file", MAGIC("PAR1\x15"), "parquet", EXPORT},
    {"an Arrow file", MAGIC("ARROW1\0"), "arrow feather", EXPORT},
    {"a Python pickle", MAGIC("\x80\4\x95"), "pkl pickle", EXPORT},
    {"a Python pickle", MAGIC("\x80\5\x95"), "pkl pickle", EXPORT},
    {"a gzip archive", MAGIC("\x1f\x8b"), "gz", "unpack it with gunzip, or pipe it from zcat"},
    {"a bzip2 archive", MAGIC("BZh?1AY&SY"), "bz2",
     "unpack it with bunzip2, or pipe it from bzcat"},
    {"an xz archive", MAGIC("\xfd\x37zXZ\0"), "xz", "unpack it with unxz, or pipe it from xzcat"},
    {"a Zstandard archive", MAGIC("\x28\xb5\x2f\xfd"), "zst",
     "unpack it with unzstd, or pipe it from zstdcat"},
    {"a zip archive, such as an .npz file or a workbook", MAGIC("PK\3\4"), "zip npz xlsx ods",
     "unpack it with unzip, or " EXPORT},
    {"an Excel workbook", MAGIC("\xd0\xcf\x11\xe0"), "xls", "save the sheet as CSV"},
    {"a NumPy array", NULL, 0, "npy", NULL}};
enum { FORMATS = sizeof formats / sizeof *formats };

/* A question mark stands for any byte. */
static bool has_magic(const struct format *format, const char *bytes, size_t size)
{
    bool matches = format->magic && size >= format->magic_size;
    for (size_t i = 0; matches && i < format->magic_size; i++)
        matches = format->magic[i] == '?' || format->magic[i] == bytes[i];
    return matches;
}

static bool has_suffix(const struct format *format, const char *suffix)
{
    const char *word = format->suffixes;
    for (size_t length; (length = strcspn(word, " ")); word += length + (word[length] == ' '))
        if (length == strlen(suffix) && strncasecmp(word, suffix, length) == 0)
            return true;
    return false;
}

toda_status todai_refuse_other_format(const char *bytes, size_t size, toda_error *error)
{
    for (const struct format *format = formats; format < formats + FORMATS; format++)
        if (has_magic(format, bytes, size))
            return TODAI_FAIL(error, TODA_ERROR_FORMAT, "this is %s; %s", format->name,
                              format->remedy);
    return TODA_OK;
}

void toda_csv_check_name(const toda_lattice *lattice, const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    for (const struct format *format = formats; dot && format < formats + FORMATS; format++)
        if (has_suffix(format, dot + 1))
            todai_warn(toda_lattice_warnings(lattice), TODA_WARNING_TABLE,
                       "the output is plain CSV, although %s is the ending of %s; name it .csv, "
                       "and convert it afterwards",
                       dot, format->name);
}
