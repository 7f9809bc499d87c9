#include "results/hdf5_datasets.h"

#include <stdlib.h>
#include <string.h>

#include "common/flags.h"
#include "common/report.h"

/* The numbers in a chunk, unless one row of a dataset has more: 32 KiB. */
enum { CHUNK = 4096 };

typedef struct dataset {
    const char *name;
    const toda_column *first; /* Its first column, and the others at equal distances. */
    size_t place, stride, width;
    bool is_index; /* Whether it holds those columns' indices, and not their rows. */
} dataset;

static bool is_taken(const hdf5_layout *layout, const char *name)
{
    for (size_t i = 0; i < layout->count; i++)
        if (strcmp(layout->datasets[i].name, name) == 0)
            return true;
    return false;
}

/* A name that comes twice, as when energy is both scanned and observed, gets a number. */
static void add(hdf5_layout *layout, dataset added, const char *stem, const char *suffix)
{
    size_t room = strlen(stem) + strlen(suffix) + 24;
    char *name = flags_allocate(room, 1);
    int length = snprintf(name, room, "%s%s", stem, suffix);
    for (char *slash = name; (slash = strchr(slash, '/'));)
        *slash = '_';
    for (size_t number = 2; is_taken(layout, name); number++)
        snprintf(name + length, room - (size_t)length, ".%zu", number);
    added.name = name;
    layout->datasets[layout->count++] = added;
}

/* Adds the datasets of the quantity that starts at a column, and returns the next one's place. */
static size_t add_quantity(hdf5_layout *layout, size_t place)
{
    const toda_column *first = layout->table.columns + place;
    size_t left = layout->table.summary.columns - place, span = 1;
    dataset values = {.first = first, .place = place, .stride = 1, .width = 1};
    if (!*first->axis) {
        add(layout, values, first->name, "");
        return place + 1;
    }
    while (span < left && *first[span].axis && strcmp(first[span].quantity, first->quantity) == 0)
        span++;
    values.stride = span > 1 && first[1].kind == TODA_COLUMN_ERROR ? 2 : 1;
    values.width = span / values.stride;
    add(layout, values, first->quantity, "");
    const char *name = layout->datasets[layout->count - 1].name;
    dataset errors = values, indices = values;
    errors.place++;
    if (values.stride == 2)
        add(layout, errors, name, "_error");
    indices.is_index = true;
    add(layout, indices, name, "_index");
    return place + values.width * values.stride;
}

hdf5_layout hdf5_layout_of(const description *table, const char *path)
{
    size_t columns = table->summary.columns, quantities = 1;
    for (size_t i = 1; i < columns; i++)
        quantities += !*table->columns[i].axis || !*table->columns[i - 1].axis ||
                      strcmp(table->columns[i].quantity, table->columns[i - 1].quantity) != 0;
    hdf5_layout layout = {path, *table, flags_allocate(5 * quantities, sizeof(dataset)), 0};
    for (size_t place = 0; place < columns;)
        place = add_quantity(&layout, place);
    return layout;
}

static int rank_of(const dataset *set)
{
    return *set->first->axis && !set->is_index ? 2 : 1;
}

static hid_t written(const hdf5_layout *layout, hid_t result)
{
    return hdf5_require(result, "write to", layout->path);
}

/* Closing writes what HDF5 has kept back. */
static void close_written(const hdf5_layout *layout, hid_t id)
{
    written(layout, hdf5_close(id) ? 0 : -1);
}

static size_t cell_size(const hdf5_layout *layout, const dataset *set)
{
    if (set->first->kind != TODA_COLUMN_WORD)
        return sizeof(double);
    size_t longest = 1;
    for (size_t i = 0; i < layout->table.word_count; i++)
        if (strlen(layout->table.words[i].name) > longest)
            longest = strlen(layout->table.words[i].name);
    return longest;
}

static hid_t new_type(const hdf5_layout *layout, const dataset *set)
{
    if (set->first->kind != TODA_COLUMN_WORD)
        return h5.Tcopy(set->is_index || set->first->kind == TODA_COLUMN_INTEGER
                            ? *h5.T_NATIVE_INT64_g
                            : *h5.T_NATIVE_DOUBLE_g);
    hid_t type = h5.Tcopy(*h5.T_C_S1_g);
    h5.Tset_size(type, cell_size(layout, set));
    h5.Tset_strpad(type, H5T_STR_NULLPAD);
    h5.Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

static void put_attribute(const hdf5_layout *layout, hid_t owner, const char *name,
                          const char *text)
{
    if (!text)
        return;
    hid_t space = h5.Screate(H5S_SCALAR);
    hid_t attribute =
        written(layout, h5.Acreate2(owner, name, h5.text, space, H5P_DEFAULT, H5P_DEFAULT));
    written(layout, h5.Awrite(attribute, h5.text, (const void *)&text));
    close_written(layout, attribute);
    hdf5_close(space);
}

static void put_record(const hdf5_layout *layout, hid_t file, const result_record *made)
{
    char *command = record_command(made), *json = record_json(made);
    put_attribute(layout, file, "version", made->version);
    put_attribute(layout, file, "command", command);
    put_attribute(layout, file, "history", made->history);
    put_attribute(layout, file, "record", json);
    for (size_t i = 0; i < made->count; i++)
        put_attribute(layout, file, made->options[i].name, made->options[i].value);
    free(command);
    free(json);
}

static int64_t *new_indices(const dataset *set)
{
    int64_t *indices = allocate(set->width, sizeof *indices);
    for (size_t i = 0; i < set->width; i++)
        indices[i] = set->first[i * set->stride].index;
    return indices;
}

/* Without the times of its making, a file has the same bytes whenever it is made. */
static hid_t new_properties(hid_t kind)
{
    hid_t properties = h5.Pcreate(kind);
    h5.Pset_obj_track_times(properties, false);
    return properties;
}

static void create_dataset(const hdf5_layout *layout, hid_t file, const dataset *set, bool can_grow,
                           size_t rows)
{
    hsize_t shape[] = {set->is_index ? set->width : rows, set->width};
    hsize_t limits[] = {H5S_UNLIMITED, set->width};
    hsize_t chunk[] = {(CHUNK + set->width - 1) / set->width, set->width};
    hid_t properties = new_properties(*h5.P_CLS_DATASET_CREATE_ID_g), type = new_type(layout, set);
    hid_t space = h5.Screate_simple(rank_of(set), shape, can_grow ? limits : NULL);
    if (can_grow)
        written(layout, h5.Pset_chunk(properties, rank_of(set), chunk));
    hid_t made = written(
        layout, h5.Dcreate2(file, set->name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
    if (set->is_index) {
        int64_t *indices = new_indices(set);
        written(layout, h5.Dwrite(made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, indices));
        put_attribute(layout, made, "axis", set->first->axis);
        free(indices);
    }
    close_written(layout, made);
    hdf5_close(space);
    hdf5_close(type);
    hdf5_close(properties);
}

hid_t hdf5_create(const hdf5_layout *layout, const char *path, const result_record *made,
                  bool can_grow, size_t rows)
{
    hid_t properties = new_properties(*h5.P_CLS_FILE_CREATE_ID_g);
    hid_t file = written(layout, h5.Fcreate(path, H5F_ACC_TRUNC, properties, h5.unlocked));
    hdf5_close(properties);
    put_record(layout, file, made);
    for (const dataset *set = layout->datasets; set < layout->datasets + layout->count; set++)
        create_dataset(layout, file, set, can_grow && !set->is_index, can_grow ? 0 : rows);
    return file;
}

/* Rows of an open dataset: their place in the file, and their shape in memory. */
typedef struct slab {
    hid_t in_file, in_memory;
} slab;

static slab slab_of(hid_t opened, const dataset *set, uint64_t first, size_t count)
{
    hsize_t start[] = {first, 0}, shape[] = {count, set->width};
    slab rows = {h5.Dget_space(opened), h5.Screate_simple(rank_of(set), shape, NULL)};
    h5.Sselect_hyperslab(rows.in_file, H5S_SELECT_SET, start, NULL, shape, NULL);
    return rows;
}

static void *new_cells(const hdf5_layout *layout, const dataset *set, size_t count,
                       const double *rows)
{
    size_t size = cell_size(layout, set);
    char *cells = allocate(count * set->width, size), *cell = cells;
    for (size_t row = 0; row < count; row++, rows += layout->table.summary.columns)
        for (size_t i = 0; i < set->width; i++, cell += size) {
            const double *value = rows + set->place + i * set->stride;
            const char *word = set->first->kind == TODA_COLUMN_WORD
                                   ? layout->table.words[(size_t)*value].name
                                   : NULL;
            if (word)
                memcpy(cell, word, strnlen(word, size));
            else
                memcpy(cell, value, sizeof *value);
        }
    return cells;
}

void hdf5_write_rows(const hdf5_layout *layout, hid_t file, uint64_t first, size_t count,
                     const double *rows)
{
    for (const dataset *set = layout->datasets; set < layout->datasets + layout->count; set++) {
        if (set->is_index || count == 0)
            continue;
        hid_t opened = written(layout, h5.Dopen2(file, set->name, H5P_DEFAULT));
        hsize_t shape[2];
        hdf5_shape(opened, shape);
        if (shape[0] < first + count)
            written(layout, h5.Dset_extent(opened, (hsize_t[]){first + count, set->width}));
        slab place = slab_of(opened, set, first, count);
        hid_t type = set->first->kind == TODA_COLUMN_WORD ? new_type(layout, set)
                                                          : h5.Tcopy(*h5.T_NATIVE_DOUBLE_g);
        void *cells = new_cells(layout, set, count, rows);
        written(layout,
                h5.Dwrite(opened, type, place.in_memory, place.in_file, H5P_DEFAULT, cells));
        free(cells);
        hdf5_close(type);
        hdf5_close(place.in_file);
        hdf5_close(place.in_memory);
        close_written(layout, opened);
    }
}

static bool has_indices(hid_t opened, const dataset *set)
{
    int64_t *wanted = new_indices(set), *found = allocate(set->width, sizeof *found);
    bool answer =
        h5.Dread(opened, *h5.T_NATIVE_INT64_g, H5S_ALL, H5S_ALL, H5P_DEFAULT, found) >= 0 &&
        memcmp(wanted, found, set->width * sizeof *found) == 0;
    free(wanted);
    free(found);
    return answer;
}

bool hdf5_has_layout(const hdf5_layout *layout, hid_t file)
{
    H5G_info_t root;
    bool answer = h5.Gget_info(file, &root) >= 0 && root.nlinks == layout->count;
    for (size_t i = 0; answer && i < layout->count; i++) {
        const dataset *set = &layout->datasets[i];
        hid_t opened = h5.Dopen2(file, set->name, H5P_DEFAULT);
        hsize_t shape[2];
        answer = hdf5_shape(opened, shape) == rank_of(set) &&
                 shape[set->is_index ? 0 : 1] == set->width &&
                 (!set->is_index || has_indices(opened, set));
        hdf5_close(opened);
    }
    return answer;
}

bool hdf5_read_rows(const hdf5_layout *layout, hid_t file, uint64_t first, size_t count,
                    double *rows)
{
    bool is_read = true;
    for (const dataset *set = layout->datasets; set < layout->datasets + layout->count; set++) {
        if (set->is_index || count == 0 || !is_read)
            continue;
        hid_t opened = h5.Dopen2(file, set->name, H5P_DEFAULT);
        slab place = slab_of(opened, set, first, count);
        double *cells = allocate(count * set->width, sizeof *cells);
        is_read = h5.Dread(opened, *h5.T_NATIVE_DOUBLE_g, place.in_memory, place.in_file,
                           H5P_DEFAULT, cells) >= 0;
        for (size_t row = 0; row < count; row++)
            for (size_t i = 0; i < set->width; i++)
                rows[row * layout->table.summary.columns + set->place + i * set->stride] =
                    cells[row * set->width + i];
        free(cells);
        hdf5_close(place.in_file);
        hdf5_close(place.in_memory);
        hdf5_close(opened);
    }
    return is_read;
}
