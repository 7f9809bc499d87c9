#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr(). */

#include "build_flags.h"

#include <ctype.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <toda/toda.h>
#include <unistd.h>

#include "common/report.h"

/* Finds the file that holds the library's code, and returns false if that is the command itself. */
static bool find_library(char path[PATH_MAX])
{
    static const char own_byte = 0;
    Dl_info library = {0}, command = {0};
    const bool is_shared = dladdr(toda_version(), &library) && dladdr(&own_byte, &command) &&
                           library.dli_fbase != command.dli_fbase;
    if ((is_shared || !realpath("/proc/self/exe", path)) &&
        !(library.dli_fname && realpath(library.dli_fname, path)))
        fail("cannot tell where the library is; use pkg-config");
    return is_shared;
}

/* Escapes the path as pkg-config does, for make and for a shell's eval. */
static void print_flag(const char *flag, const char *path, const char *after)
{
    fputs(flag, stdout);
    for (; *path; path++) {
        const unsigned char byte = (unsigned char)*path;
        if (byte == '\n')
            fail("the library's path holds a line break");
        if (byte < 128 && !isalnum(byte) && !strchr("/._-+,:=@", byte))
            putchar('\\');
        putchar(byte);
    }
    fputs(after, stdout);
}

/* A wheel, an installed tree and a checkout all keep include/ in a folder above the library. */
void print_cflags(void)
{
    char folder[PATH_MAX], header[PATH_MAX + sizeof "/include/toda/toda.h"];
    find_library(folder);
    for (char *slash; (slash = strrchr(folder, '/'));) {
        *slash = '\0';
        snprintf(header, sizeof header, "%s/include/toda/toda.h", folder);
        if (access(header, R_OK) == 0) {
            print_flag("-I", folder, "/include\n");
            return;
        }
    }
    fail("no folder above the library holds include/toda/toda.h; use pkg-config");
}

void print_libs(void)
{
    char path[PATH_MAX];
    if (find_library(path)) {
        print_flag("", path, " ");
        *strrchr(path, '/') = '\0';
        print_flag("-Wl,-rpath,", path, " ");
    } else {
        /* A plugin finds the library's calls in the command. */
#ifdef __APPLE__
        fputs("-Wl,-undefined,dynamic_lookup ", stdout);
#endif
    }
    puts("-lm");
}
