#include "common/report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/text.h"

enum { LONGEST_MESSAGE = 2048 };

static int speaking_rank;
static void (*tidy_up)(void);
static atomic_bool status_is_shown;

void report_as_rank(int rank)
{
    speaking_rank = rank;
}

void report_on_failure(void (*tidy)(void))
{
    tidy_up = tidy;
}

void show_status(const char *text)
{
    if (speaking_rank > 0 || !isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r%s\033[K", text);
    status_is_shown = true;
}

void erase_status(void)
{
    if (atomic_exchange(&status_is_shown, false))
        fputs("\r\033[K", stderr);
}

PRINTF_LIKE(1, 0) static void say(const char *format, va_list arguments)
{
    char raw[LONGEST_MESSAGE], message[ESCAPE_GROWTH * LONGEST_MESSAGE];
    vsnprintf(raw, sizeof raw, format, arguments);
    escape_into(message, raw);
    erase_status();
    if (speaking_rank > 0)
        fprintf(stderr, "toda (rank %d): %s\n", speaking_rank, message);
    else
        fprintf(stderr, "toda: %s\n", message);
}

/* Other threads may be at work, so exit handlers must not run. */
static _Noreturn void leave(int code)
{
    if (tidy_up)
        tidy_up();
    fflush(stdout);
    _Exit(code);
}

#define SAY(format)                                                                                \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    say(format, arguments);                                                                        \
    va_end(arguments)

void note(const char *format, ...)
{
    SAY(format);
}

void fail(const char *format, ...)
{
    SAY(format);
    leave(EXIT_FAILURE);
}

void fail_usage(const char *format, ...)
{
    SAY(format);
    leave(EXIT_USAGE);
}

void require(toda_status status, const toda_error *error)
{
    if (status == TODA_ERROR_OPTION)
        fail_usage("%s", error->message);
    if (status != TODA_OK)
        fail("%s", error->message);
}

void flush_output(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write to standard output: %s", strerror(errno));
}

static void *granted(void *memory, size_t count, size_t size)
{
    if (!memory)
        fail("out of memory for %zu items of %zu bytes", count, size);
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return granted(calloc(count ? count : 1, size), count, size);
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return granted(count < SIZE_MAX / size ? realloc(memory, count * size + 1) : NULL, count, size);
}

char *text_of(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = allocate(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

char *escaped(const char *text)
{
    char *copy = allocate(strlen(text) + 1, ESCAPE_GROWTH);
    escape_into(copy, text);
    return copy;
}
