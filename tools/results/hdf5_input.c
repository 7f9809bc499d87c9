/* Reading an HDF5 file's datasets as the columns of a table, and reading its record. */
#include <ctype.h>

#include "common/flags.h"
#include "common/ranks.h"
#include "results/hdf5_files.h"
#include "results/hdf5_library.h"
#include "solve/buffer.h"

enum { MOST_COLUMNS = 256, LONGEST_NAME = 64 };

/* A dataset of numbers at the root, or a field of one of records. */
typedef struct array {
    char dataset[LONGEST_NAME], name[LONGEST_NAME];
    bool is_field;
    hsize_t shape[2]; /* A column has 1 as the second. */
} array;

typedef struct source {
    const char *path;
    hid_t file;
    array arrays[MOST_COLUMNS];
    size_t count;
} source;

static hid_t open_file(const char *path)
{
    hdf5_load(path);
    return hdf5_require(h5.Fopen(path, H5F_ACC_RDONLY, h5.unlocked), "read", path);
}

static bool is_numeric(H5T_class_t kind)
{
    return kind == H5T_FLOAT || kind == H5T_INTEGER;
}

/* Other names would not stay one field of a header, and mean nothing to the reader. */
static bool is_plain(const char *name)
{
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || (name[length] && strchr("_()[] ", name[length])))
        length++;
    return isalpha((unsigned char)*name) && !name[length] && length < LONGEST_NAME;
}

static void add(source *from, array found, const char *name)
{
    if (!name || !is_plain(name))
        return;
    if (from->count == MOST_COLUMNS)
        fail("%s has more than %d arrays", from->path, MOST_COLUMNS);
    snprintf(found.name, sizeof found.name, "%s", name);
    from->arrays[from->count++] = found;
}

static void add_dataset(source *from, hid_t dataset, array found)
{
    hid_t type = h5.Dget_type(dataset);
    int rank = hdf5_shape(dataset, found.shape);
    found.is_field = rank == 1 && h5.Tget_class(type) == H5T_COMPOUND;
    /* MATLAB has only matrices. But a single row that has indices is a sample of a series. */
    char *indices = text_of("%s_index", found.dataset);
    bool is_series = h5.Lexists(from->file, indices, H5P_DEFAULT) > 0 && rank == 2;
    free(indices);
    if (rank == 2 && found.shape[0] == 1) {
        found.shape[0] = found.shape[1];
        found.shape[1] = 1;
    }
    for (int i = 0; found.is_field && i < h5.Tget_nmembers(type); i++) {
        char *field = h5.Tget_member_name(type, (unsigned)i);
        if (is_numeric(h5.Tget_member_class(type, (unsigned)i)))
            add(from, found, field);
        h5.free_memory(field);
    }
    if ((rank == 1 || rank == 2) && !is_series && is_numeric(h5.Tget_class(type)))
        add(from, found, found.dataset);
    hdf5_close(type);
}

static void list_arrays(source *from)
{
    H5G_info_t root;
    hdf5_require(h5.Gget_info(from->file, &root), "read", from->path);
    for (hsize_t i = 0; i < root.nlinks; i++) {
        array found = {.is_field = false};
        hid_t length = h5.Lget_name_by_idx(from->file, ".", H5_INDEX_NAME, H5_ITER_INC, i,
                                           found.dataset, LONGEST_NAME, H5P_DEFAULT);
        if (hdf5_require(length, "read", from->path) >= LONGEST_NAME)
            continue;
        hid_t object =
            hdf5_require(h5.Oopen(from->file, found.dataset, H5P_DEFAULT), "read", from->path);
        if (h5.Iget_type(object) == H5I_DATASET)
            add_dataset(from, object, found);
        hdf5_close(object);
    }
}

static void read_array(const source *from, const array *wanted, double *values)
{
    hid_t dataset = h5.Dopen2(from->file, wanted->dataset, H5P_DEFAULT);
    hid_t type = wanted->is_field ? h5.Tcreate(H5T_COMPOUND, sizeof(double))
                                  : h5.Tcopy(*h5.T_NATIVE_DOUBLE_g);
    if (wanted->is_field)
        h5.Tinsert(type, wanted->name, 0, *h5.T_NATIVE_DOUBLE_g);
    hdf5_require(h5.Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), "read",
                 from->path);
    hdf5_close(type);
    hdf5_close(dataset);
}

static double *new_values(const source *from, hsize_t rows, size_t width)
{
    if (rows > TODA_MAX_SITES + 1)
        fail("%s has %llu rows, which is past the limit of %d sites", from->path,
             (unsigned long long)rows, TODA_MAX_SITES);
    return allocate((size_t)rows * width + 1, sizeof(double));
}

static bool has_length(const array *found, hsize_t rows)
{
    return found->shape[0] == rows && found->shape[1] == 1;
}

/* The names of the columns of one length, with commas between them. The caller frees it. */
static char *header_of(const source *from, hsize_t rows, size_t *width)
{
    buffer header = {0};
    *width = 0;
    for (size_t i = 0; i < from->count; i++)
        if (has_length(&from->arrays[i], rows)) {
            buffer_put(&header, (*width)++ ? "," : "");
            buffer_put(&header, from->arrays[i].name);
        }
    buffer_append(&header, "", 1);
    return header.bytes;
}

/* Only the library knows which names make a table, so it is shown them with a row of ones. */
static toda_status try_columns(const source *from, hsize_t rows, bool is_data, toda_error *error)
{
    size_t width;
    char *header = header_of(from, rows, &width);
    buffer text = {0};
    buffer_put(&text, header);
    for (size_t i = 0; i < width; i++)
        buffer_put(&text, i ? ",1" : "\n1");
    toda_csv_options options = {.size = sizeof options, .coefficients = !is_data};
    toda_csv *table = NULL;
    toda_status status = toda_csv_parse_with(&table, text.bytes, text.size, &options, error);
    toda_csv_free(table);
    buffer_free(&text);
    free(header);
    return status;
}

static _Noreturn void refuse(const source *from, const char *fault)
{
    buffer list = {0};
    for (size_t i = 0; i < from->count; i++) {
        const array *found = &from->arrays[i];
        char *item = text_of(found->shape[1] == 1 ? "%s%s (%llu)" : "%s%s (%llu by %llu)",
                             i ? ", " : "", found->name, (unsigned long long)found->shape[0],
                             (unsigned long long)found->shape[1]);
        buffer_put(&list, item);
        free(item);
    }
    buffer_append(&list, "", 1);
    fail("%s: %s; the HDF5 file's root has %s", from->path, fault,
         from->count ? list.bytes : "no array of numbers");
}

/* The one length whose columns make a table. */
static hsize_t table_length(const source *from, bool is_data)
{
    hsize_t length = 0;
    for (const array *each = from->arrays; each < from->arrays + from->count; each++) {
        if (each->shape[1] != 1 || each->shape[0] == length || each->shape[0] == 0 ||
            try_columns(from, each->shape[0], is_data, NULL) != TODA_OK)
            continue;
        if (length > 0)
            refuse(from, "the columns of a table must have one length");
        length = each->shape[0];
    }
    if (length == 0)
        refuse(from, is_data ? "a state is one pair of datasets of equal length, such as q and p, "
                               "or one matrix that --columns describes"
                             : "coefficients are datasets such as mass and spring, or one matrix "
                               "that --columns describes");
    return length;
}

static hdf5_columns read_named(const source *from, bool is_data)
{
    hsize_t rows = table_length(from, is_data);
    size_t width, column = 0;
    char *header = header_of(from, rows, &width);
    double *values = new_values(from, rows, width);
    for (const array *each = from->arrays; each < from->arrays + from->count; each++)
        if (has_length(each, rows))
            read_array(from, each, values + rows * column++);
        else if (each->shape[1] == 1 && each->shape[0] > 1 && rank_index() == 0)
            note("warning: %s: %s is left out, since it has %llu values and not %llu", from->path,
                 each->name, (unsigned long long)each->shape[0], (unsigned long long)rows);
    return (hdf5_columns){header, (size_t)rows, width, values};
}

/* As for a .npy file, the columns may lie either way, and a square has them side by side. */
static hdf5_columns read_matrix(const source *from, const char *columns)
{
    size_t width = 1;
    for (const char *c = columns; *c; c++)
        width += *c == ',';
    const array *matrix = from->arrays;
    if (from->count != 1 || (matrix->shape[0] != width && matrix->shape[1] != width))
        refuse(from, "--columns describes a single array, with as many columns as it names");
    bool is_by_rows = matrix->shape[1] == width;
    hsize_t rows = matrix->shape[is_by_rows ? 0 : 1];
    double *stored = new_values(from, rows, width), *values = new_values(from, rows, width);
    read_array(from, matrix, stored);
    for (size_t i = 0; i < rows * width; i++)
        values[is_by_rows ? i % width * rows + i / width : i] = stored[i];
    free(stored);
    return (hdf5_columns){text_of("%s", columns), (size_t)rows, width, values};
}

hdf5_columns hdf5_read_columns(const char *path, bool is_data, const char *columns)
{
    source *from = flags_allocate(1, sizeof *from);
    from->path = path;
    from->file = open_file(path);
    list_arrays(from);
    hdf5_columns table = columns ? read_matrix(from, columns) : read_named(from, is_data);
    hdf5_close(from->file);
    return table;
}

bool hdf5_read_record(const char *path, result_record *made)
{
    hid_t file = open_file(path), attribute = h5.Aopen(file, "record", H5P_DEFAULT);
    hid_t type = h5.Aget_type(attribute), space = h5.Aget_space(attribute);
    char *json = NULL;
    bool is_found = h5.Tis_variable_str(type) > 0 && h5.Sget_simple_extent_npoints(space) == 1 &&
                    h5.Aread(attribute, type, (void *)&json) >= 0 && json &&
                    record_parse(made, json);
    h5.free_memory(json);
    hdf5_close(space);
    hdf5_close(type);
    hdf5_close(attribute);
    hdf5_close(file);
    return is_found;
}
