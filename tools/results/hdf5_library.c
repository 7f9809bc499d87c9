#include "results/hdf5_library.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include "common/report.h"

struct hdf5_symbols h5;

static void find(void *library, const char *name, void *place, const char *path)
{
    void *symbol = dlsym(library, name);
    if (!symbol)
        fail("%s needs HDF5, but %s lacks %s", path, TODA_HDF5_LIBRARY, name);
    memcpy(place, (const void *)&symbol, sizeof symbol);
}

void hdf5_load(const char *path)
{
    if (h5.open)
        return;
    /* Another machine may have the same library in another folder. */
    void *library = dlopen(TODA_HDF5_LIBRARY, RTLD_LAZY);
    if (!library && strrchr(TODA_HDF5_LIBRARY, '/'))
        library = dlopen(strrchr(TODA_HDF5_LIBRARY, '/') + 1, RTLD_LAZY);
    if (!library)
        fail("%s needs the HDF5 library, which cannot be loaded: %s", path, dlerror());
#define FIND(name) find(library, "H5" #name, (void *)&h5.name, path);
    HDF5_SYMBOLS(FIND)
    /* After a failure the drafts are removed, and HDF5 should not try to finish them. */
    h5.dont_atexit();
    hdf5_require(h5.open(), "start HDF5 for", path);
    h5.Eset_auto2(H5E_DEFAULT, NULL, NULL);
    h5.unlocked = h5.Pcreate(*h5.P_CLS_FILE_ACCESS_ID_g);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    __typeof__(H5Pset_file_locking) *set_locking;
    find(library, "H5Pset_file_locking", (void *)&set_locking, path);
    set_locking(h5.unlocked, false, true);
#endif
    h5.text = h5.Tcopy(*h5.T_C_S1_g);
    h5.Tset_size(h5.text, H5T_VARIABLE);
    h5.Tset_cset(h5.text, H5T_CSET_UTF8);
}

/* Keeps the innermost message, or from one that quotes the system's, only that. */
static herr_t keep_cause(unsigned depth, const H5E_error2_t *error, void *cause)
{
    static const char quotation[] = "error message = '";
    const char *text = error->desc ? error->desc : "", *quoted = strstr(text, quotation);
    if (quoted)
        text = quoted + strlen(quotation);
    if (depth == 0)
        snprintf(cause, TODA_MESSAGE_SIZE, "%.*s", (int)strcspn(text, quoted ? "'" : "\n"), text);
    return 0;
}

hid_t hdf5_require(hid_t result, const char *verb, const char *path)
{
    if (result >= 0)
        return result;
    char cause[TODA_MESSAGE_SIZE] = "no cause is given";
    h5.Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_cause, cause);
    fail("cannot %s %s: %s (HDF5)", verb, path, cause);
}

bool hdf5_close(hid_t id)
{
    return id < 0 || h5.Idec_ref(id) >= 0;
}

int hdf5_shape(hid_t dataset, hsize_t shape[2])
{
    hsize_t all[H5S_MAX_RANK] = {1, 1};
    hid_t space = h5.Dget_space(dataset);
    int rank = h5.Sget_simple_extent_dims(space, all, NULL);
    hdf5_close(space);
    memcpy(shape, all, 2 * sizeof *all);
    return rank;
}
