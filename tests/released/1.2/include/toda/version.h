/** @file
 * The release of the headers and of the library. */
#ifndef TODA_VERSION_H
#define TODA_VERSION_H

#include <toda/status.h>

TODA_BEGIN_DECLS

#define TODA_VERSION_MAJOR 1 /**< The soname's number. @since 1.0 */
#define TODA_VERSION_MINOR 2 /**< Rises when something is added. @since 1.0 */
#define TODA_VERSION_PATCH 0 /**< Rises with fixes. @since 1.0 */

/** The running library's release, as "MAJOR.MINOR.PATCH". @since 1.0 */
TODA_API const char *toda_version(void);

TODA_END_DECLS

#endif
