#ifndef TOOLS_SYNC_H
#define TOOLS_SYNC_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <unistd.h>

/* Puts an open file on the disk, or sets errno. Some file systems cannot, which is no failure. */
static inline bool file_sync(int descriptor)
{
#ifdef F_FULLFSYNC /* On macOS, fsync() leaves the data in the drive's cache. */
    if (fcntl(descriptor, F_FULLFSYNC) != -1)
        return true;
#endif
    return !fsync(descriptor) || errno == EINVAL;
}

#endif
