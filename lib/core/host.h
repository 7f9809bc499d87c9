/* What the process that we run in allows. Nothing here changes it. */
#ifndef TODAI_CORE_HOST_H
#define TODAI_CORE_HOST_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* A set of processors, as Linux lays it out. Other systems have none to read or set. */
typedef struct todai_cores {
    unsigned long bits[8192 / (8 * sizeof(unsigned long))];
} todai_cores;

/* Those that the calling thread may run on. */
bool todai_get_affinity(todai_cores *cores);
void todai_set_affinity(const todai_cores *cores);

/* If the host's OpenMP has pinned the calling thread, which a new thread would inherit, and no
 * parallel region is under way, this gives the cores of all its places. */
bool todai_openmp_places(todai_cores *cores);

/* What TODA_ALL_THREADS stands for, here and now: at least 1. */
long todai_host_threads(void);

/* The tightest quota of the process's control groups in cores, rounded up; 0 if there is none. The
 * files of /proc and /sys are looked for under `root`. */
long todai_cpu_quota(const char *root);

/* The stack for each of that many threads: the main thread's, where that has a limit. */
size_t todai_host_stack(int threads);

/* The lower of the caps on address space and on data; SIZE_MAX if there is none. */
size_t todai_memory_cap(void);

/* Blocks the signals that come from outside, so that threads started now leave them to the host's
 * own. Those of a thread's own faults must still reach the host's handlers. */
void todai_block_signals(sigset_t *before);

/* Stores a function's address, or NULL, in the function pointer at `function`. `library` is from
 * dlopen(), or NULL for all that the host has loaded for common use. */
bool todai_find_function(void *library, const char *name, void *function);

#endif
