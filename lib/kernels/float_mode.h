/* Kernels flush subnormal numbers, which tails decay into and some processors are slow on. They
 * also round to nearest and never trap. The caller's mode always comes back. */
#ifndef TODAI_KERNELS_FLOAT_MODE_H
#define TODAI_KERNELS_FLOAT_MODE_H

#include <stdint.h>

typedef uint64_t todai_float_mode;

#if defined(__x86_64__)
#include <xmmintrin.h>

static inline void todai_float_mode_restore(todai_float_mode mode)
{
    _mm_setcsr((unsigned)mode);
}

static inline todai_float_mode todai_float_mode_enter(void)
{
    enum { FLUSH_RESULTS = 0x8000, NO_TRAPS = 0x1f80, FLUSH_INPUTS = 0x40, FLAGS = 0x3f };
    const unsigned saved = _mm_getcsr();
    _mm_setcsr(FLUSH_RESULTS | NO_TRAPS | FLUSH_INPUTS | (saved & FLAGS));
    return saved;
}
#elif defined(__aarch64__)
static inline void todai_float_mode_restore(todai_float_mode mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}

static inline todai_float_mode todai_float_mode_enter(void)
{
    enum { FLUSH = 1 << 24 };
    todai_float_mode saved;
    __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
    todai_float_mode_restore(FLUSH);
    return saved;
}
#else
static inline void todai_float_mode_restore(todai_float_mode mode)
{
    (void)mode;
}

static inline todai_float_mode todai_float_mode_enter(void)
{
    return 0;
}
#endif

#endif
