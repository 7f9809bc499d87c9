#include "core/sized.h"

#include <string.h>

#include "core/status.h"

/* Far above any real struct; catches a size that was never set. */
enum { LARGEST_STRUCT = 4096 };

static toda_status size_of(const void *theirs, size_t *size, const char *type, toda_error *error)
{
    memcpy(size, theirs, sizeof *size);
    if (*size < sizeof *size || *size > LARGEST_STRUCT || *size % 4)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s.size is %zu; set it to sizeof(%s)", type,
                          *size, type);
    return TODA_OK;
}

toda_status todai_sized_read(void *ours, size_t our_size, const void *theirs, const char *type,
                             toda_error *error)
{
    memset(ours, 0, our_size);
    if (theirs) {
        size_t size;
        TODAI_TRY(size_of(theirs, &size, type, error));
        for (size_t i = our_size; i < size; i++)
            if (((const unsigned char *)theirs)[i])
                return TODAI_FAIL(error, TODA_ERROR_VERSION,
                                  "%s sets a field that this release of libtoda lacks", type);
        memcpy(ours, theirs, size < our_size ? size : our_size);
    }
    memcpy(ours, &our_size, sizeof our_size);
    return TODA_OK;
}

toda_status todai_sized_write(void *theirs, const void *ours, size_t our_size, const char *type,
                              toda_error *error)
{
    if (!theirs)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the %s to fill is NULL", type);
    size_t size;
    TODAI_TRY(size_of(theirs, &size, type, error));
    memset(theirs, 0, size);
    memcpy(theirs, ours, size < our_size ? size : our_size);
    memcpy(theirs, &size, sizeof size);
    return TODA_OK;
}
