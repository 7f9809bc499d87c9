#include "study/settings.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"

typedef struct todai_possession {
    struct todai_possession *older;
    void (*release)(void *);
    alignas(max_align_t) char memory[];
} possession;

__attribute__((format(printf, 3, 0))) static void fail(todai_settings *settings, toda_status status,
                                                       const char *format, va_list arguments)
{
    char text[TODA_MESSAGE_SIZE] = "";
    vsnprintf(text, sizeof text, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    if (todai_is_sound(settings))
        toda_error_set(&settings->failure, status, text);
}

void todai_refuse(todai_settings *settings, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail(settings, TODA_ERROR_OPTION, format, arguments);
    va_end(arguments);
}

void todai_refuse_as(todai_settings *settings, toda_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail(settings, status, format, arguments);
    va_end(arguments);
}

toda_status todai_settings_outcome(todai_settings *settings, toda_error *error)
{
    const toda_status status = settings->failure.status;
    if (status != TODA_OK && error)
        *error = settings->failure;
    settings->failure.status = TODA_OK;
    return status;
}

static void *allocate(todai_settings *settings, size_t size)
{
    void *memory = todai_is_sound(settings) ? todai_allocate(size, 1) : NULL;
    if (!memory)
        todai_refuse_as(settings, TODA_ERROR_MEMORY, "out of memory for a study");
    return memory;
}

void *todai_settings_own(todai_settings *settings, size_t count, size_t size,
                         void (*release)(void *))
{
    const bool fits = !size || count < SIZE_MAX / 2 / size;
    possession *made = allocate(settings, fits ? sizeof *made + count * size : SIZE_MAX);
    if (!made)
        return NULL;
    made->older = settings->possessions;
    made->release = release;
    settings->possessions = made;
    return made->memory;
}

void *todai_settings_allocate(todai_settings *settings, size_t count, size_t size)
{
    return todai_settings_own(settings, count, size, NULL);
}

void *todai_settings_find(const todai_settings *settings, void (*release)(void *),
                          bool (*matches)(const void *memory, const void *key), const void *key)
{
    for (possession *each = settings->possessions; each; each = each->older)
        if (each->release == release && matches(each->memory, key))
            return each->memory;
    return NULL;
}

const char *todai_settings_print(todai_settings *settings, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized)
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = todai_settings_allocate(settings, size + 1, 1);
    if (!text)
        return "";
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(arguments);
    return text;
}

void todai_settings_put(todai_settings *settings, size_t index, const char *value)
{
    const size_t size = value ? strlen(value) + 1 : 0;
    char *copy = value ? allocate(settings, size) : NULL;
    if (!todai_is_sound(settings))
        return;
    if (copy)
        memcpy(copy, value, size);
    todai_free(settings->values[index]);
    settings->values[index] = copy;
}

void todai_settings_inherit(todai_settings *settings, size_t index, const char *value)
{
    if (settings->values[index])
        return;
    todai_settings_put(settings, index, value);
    settings->is_inherited[index] = true;
}

void todai_settings_copy(todai_settings *to, const todai_settings *from)
{
    to->host = from->host;
    to->holds_files = from->holds_files;
    for (size_t i = 0; i < TODAI_NO_OPTION; i++)
        todai_settings_put(to, i, from->values[i]);
}

void todai_settings_free(todai_settings *settings)
{
    for (possession *each; (each = settings->possessions);) {
        settings->possessions = each->older;
        if (each->release)
            each->release(each->memory);
        todai_free(each);
    }
    for (size_t i = 0; i < TODAI_NO_OPTION; i++)
        todai_free(settings->values[i]);
}

toda_status todai_settings_check(const todai_settings *settings, toda_error *error)
{
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++) {
        if (!settings->values[i] || settings->is_used[i] || settings->is_inherited[i])
            continue;
        return TODAI_FAIL(error, TODA_ERROR_OPTION, "--%s would have no effect%s%s%s", option->name,
                          *option->needs ? ": it needs " : " here", option->needs,
                          todai_setting_peek(settings, "resume")
                              ? " (--resume brings its own chain, state and method)"
                          : settings->host->lattice ? " (the lattice brings its own chain)"
                                                    : "");
    }
    return TODA_OK;
}

const char *todai_setting_peek(const todai_settings *settings, const char *name)
{
    return settings->values[todai_option_index(name)];
}

void todai_setting_require(todai_settings *settings, const char *name, const char *by)
{
    if (!todai_setting_peek(settings, name))
        todai_refuse(settings, "%s needs --%s", by, name);
}

const char *todai_setting_text(todai_settings *settings, const char *name, const char *fallback)
{
    const size_t index = todai_option_index(name);
    settings->is_used[index] = true;
    return settings->values[index] ? settings->values[index] : fallback;
}

bool todai_setting_switch(todai_settings *settings, const char *name)
{
    return todai_setting_text(settings, name, NULL) != NULL;
}
