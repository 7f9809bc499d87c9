/* The HDF5 library, which is loaded when a file first needs it. Debian's brings thirty others with
 * it, which would take longer to load than a short run does. */
#ifndef TOOLS_HDF5_LIBRARY_H
#define TOOLS_HDF5_LIBRARY_H

#include <hdf5.h>
#include <stdbool.h>

/* Constants such as H5F_ACC_RDWR would otherwise call into the library. */
#undef H5CHECK
#undef H5OPEN
#define H5CHECK
#define H5OPEN

/* clang-format off */
#define HDF5_SYMBOLS(X)                                                                            \
    X(open) X(dont_atexit) X(free_memory) X(Eset_auto2) X(Ewalk2) X(Idec_ref) X(Iget_type)         \
    X(Fcreate) X(Fopen) X(Fclose) X(Gget_info) X(Lget_name_by_idx) X(Lexists) X(Oopen)             \
    X(Acreate2) X(Aopen) X(Aget_type) X(Aget_space) X(Aread) X(Awrite)                             \
    X(Dcreate2) X(Dopen2) X(Dget_space) X(Dget_type) X(Dset_extent) X(Dread) X(Dwrite)             \
    X(Screate) X(Screate_simple) X(Sselect_hyperslab) X(Sget_simple_extent_dims)                   \
    X(Sget_simple_extent_npoints)                                                                  \
    X(Pcreate) X(Pset_chunk) X(Pset_obj_track_times)                                               \
    X(Tcopy) X(Tcreate) X(Tinsert) X(Tset_size) X(Tset_cset) X(Tset_strpad) X(Tget_class)          \
    X(Tis_variable_str) X(Tget_nmembers) X(Tget_member_class) X(Tget_member_name)                  \
    X(T_NATIVE_DOUBLE_g) X(T_NATIVE_INT64_g) X(T_C_S1_g)                                           \
    X(P_CLS_DATASET_CREATE_ID_g) X(P_CLS_FILE_CREATE_ID_g) X(P_CLS_FILE_ACCESS_ID_g)
/* clang-format on */

/* h5.Fopen is H5Fopen, and *h5.T_C_S1_g is H5T_C_S1. */
extern struct hdf5_symbols {
#define DECLARE(name) __typeof__(H5##name) *name; // NOLINT(bugprone-macro-parentheses)
    HDF5_SYMBOLS(DECLARE)
#undef DECLARE
    /* For files that are opened without HDF5's locks, which would keep readers out. */
    hid_t unlocked;
    hid_t text; /* UTF-8 of any length. */
} h5;

/* Fills `h5` if need be, or fails with a message about the file. */
void hdf5_load(const char *path);

/* Returns a call's result. If that is negative, it fails with "cannot VERB PATH: CAUSE". */
hid_t hdf5_require(hid_t result, const char *verb, const char *path);

/* Closes anything, or does nothing for a negative id. Returns false if that failed. */
bool hdf5_close(hid_t id);

/* The rank of a dataset, whose first two dimensions go to `shape`. One that it lacks is 1. */
int hdf5_shape(hid_t dataset, hsize_t shape[2]);

#endif
