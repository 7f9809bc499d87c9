/** @file
 * Warnings: what the library has to say about a result that it delivered all the same.
 *
 * A warning never changes a status or a number. It is kept in a list by the object that it is
 * about, until the list is cleared or the object is freed. A lattice's list also takes those of its
 * steppers, and of the tables that are read into it or written from it. Copies and checkpoints
 * start with an empty list.
 */
#ifndef TODA_WARNING_H
#define TODA_WARNING_H

#include <stddef.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/** What a warning is about. The numbers never change. @since 1.2 */
typedef enum toda_warning {
    TODA_WARNING_OTHER = 0,     /**< None of the below. */
    TODA_WARNING_TABLE = 1,     /**< A table may not mean what its author thinks. */
    TODA_WARNING_VIEW = 2,      /**< A state was written in a view that cannot hold it. */
    TODA_WARNING_THERMAL = 3,   /**< A thermal state may not have its distribution. */
    TODA_WARNING_ERROR_BAR = 4, /**< An error bar may be too small. */
    TODA_WARNING_UNSTABLE = 5,  /**< The step is past the method's limit of stability. */
    TODA_WARNING_ENERGY = 6,    /**< An energy that should be conserved has run away. */
    TODA_WARNING_ACCURACY = 7   /**< A result may have fewer digits than were asked for. */
} toda_warning;

/** A list of warnings, oldest first. It holds a message once, and at most ::TODA_MAX_WARNINGS of
 * one kind. Any number of threads may read it and add to it at once. @since 1.2 */
typedef struct toda_warnings toda_warnings;

/** The most warnings of one kind that a list holds. @since 1.2 */
#define TODA_MAX_WARNINGS 8

/** A kind's name, such as "error-bar"; NULL past the last. @since 1.2 */
TODA_API const char *toda_warning_name(toda_warning kind);

/** How many warnings there are; 0 for NULL. @since 1.2 */
TODA_API size_t toda_warnings_count(const toda_warnings *warnings);

/** One line that names the doubt and what to do about it. It lives until the list is cleared. NULL
 * past the last. @since 1.2 */
TODA_API const char *toda_warnings_message(const toda_warnings *warnings, size_t index);

/** What that warning is about; ::TODA_WARNING_OTHER past the last. @since 1.2 */
TODA_API toda_warning toda_warnings_kind(const toda_warnings *warnings, size_t index);

/** Whether there is a warning of this kind: 1 or 0. @since 1.2 */
TODA_API int toda_warnings_has(const toda_warnings *warnings, toda_warning kind);

/** Adds a warning, for users' methods and observers. A NULL list is fine. @since 1.2 */
TODA_API void toda_warnings_add(toda_warnings *warnings, toda_warning kind, const char *message);

/** Empties the list, while no other thread uses it. NULL is fine. @since 1.2 */
TODA_API void toda_warnings_clear(toda_warnings *warnings);

TODA_END_DECLS

#endif
