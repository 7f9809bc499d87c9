/* The library's only way to use threads. */
#ifndef TODAI_CORE_THREADS_H
#define TODAI_CORE_THREADS_H

#include <stddef.h>
#include <toda/status.h>

/* Turns a caller's thread count into a real one. 0 stands for `by_default`. */
toda_status todai_thread_count(int requested, int by_default, int *count, toda_error *error);

/* `thread` is below the loop's count of threads, and 0 is the caller's own. */
typedef void (*todai_loop_body)(void *context, size_t index, int thread);

/* Calls `body` once for each index below `count`, handing them out in rising order to at most
 * `threads` threads. It may get fewer, so one index must never wait for a later one. Starting a
 * thread takes about 50 microseconds: use one thread for less than a millisecond of work. Bodies
 * inherit the caller's floating-point mode, and have the main thread's room on the stack. */
void todai_parallel_for(int threads, size_t count, todai_loop_body body, void *context);

#endif
