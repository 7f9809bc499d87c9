/** @file
 * The instruction sets that the hot loops are compiled for. Kernels differ only by rounding. */
#ifndef TODA_KERNEL_H
#define TODA_KERNEL_H

#include <toda/status.h>

TODA_BEGIN_DECLS

/** An instruction set. @since 1.0 */
typedef enum toda_kernel {
    TODA_KERNEL_AUTO = 0,     /**< The fastest that the processor runs. */
    TODA_KERNEL_PORTABLE = 1, /**< Plain C. */
    TODA_KERNEL_AVX2 = 2,     /**< x86-64 with AVX2 and FMA. */
    TODA_KERNEL_AVX512 = 3,   /**< x86-64 with AVX-512 F and DQ. */
    TODA_KERNEL_NEON = 4      /**< aarch64. */
} toda_kernel;

/** "auto", "portable", "avx2", "avx512" or "neon"; NULL past the last. @since 1.0 */
TODA_API const char *toda_kernel_name(toda_kernel kernel);

/** Nonzero if this build and this processor can run @p kernel. @since 1.0 */
TODA_API int toda_kernel_available(toda_kernel kernel);

/** What ::TODA_KERNEL_AUTO stands for here. @since 1.0 */
TODA_API toda_kernel toda_kernel_best(void);

TODA_END_DECLS

#endif
