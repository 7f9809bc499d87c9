/* Sharing jobs among threads. */
#ifndef TOOLS_PARALLEL_H
#define TOOLS_PARALLEL_H

#include <stddef.h>

/* How many threads a count, which may be TODA_ALL_THREADS, stands for. */
int thread_count(int threads);

/* Calls job(0), job(1), ... job(count - 1), starting them in that order, on the calling thread and
 * up to `threads` - 1 others. If the system grants fewer threads, those do all the jobs. */
void parallel_for(size_t count, int threads, void (*job)(size_t index, void *context),
                  void *context);

#endif
