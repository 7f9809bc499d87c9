#include "storage/io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/status.h"

enum { LONGEST_PATH = 4096, LONGEST_PATH_SHOWN = 160, MOST_LINKS = 40 };

/* So many saves may replace one file at once. A stem leaves room in the 255 bytes of a name. */
enum { MOST_PARTIALS = 16, LONGEST_STEM = 230 };

bool todai_file_sync(int descriptor)
{
#ifdef F_FULLFSYNC /* On macOS, fsync() leaves the data in the drive's cache. */
    if (fcntl(descriptor, F_FULLFSYNC) == 0)
        return true;
#endif
    return fsync(descriptor) == 0 || errno == EINVAL;
}

void todai_describe_errno(toda_error *error, const char *verb)
{
    char reason[128] = "unknown cause";
    (void)strerror_r(errno, reason, sizeof reason);
    todai_describe(error, TODA_ERROR_IO, "cannot %s it: %s", verb, reason);
}

toda_status todai_blame_file(const char *path, toda_status status, toda_error *error)
{
    if (status == TODA_OK || !error)
        return status;
    /* A long path must not crowd out the cause, nor be cut inside a UTF-8 character. */
    const size_t length = strlen(path);
    const char *shown = path + (length > LONGEST_PATH_SHOWN ? length - LONGEST_PATH_SHOWN : 0);
    while (shown > path && (*shown & 0xc0) == 0x80)
        shown++;
    return TODAI_FAIL(error, status, "%s%s: %s", shown > path ? "..." : "", shown, error->message);
}

/* The length of the path up to and including its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static bool put_name(char *path, int at, const char *name)
{
    errno = ENAMETOOLONG;
    return snprintf(path + at, (size_t)(LONGEST_PATH - at), "%s", name) < LONGEST_PATH - at;
}

/* Such as /dev/stdout leads to. Its owner would not see a file renamed into its place. */
static bool names_descriptor(const char *path)
{
    return !strncmp(path, "/dev/fd/", strlen("/dev/fd/")) ||
           !strncmp(path, "/proc/self/fd/", strlen("/proc/self/fd/"));
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(const char *path, char target[LONGEST_PATH])
{
    if (!put_name(target, 0, path))
        return false;
    for (int links = 0; links < MOST_LINKS; links++) {
        char link[LONGEST_PATH];
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0 || names_descriptor(target))
            return true;
        link[length] = '\0';
        if (!put_name(target, link[0] == '/' ? 0 : folder_length(target), link))
            return false;
    }
    errno = ELOOP;
    return false;
}

/* A save writes to one of a few names beside its target, and locks that file until it is renamed.
 * So a file there with no lock is what a killed save left. */
static bool name_partial(char partial[LONGEST_PATH], const char *target, int slot)
{
    const int folder = folder_length(target);
    int length = (int)strnlen(target + folder, LONGEST_STEM);
    while (length && (target[folder + length] & 0xc0) == 0x80)
        length--;
    errno = ENAMETOOLONG;
    return snprintf(partial, LONGEST_PATH, "%.*s.toda-%d.partial", folder + length, target, slot) <
           LONGEST_PATH;
}

/* Whether nobody else has locked or replaced the file. Some file systems have no locks. */
static bool claim(int descriptor, const char *path)
{
    struct stat held, named;
    return (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
           fstat(descriptor, &held) == 0 && lstat(path, &named) == 0 && S_ISREG(named.st_mode) &&
           held.st_ino == named.st_ino;
}

static void remove_if_abandoned(const char *partial)
{
    const int descriptor = open(partial, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return;
    if (claim(descriptor, partial))
        unlink(partial);
    close(descriptor);
}

static int create_beside(const char *target, char partial[LONGEST_PATH], mode_t mode)
{
    for (int slot = 0; slot < MOST_PARTIALS && name_partial(partial, target, slot); slot++)
        remove_if_abandoned(partial);
    for (int slot = 0; slot < MOST_PARTIALS; slot++) {
        if (!name_partial(partial, target, slot))
            return -1;
        const int descriptor = open(partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor < 0 ? errno != EEXIST : claim(descriptor, partial))
            return descriptor;
        if (descriptor >= 0)
            close(descriptor);
    }
    errno = EBUSY;
    return -1;
}

static toda_status fill_and_close(int descriptor, todai_content_fn content, const void *context,
                                  toda_error *error)
{
    FILE *file = fdopen(descriptor, "wb");
    if (!file) {
        todai_describe_errno(error, "open");
        close(descriptor);
        return TODA_ERROR_IO;
    }
    toda_status status = content(file, context, error);
    /* Pipes and some file systems cannot sync, and say so with EINVAL. */
    if (status == TODA_OK && (fflush(file) || !todai_file_sync(descriptor)))
        status = TODAI_FAIL_IO(error, "write");
    if (fclose(file) && status == TODA_OK)
        status = TODAI_FAIL_IO(error, "write");
    return status;
}

/* Makes the rename outlast a power cut. The new file is in place whether or not this works. */
static void sync_folder(char path[LONGEST_PATH])
{
    const int folder =
        put_name(path, folder_length(path), ".") ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (folder >= 0) {
        todai_file_sync(folder);
        close(folder);
    }
}

static toda_status replace(const char *path, todai_content_fn content, const void *context,
                           toda_error *error)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    char target[LONGEST_PATH], partial[LONGEST_PATH];
    if (!follow_links(path, target))
        return TODAI_FAIL_IO(error, "write");
    if (names_descriptor(target) || (exists && !S_ISREG(old.st_mode))) {
        const int device = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
        return device < 0 ? TODAI_FAIL_IO(error, "open")
                          : fill_and_close(device, content, context, error);
    }
    if (exists && access(path, W_OK))
        return TODAI_FAIL_IO(error, "write");
    const mode_t mode = exists ? old.st_mode & 0777 : 0666;
    const int descriptor = create_beside(target, partial, mode);
    if (descriptor < 0)
        return TODAI_FAIL_IO(error, "create");
    if (exists)
        fchmod(descriptor, mode); /* undoes the umask */
    /* Closing a copy reports late errors, and keeps the lock. */
    const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    toda_status status =
        copy < 0 ? TODAI_FAIL_IO(error, "open") : fill_and_close(copy, content, context, error);
    /* Without locks, another save may have taken the name for a file that is not whole yet. */
    const bool is_ours = claim(descriptor, partial);
    if (status == TODA_OK && !is_ours)
        status = TODAI_FAIL(error, TODA_ERROR_IO, "another process is saving it too");
    if (status == TODA_OK && rename(partial, target))
        status = TODAI_FAIL_IO(error, "replace");
    if (status == TODA_OK)
        sync_folder(target);
    else if (is_ours)
        unlink(partial);
    close(descriptor);
    return status;
}

toda_status todai_file_replace(const char *path, todai_content_fn content, const void *context,
                               toda_error *error)
{
    if (!*path)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the path is empty");
    return todai_blame_file(path, replace(path, content, context, error), error);
}
