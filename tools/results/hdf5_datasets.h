/* A table's rows as the datasets of one open HDF5 file. docs/formats.md has their layout. */
#ifndef TOOLS_HDF5_DATASETS_H
#define TOOLS_HDF5_DATASETS_H

#include "results/hdf5_library.h"
#include "results/record.h"
#include "solve/description.h"

typedef struct hdf5_layout {
    const char *path; /* For messages. */
    description table;
    struct dataset *datasets;
    size_t count;
} hdf5_layout;

/* It lives until flags_free(). */
hdf5_layout hdf5_layout_of(const description *table, const char *path);

/* Makes a file with the record and the datasets, and returns it open. The datasets are empty and
 * can grow, or else have room for just `rows` rows. */
hid_t hdf5_create(const hdf5_layout *layout, const char *path, const result_record *made,
                  bool can_grow, size_t rows);

/* Writes rows from `first` on, which is the datasets' end if they can grow. */
void hdf5_write_rows(const hdf5_layout *layout, hid_t file, uint64_t first, size_t count,
                     const double *rows);

/* Whether a file has these datasets and indices, and nothing else. */
bool hdf5_has_layout(const hdf5_layout *layout, hid_t file);

/* For a file of that layout, and a table without words. Returns false if it lacks the rows. */
bool hdf5_read_rows(const hdf5_layout *layout, hid_t file, uint64_t first, size_t count,
                    double *rows);

#endif
