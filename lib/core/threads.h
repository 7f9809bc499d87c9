#ifndef TODAI_CORE_THREADS_H
#define TODAI_CORE_THREADS_H

#include <toda/status.h>

/* Turns a caller's thread count into a real one. 0 stands for `by_default`. */
toda_status todai_thread_count(int requested, int by_default, int *count, toda_error *error);

/* This thread's number in its team; 0 without OpenMP. */
int todai_thread_index(void);

#endif
