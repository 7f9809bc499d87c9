/* HDF5 files. In a build without the HDF5 library, the calls that would open one fail. */
#ifndef TOOLS_HDF5_FILES_H
#define TOOLS_HDF5_FILES_H

#include <stdint.h>

#include "results/record.h"
#include "solve/description.h"

/* Whether a name asks for HDF5, and whether a regular file's content is that. NULL is neither. */
bool hdf5_is_name(const char *path);
bool hdf5_is_file(const char *path);

/* Fails now if the file could not be written later. */
void hdf5_check_output(const char *path);

/* As toda_study_set_table() takes them. The caller frees both arrays. */
typedef struct hdf5_columns {
    char *names;
    size_t rows, width;
    double *values;
} hdf5_columns;

/* The file's table of a state, or else of coefficients. `columns` may be NULL. */
hdf5_columns hdf5_read_columns(const char *path, bool is_data, const char *columns);

bool hdf5_read_record(const char *path, result_record *made);

/* A table that is being written. The file under its name is always closed and whole. */
typedef struct hdf5_table hdf5_table;

/* It touches no file yet. What the description points to must outlive it. */
hdf5_table *hdf5_table_new(const char *path, const description *described);

/* Reads rows of the file that is there. Returns false if it has other datasets, or fewer rows. */
bool hdf5_table_read(hdf5_table *table, uint64_t first, size_t count, double *rows);

/* Begins with this many rows of that file. */
void hdf5_table_begin(hdf5_table *table, const result_record *made, uint64_t kept);

void hdf5_table_append(hdf5_table *table, size_t count, const double *rows);

/* Replaces the file by one with all rows so far. Unless it is urgent, it does so only now and then.
 */
void hdf5_table_publish(hdf5_table *table, bool is_urgent);

/* The same for the last time. The file's bytes do not depend on when it was published or resumed.
 */
void hdf5_table_finish(hdf5_table *table);

void hdf5_table_free(hdf5_table *table);

#endif
