/* Preloaded, it makes every file system one without locks. */
#include <errno.h>
#include <sys/file.h>

__attribute__((visibility("default"))) int flock(int descriptor, int operation) // NOLINT
{
    (void)descriptor, (void)operation;
    errno = ENOLCK;
    return -1;
}
