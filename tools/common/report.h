/* Messages, exit codes, and the calls whose failure ends the command. */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include <toda/toda.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { EXIT_USAGE = 2, EXIT_SIGNAL_BASE = 128 };

/* Names this process in its messages from here on. */
void report_as_rank(int rank);

/* Names what to call before a failure ends the command. */
void report_on_failure(void (*tidy)(void));

/* A line on stderr that the next one replaces. Only rank 0 shows it, and only on a terminal. */
void show_status(const char *text);
void erase_status(void);

/* One line on stderr, with control characters escaped. */
void note(const char *format, ...) PRINTF_LIKE(1, 2);

/* The work failed. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1, 2);

/* The command line is wrong. */
_Noreturn void fail_usage(const char *format, ...) PRINTF_LIKE(1, 2);

/* Fails with the library's message unless the status is TODA_OK. */
void require(toda_status status, const toda_error *error);

/* Fails unless everything printed so far has reached stdout. */
void flush_output(void);

/* Zeroed memory, never NULL. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* A formatted string for the caller to free. */
char *text_of(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* A copy of a user's text that is safe to print, for the caller to free. */
char *escaped(const char *text) __attribute__((returns_nonnull));

#endif
