/* The header of a NumPy .npy file: a magic string, a version, a length, and a Python dictionary
 * that describes the array. docs/formats.md says which arrays are read. */
#ifndef TODAI_IO_NPY_HEADER_H
#define TODAI_IO_NPY_HEADER_H

#include <stdbool.h>
#include <toda/npy.h>

#include "storage/io/source.h"

#define TODAI_NPY_MAGIC "\x93NUMPY"

enum { TODAI_NPY_MAX_RANK = 4 };

/* A type of number. */
typedef struct todai_npy_type {
    char kind; /* 'f', 'i' or 'u'; or 0 for a field that holds something else */
    bool big_endian;
    size_t bytes;
} todai_npy_type;

typedef struct todai_npy_header {
    size_t rank;
    uint64_t shape[TODAI_NPY_MAX_RANK];
    bool fortran_order;
    size_t fields; /* of a record, or 0 for plain numbers */
    todai_npy_type types[TODA_NPY_MAX_FIELDS];
    size_t offsets[TODA_NPY_MAX_FIELDS], record_bytes; /* padding is in these, and is no field */
    char names[TODA_NPY_MAX_HEADER];                   /* of the fields, with commas between them */
} todai_npy_header;

bool todai_npy_has_magic(const unsigned char *bytes, size_t size);

/* Leaves the source at the first byte of the data. */
toda_status todai_npy_header_read(todai_source *source, todai_npy_header *header,
                                  toda_error *error);

#endif
