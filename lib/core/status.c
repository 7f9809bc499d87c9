#include "core/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *toda_status_string(toda_status status)
{
    static const char *const words[] = {
        [TODA_OK] = "success",
        [TODA_STOPPED] = "stopped on request",
        [TODA_ERROR_ARGUMENT] = "invalid argument",
        [TODA_ERROR_MEMORY] = "out of memory",
        [TODA_ERROR_LIMIT] = "past a limit",
        [TODA_ERROR_UNKNOWN_NAME] = "unknown name",
        [TODA_ERROR_UNSUPPORTED] = "not supported",
        [TODA_ERROR_BLOWUP] = "the solution blew up",
        [TODA_ERROR_ACCURACY] = "tolerance not met",
        [TODA_ERROR_IO] = "input or output failed",
        [TODA_ERROR_FORMAT] = "malformed file",
        [TODA_ERROR_TRUNCATED] = "truncated file",
        [TODA_ERROR_CORRUPT] = "corrupt file",
        [TODA_ERROR_VERSION] = "made by a newer release",
        [TODA_ERROR_CALLBACK] = "a callback failed",
        [TODA_ERROR_OPTION] = "invalid option",
    };
    return (size_t)status < sizeof words / sizeof *words ? words[status] : "unknown status";
}

void todai_describe(toda_error *error, toda_status status, const char *format, ...)
{
    if (!error)
        return;
    /* A buffer of its own lets a message quote the one that it replaces. */
    char text[TODA_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(arguments);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
    error->status = status;
    memcpy(error->message, text, sizeof text);
}

toda_status toda_error_set(toda_error *error, toda_status status, const char *message)
{
    return TODAI_FAIL(error, status, "%s", message ? message : toda_status_string(status));
}
