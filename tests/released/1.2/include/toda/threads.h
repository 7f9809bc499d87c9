/** @file
 * The library's threads, for a program's own independent jobs.
 */
#ifndef TODA_THREADS_H
#define TODA_THREADS_H

#include <stddef.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/** Does job number @p index. @since 1.2 */
typedef void (*toda_job_fn)(size_t index, void *context);

/** How many threads a count stands for here, which may be ::TODA_ALL_THREADS. It is 1 for a count
 * that the library refuses. @since 1.2 */
TODA_API int toda_thread_count(int threads);

/** Calls @p job once for each index below @p count, starting them in rising order on the caller's
 * thread and on others. There may be fewer threads than were asked for, so a job must never wait
 * for a later one. @since 1.2 */
TODA_API void toda_run_jobs(int threads, size_t count, toda_job_fn job, void *context);

TODA_END_DECLS

#endif
