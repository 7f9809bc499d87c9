/** @file
 * Tests a method's claims, and tries it for the faults that integrators commonly have.
 */
#ifndef TODA_CHECK_H
#define TODA_CHECK_H

#include <toda/method.h>

TODA_BEGIN_DECLS

/** The outcome of one test. @since 1.0 */
typedef enum toda_verdict {
    TODA_VERDICT_PASS = 0,          /**< The method does what it should. */
    TODA_VERDICT_FAIL = 1,          /**< It does not. */
    TODA_VERDICT_NOT_CLAIMED = 2,   /**< Measured, but the method promises nothing. */
    TODA_VERDICT_NOT_APPLICABLE = 3 /**< The test cannot be made on this method. */
} toda_verdict;

/** "pass", "fail", "not claimed" or "not applicable"; NULL past the last. @since 1.0 */
TODA_API const char *toda_verdict_name(toda_verdict verdict);

/** One test's result. The library owns it, and later releases may add fields. @since 1.0 */
typedef struct toda_finding {
    size_t size;          /**< How much of this struct the running library has. */
    const char *name;     /**< The test, such as "order". A name keeps its meaning for ever. */
    const char *text;     /**< One line that says what was measured. */
    double figure;        /**< The measured figure; NaN if there is none. */
    toda_verdict verdict; /**< The outcome. */
    int reserved;         /**< 0. */
} toda_finding;

/** The findings on one method. @since 1.0 */
typedef struct toda_check toda_check;

/** Runs every test on @p method, on the calling thread and on small chains of its own. A method
 * that fails tests is no error: see toda_check_failures(). @p options may be NULL, and must have
 * no baths. @since 1.0 */
TODA_API toda_status toda_check_new(toda_check **check, const toda_method *method,
                                    const toda_stepper_options *options, toda_error *error);

/** Frees it and its findings; NULL is fine. @since 1.0 */
TODA_API void toda_check_free(toda_check *check);

/** How many findings there are; later releases may have more. 0 for NULL. @since 1.0 */
TODA_API size_t toda_check_count(const toda_check *check);

/** A finding; NULL past the last. @since 1.0 */
TODA_API const toda_finding *toda_check_at(const toda_check *check, size_t index);

/** The finding of this name; NULL if there is none. @since 1.0 */
TODA_API const toda_finding *toda_check_find(const toda_check *check, const char *name);

/** How many findings are ::TODA_VERDICT_FAIL. 0 for NULL. @since 1.0 */
TODA_API size_t toda_check_failures(const toda_check *check);

TODA_END_DECLS

#endif
