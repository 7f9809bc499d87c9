#include "core/warnings.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"

typedef struct todai_warning {
    _Atomic(struct todai_warning *) next;
    toda_warning kind;
    char message[TODA_MESSAGE_SIZE];
} entry;

static const char *const names[] = {
    [TODA_WARNING_OTHER] = "other",         [TODA_WARNING_TABLE] = "table",
    [TODA_WARNING_VIEW] = "view",           [TODA_WARNING_THERMAL] = "thermal",
    [TODA_WARNING_ERROR_BAR] = "error-bar", [TODA_WARNING_UNSTABLE] = "unstable",
    [TODA_WARNING_ENERGY] = "energy",       [TODA_WARNING_ACCURACY] = "accuracy"};
enum { KINDS = sizeof names / sizeof *names };

const char *toda_warning_name(toda_warning kind)
{
    return (size_t)kind < KINDS ? names[kind] : NULL;
}

/* The message of warning `index` and its kind, or NULL. Those without words come last. */
static const char *find(const toda_warnings *warnings, size_t index, toda_warning *kind)
{
    *kind = TODA_WARNING_OTHER;
    if (!warnings)
        return NULL;
    for (const entry *each = warnings->oldest; each; each = each->next)
        if (index-- == 0) {
            *kind = each->kind;
            return each->message;
        }
    for (unsigned bit = 0, left = warnings->unworded; left >> bit; bit++)
        if ((left >> bit & 1) && index-- == 0) {
            *kind = (toda_warning)bit;
            return "a result is in doubt, and there was no memory to say why";
        }
    return NULL;
}

const char *toda_warnings_message(const toda_warnings *warnings, size_t index)
{
    toda_warning kind;
    return find(warnings, index, &kind);
}

toda_warning toda_warnings_kind(const toda_warnings *warnings, size_t index)
{
    toda_warning kind;
    find(warnings, index, &kind);
    return kind;
}

size_t toda_warnings_count(const toda_warnings *warnings)
{
    size_t count = 0;
    while (toda_warnings_message(warnings, count))
        count++;
    return count;
}

int toda_warnings_has(const toda_warnings *warnings, toda_warning kind)
{
    toda_warning found;
    for (size_t i = 0; find(warnings, i, &found); i++)
        if (found == kind)
            return 1;
    return 0;
}

/* Returns false if the list has that message already, or enough of its kind. */
static bool append(toda_warnings *warnings, entry *added)
{
    int alike = 0;
    for (_Atomic(entry *) *link = &warnings->oldest;;) {
        entry *there = NULL;
        if (atomic_compare_exchange_strong(link, &there, added))
            return true;
        if (there->kind == added->kind &&
            (++alike == TODA_MAX_WARNINGS || strcmp(there->message, added->message) == 0))
            return false;
        link = &there->next;
    }
}

void toda_warnings_add(toda_warnings *warnings, toda_warning kind, const char *message)
{
    if (!warnings)
        return;
    kind = (size_t)kind < KINDS ? kind : TODA_WARNING_OTHER;
    entry *added = todai_allocate(1, sizeof *added);
    if (!added) {
        atomic_fetch_or(&warnings->unworded, 1u << kind);
        return;
    }
    toda_error one_line;
    todai_describe(&one_line, TODA_OK, "%s", message ? message : names[kind]);
    added->kind = kind;
    memcpy(added->message, one_line.message, sizeof added->message);
    if (!append(warnings, added))
        todai_free(added);
}

void todai_warn(toda_warnings *warnings, toda_warning kind, const char *format, ...)
{
    char text[TODA_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(arguments);
    toda_warnings_add(warnings, kind, text);
}

void todai_warnings_copy(toda_warnings *to, const toda_warnings *from)
{
    toda_warning kind;
    const char *message;
    for (size_t i = 0; (message = find(from, i, &kind)); i++)
        toda_warnings_add(to, kind, message);
}

void toda_warnings_clear(toda_warnings *warnings)
{
    if (!warnings)
        return;
    warnings->unworded = 0;
    for (entry *each = atomic_exchange(&warnings->oldest, NULL), *next; each; each = next) {
        next = each->next;
        todai_free(each);
    }
}
