/** @file
 * Statuses, messages and the rules that every call follows.
 *
 * A call that can fail returns a ::toda_status and takes a ::toda_error last, which may be NULL.
 * A call that refuses its input changes nothing.
 *
 * A struct that may grow starts with `size`. Zero it, set `size` to its `sizeof`, and fill in what
 * you need: zero always means the default. Fields that an older program lacks read as zero; fields
 * that an older library lacks must be zero.
 */
#ifndef TODA_STATUS_H
#define TODA_STATUS_H

/** @cond */
#if defined(__GNUC__)
#define TODA_API __attribute__((visibility("default")))
#else
#define TODA_API
#endif

#ifdef __cplusplus
#define TODA_BEGIN_DECLS extern "C" {
#define TODA_END_DECLS }
#else
#define TODA_BEGIN_DECLS
#define TODA_END_DECLS
#endif
/** @endcond */

TODA_BEGIN_DECLS

/** The outcome of a call. The numbers never change. @since 1.0 */
typedef enum toda_status {
    TODA_OK = 0,                 /**< Success. */
    TODA_STOPPED = 1,            /**< A callback asked to stop; the work so far is valid. */
    TODA_ERROR_ARGUMENT = 2,     /**< An argument is NULL, not finite or out of its domain. */
    TODA_ERROR_MEMORY = 3,       /**< An allocation failed. */
    TODA_ERROR_LIMIT = 4,        /**< A size, time or count is past a stated limit. */
    TODA_ERROR_UNKNOWN_NAME = 5, /**< Nothing has that name. */
    TODA_ERROR_UNSUPPORTED = 6,  /**< This method, chain, processor or build cannot do that. */
    TODA_ERROR_BLOWUP = 7,       /**< A step left the finite numbers; the state before it stands. */
    TODA_ERROR_ACCURACY = 8,     /**< The tolerance could not be met. */
    TODA_ERROR_IO = 9,           /**< A file could not be opened, read or written. */
    TODA_ERROR_FORMAT = 10,      /**< A file is malformed, or not of the expected kind. */
    TODA_ERROR_TRUNCATED = 11,   /**< A file ends too early. */
    TODA_ERROR_CORRUPT = 12,     /**< A file's checksum is wrong. */
    TODA_ERROR_VERSION = 13,     /**< A file or struct comes from a newer release. */
    TODA_ERROR_CALLBACK = 14,    /**< A user's function failed. */
    TODA_ERROR_OPTION = 15       /**< A study's option is wrong, missing or idle. @since 1.2 */
} toda_status;

/** Bytes in a message, its terminator included. @since 1.0 */
#define TODA_MESSAGE_SIZE 508

/** Why a call failed. Written only on failure. Its layout never changes. @since 1.0 */
typedef struct toda_error {
    toda_status status;              /**< What the call returned. */
    char message[TODA_MESSAGE_SIZE]; /**< One line that names the cause. */
} toda_error;

/** A few words for @p status, such as "out of memory"; never NULL. @since 1.0 */
TODA_API const char *toda_status_string(toda_status status);

/** Fills @p error, unless it is NULL, and returns @p status. For users' methods. @since 1.0 */
TODA_API toda_status toda_error_set(toda_error *error, toda_status status, const char *message);

/** Hears how much of a long call is done, from 0 to 1, and returns nonzero to stop it with
 * ::TODA_STOPPED. It may run on any thread, but never on two at once. @since 1.0 */
typedef int (*toda_progress_fn)(double fraction, void *context);

/** As a thread count: every core, or what `OMP_NUM_THREADS` says. @since 1.0 */
#define TODA_ALL_THREADS (-1)

/** The largest thread count. @since 1.0 */
#define TODA_MAX_THREADS 1024

TODA_END_DECLS

#endif
