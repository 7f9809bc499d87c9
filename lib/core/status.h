#ifndef TODAI_CORE_STATUS_H
#define TODAI_CORE_STATUS_H

#include <toda/status.h>

/* Control characters, which can come from users' text, become '?'. */
void todai_describe(toda_error *error, toda_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A macro, so that static analysis sees which status comes back. */
#define TODAI_FAIL(error, status, ...) (todai_describe(error, status, __VA_ARGS__), (status))

#define TODAI_TRY(call)                                                                            \
    do {                                                                                           \
        const toda_status tried = (call);                                                          \
        if (tried != TODA_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

#define TODAI_REQUIRE(pointer, error)                                                              \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s: %s is NULL", __func__, #pointer);   \
    } while (0)

#define TODAI_OUT_OF_MEMORY(error, what)                                                           \
    TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for %s", what)

#endif
