/* Kernels flush subnormal numbers, which tails decay into and some processors are slow on. They
 * also round to nearest and never trap. The caller's mode always comes back.
 *
 * The standard mode is the same without the flushing: the one that a program starts in. */
#ifndef TODAI_KERNELS_FLOAT_MODE_H
#define TODAI_KERNELS_FLOAT_MODE_H

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t todai_float_mode;

#if defined(__x86_64__)
#include <xmmintrin.h>

static inline void todai_float_mode_restore(todai_float_mode mode)
{
    _mm_setcsr((unsigned)mode);
}

enum { TODAI_STANDARD_MODE = 0x1f80, TODAI_FLUSHING_MODE = 0x9fc0, TODAI_FLOAT_FLAGS = 0x3f };

static inline todai_float_mode todai_float_mode_now(void)
{
    return _mm_getcsr();
}
#elif defined(__aarch64__)
static inline void todai_float_mode_restore(todai_float_mode mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}

enum { TODAI_STANDARD_MODE = 0, TODAI_FLUSHING_MODE = 1 << 24, TODAI_FLOAT_FLAGS = 0 };

static inline todai_float_mode todai_float_mode_now(void)
{
    todai_float_mode mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
#else
static inline void todai_float_mode_restore(todai_float_mode mode)
{
    (void)mode;
}

enum { TODAI_STANDARD_MODE = 0, TODAI_FLUSHING_MODE = 0, TODAI_FLOAT_FLAGS = 0 };

static inline todai_float_mode todai_float_mode_now(void)
{
    return 0;
}
#endif

/* These two return the caller's mode. */
static inline todai_float_mode todai_float_mode_enter(void)
{
    const todai_float_mode saved = todai_float_mode_now();
    todai_float_mode_restore(TODAI_FLUSHING_MODE | (saved & TODAI_FLOAT_FLAGS));
    return saved;
}

static inline todai_float_mode todai_float_mode_enter_standard(void)
{
    const todai_float_mode saved = todai_float_mode_now();
    todai_float_mode_restore(TODAI_STANDARD_MODE | (saved & TODAI_FLOAT_FLAGS));
    return saved;
}

static inline bool todai_float_mode_is_standard(void)
{
    return (todai_float_mode_now() & ~(todai_float_mode)TODAI_FLOAT_FLAGS) == TODAI_STANDARD_MODE;
}

#endif
