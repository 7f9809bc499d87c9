/* The values of the options. Reading one marks it as used, and todai_settings_check() refuses the
 * unused ones, so an option is read only where it has an effect.
 *
 * The first failure sticks, and later reads give harmless values. Code that reads many options
 * therefore asks todai_is_sound() only before it relies on what it has read. */
#ifndef TODAI_STUDY_SETTINGS_H
#define TODAI_STUDY_SETTINGS_H

#include "study/host.h"
#include "study/options.h"

typedef struct todai_settings {
    todai_host *host;
    char *values[TODAI_NO_OPTION + 1]; /* NULL where one is not set */
    bool is_used[TODAI_NO_OPTION + 1], is_inherited[TODAI_NO_OPTION + 1];
    bool holds_files; /* whether files are copied to the host, for cases or members still to come */
    toda_error failure;
    struct todai_possession *possessions;
} todai_settings;

static inline bool todai_is_sound(const todai_settings *settings)
{
    return settings->failure.status == TODA_OK;
}

/* Makes a call, which is given `&settings->failure`, unless something has failed already. */
#define TODAI_IF_SOUND(settings, call)                                                             \
    do {                                                                                           \
        if (todai_is_sound(settings))                                                              \
            (settings)->failure.status = (call);                                                   \
    } while (0)

/* Fails with TODA_ERROR_OPTION, or with another status. */
void todai_refuse(todai_settings *settings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void todai_refuse_as(todai_settings *settings, toda_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Hands over the failure, if there is one, and clears it. */
toda_status todai_settings_outcome(todai_settings *settings, toda_error *error);

/* Zeroed memory that lives as long as the settings; NULL after any failure. `release`, unless it is
 * NULL, is called on it before it goes. */
void *todai_settings_own(todai_settings *settings, size_t count, size_t size,
                         void (*release)(void *));
void *todai_settings_allocate(todai_settings *settings, size_t count, size_t size);

/* The newest such memory with this `release` for which `matches` holds, or NULL. */
void *todai_settings_find(const todai_settings *settings, void (*release)(void *),
                          bool (*matches)(const void *memory, const void *key), const void *key);

/* Formatted text that lives as long; empty after a failure. */
const char *todai_settings_print(todai_settings *settings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Replaces a value by a copy of `value`, which may be NULL. */
void todai_settings_put(todai_settings *settings, size_t index, const char *value);

/* Stands in for the option if it is not set, and need not be used. */
void todai_settings_inherit(todai_settings *settings, size_t index, const char *value);

/* Gives zeroed settings the values and the host of others, with nothing used yet. */
void todai_settings_copy(todai_settings *to, const todai_settings *from);

void todai_settings_free(todai_settings *settings);

toda_status todai_settings_check(const todai_settings *settings, toda_error *error);

/* The value or NULL. This alone leaves the option unused. */
const char *todai_setting_peek(const todai_settings *settings, const char *name);

/* Fails unless the option is set; `by` names what needs it. */
void todai_setting_require(todai_settings *settings, const char *name, const char *by);

const char *todai_setting_text(todai_settings *settings, const char *name, const char *fallback);
bool todai_setting_switch(todai_settings *settings, const char *name);

#endif
