#include "common/files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/checksum.h"
#include "common/report.h"
#include "common/sync.h"

enum { LONGEST_PATH = 4096, MOST_LINKS = 40 };

/* A stem leaves room for a checksum and a suffix in the 255 bytes of a name. */
enum { LONGEST_STEM = 220 };

/* Locks and drafts, which go when the process does. They are in fixed places, where a signal
 * handler can find them. */
enum { MOST_COMPANIONS = 8 };
static struct companion {
    char path[LONGEST_PATH];
    struct stat identity;
    atomic_bool is_ours;
} companions[MOST_COMPANIONS];

void files_hold_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY) != stream)
            fail("cannot open /dev/null in place of a closed stream: %s", strerror(errno));
}

static const char *name_in(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static char *in_folder_of(const char *path, const char *name)
{
    return text_of("%.*s%s", (int)(name_in(path) - path), path, name);
}

static bool is_in_descriptor_folder(const char *path)
{
    return strstr(path, "/dev/fd/") == path || strstr(path, "/proc/self/fd/") == path;
}

char *file_destination(const char *path)
{
    char *reached = text_of("%s", path);
    for (int links = 0; links < MOST_LINKS && !is_in_descriptor_folder(reached); links++) {
        char link[LONGEST_PATH] = "";
        if (readlink(reached, link, sizeof link - 1) < 0)
            break;
        char *next = in_folder_of(link[0] == '/' ? "" : reached, link);
        free(reached);
        reached = next;
    }
    return reached;
}

bool names_descriptor(const char *path)
{
    char *target = file_destination(path);
    bool answer = is_in_descriptor_folder(target);
    free(target);
    return answer;
}

static bool is_identical(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool exist_as_one(const char *one, const char *other)
{
    struct stat first, second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && is_identical(&first, &second);
}

bool is_same_file(const char *one, const char *other)
{
    if (!one || !other)
        return false;
    char *first = file_destination(one), *second = file_destination(other);
    char *first_folder = in_folder_of(first, "."), *second_folder = in_folder_of(second, ".");
    bool answer = exist_as_one(one, other) || (strcmp(name_in(first), name_in(second)) == 0 &&
                                               exist_as_one(first_folder, second_folder));
    free(first);
    free(second);
    free(first_folder);
    free(second_folder);
    return answer;
}

static bool can_be_replaced(const char *path)
{
    struct stat file;
    return !names_descriptor(path) &&
           (stat(path, &file) == 0 ? S_ISREG(file.st_mode) : errno == ENOENT);
}

/* A free place, named after `target`; NULL if that name is too long. */
static struct companion *companion_of(const char *target, const char *suffix)
{
    struct companion *place = companions;
    while (place->is_ours)
        if (++place == companions + MOST_COMPANIONS)
            fail("too many files are being written");
    const char *name = name_in(target);
    int length = strlen(name) <= LONGEST_STEM
                     ? snprintf(place->path, LONGEST_PATH, "%s.toda-%s", target, suffix)
                     : snprintf(place->path, LONGEST_PATH, "%.*s%016" PRIx64 ".toda-%s",
                                (int)(name - target), target,
                                checksum_add(CHECKSUM_START, name, strlen(name), 1), suffix);
    return length < LONGEST_PATH ? place : NULL;
}

static bool is_still_there(const struct companion *file)
{
    struct stat named;
    return lstat(file->path, &named) == 0 && is_identical(&named, &file->identity);
}

/* Opens and locks a file, and leaves it open, since the lock ends with the descriptor. Returns
 * that, or -1. A file system without locks answers with another error than EWOULDBLOCK. */
static int lock(const char *path, int flags, const char *shown)
{
    int descriptor = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC | flags, 0666);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        fail("another run is writing %s; wait for it to end, or choose another name", shown);
    return descriptor;
}

/* The lock is on a file beside the target, since the target may be absent, or be replaced. */
void file_claim(const char *path, bool is_written_in_place)
{
    if (!path || !can_be_replaced(path))
        return;
    char *target = file_destination(path);
    struct companion *guard = companion_of(target, "lock");
    while (guard && !guard->is_ours) {
        int descriptor = lock(guard->path, O_CREAT | O_NOFOLLOW, path);
        if (descriptor < 0 || fstat(descriptor, &guard->identity) != 0)
            break;
        /* A run that was just ending may have removed the file that this one locked. */
        guard->is_ours = is_still_there(guard);
        if (!guard->is_ours)
            close(descriptor);
    }
    /* A hard link has a lock file of its own. */
    if (is_written_in_place)
        lock(target, 0, path);
    free(target);
}

static _Noreturn void fail_to_write(const char *path)
{
    fail("cannot write to %s: %s", path, strerror(errno));
}

void file_check_writable(const char *path)
{
    if (!path)
        return;
    struct stat file;
    if (stat(path, &file) == 0) {
        errno = EISDIR;
        if (S_ISDIR(file.st_mode) || access(path, W_OK) != 0)
            fail_to_write(path);
        return;
    }
    if (errno != ENOENT)
        fail_to_write(path);
    char *target = file_destination(path), *folder = in_folder_of(target, ".");
    if (access(folder, W_OK | X_OK) != 0)
        fail_to_write(path);
    free(target);
    free(folder);
}

bool file_can_be_drafted(const char *path)
{
    char *target = file_destination(path), *folder = in_folder_of(target, ".");
    bool answer = can_be_replaced(path) && access(folder, W_OK | X_OK) == 0;
    free(target);
    free(folder);
    return answer;
}

static void release(struct companion *file)
{
    if (atomic_exchange(&file->is_ours, false) && is_still_there(file))
        unlink(file->path);
}

void files_release(void)
{
    for (struct companion *file = companions; file < companions + MOST_COMPANIONS; file++)
        release(file);
}

/* Returns false if the folder takes no new file. */
static bool create_draft(struct companion *file, const char *target)
{
    struct stat old;
    bool has_old = stat(target, &old) == 0;
    unlink(file->path); /* A killed run may have left it. */
    int descriptor =
        open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_old ? 0600 : 0666);
    if (descriptor < 0 && (errno == EACCES || errno == EPERM || errno == EROFS))
        return false;
    if (descriptor < 0 || fstat(descriptor, &file->identity) != 0)
        fail_to_write(target);
    file->is_ours = true;
    if (has_old)
        fchmod(descriptor, old.st_mode & 0777);
    close(descriptor);
    return true;
}

draft draft_begin(const char *path)
{
    char *target = file_destination(path);
    struct companion *file = can_be_replaced(path) ? companion_of(target, "draft") : NULL;
    if (file && create_draft(file, target))
        return (draft){file->path, target};
    free(target);
    return (draft){path, NULL};
}

static bool sync_path(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return true;
    bool is_done = file_sync(descriptor);
    return close(descriptor) == 0 && is_done;
}

static struct companion *companion_at(const char *path)
{
    struct companion *own = companions;
    while (own->path != path)
        own++;
    return own;
}

void draft_place(draft *file)
{
    if (!file->target)
        return;
    struct companion *own = companion_at(file->path);
    if (!is_still_there(own))
        fail("%s is not written: another run is writing it too, or its folder has gone",
             file->target);
    if (!sync_path(own->path))
        fail_to_write(file->target);
    own->is_ours = false;
    if (rename(own->path, file->target) != 0)
        fail("cannot replace %s: %s; the new file is %s", file->target, strerror(errno), own->path);
    char *folder = in_folder_of(file->target, ".");
    sync_path(folder);
    free(folder);
    free(file->target);
    *file = (draft){0};
}

/* Whether a file has no other name, and no reader that holds a lock on it, as HDF5's do. */
static bool is_unshared(const char *path)
{
    struct stat file;
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool answer = fstat(descriptor, &file) == 0 && file.st_nlink == 1 &&
                  (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
    close(descriptor);
    return answer;
}

bool draft_exchange(draft *file, struct stat *placed)
{
    char *target = text_of("%s", file->target);
    struct companion *spare = companion_of(target, "spare");
    if (spare) {
        unlink(spare->path); /* A killed run may have left it. */
        spare->identity = *placed;
        spare->is_ours = true;
        if (placed->st_nlink == 0 || link(target, spare->path) != 0) {
            spare->is_ours = false;
        } else if (!is_still_there(spare)) {
            unlink(spare->path);
            spare->is_ours = false;
        }
    }
    struct companion *own = companion_at(file->path);
    *placed = own->identity;
    draft_place(file);
    if (spare && spare->is_ours && is_unshared(spare->path)) {
        own->identity = spare->identity;
        own->is_ours = true;
        own->is_ours = rename(spare->path, own->path) == 0;
    }
    if (spare)
        release(spare);
    if (own->is_ours)
        *file = (draft){own->path, target};
    else
        free(target);
    return own->is_ours;
}

void draft_discard(draft *file)
{
    if (file->target)
        release(companion_at(file->path));
    free(file->target);
    *file = (draft){0};
}
