/* Which of our instruction sets an x86-64 processor and its system support. The compilers'
 * __builtin_cpu_supports() needs a run-time library that some toolchains lack. */
#ifndef TODAI_KERNELS_X86_H
#define TODAI_KERNELS_X86_H

#ifdef __x86_64__
#include <cpuid.h>
#include <stdatomic.h>

enum { TODAI_X86_AVX2 = 1, TODAI_X86_AVX512 = 2 };

static inline int todai_x86_detect(void)
{
    /* The registers that the system saves, as bits of XCR0; Intel's manual, volume 1, 13.1. */
    enum { YMM = 0x06, ZMM = 0xe6 };
    const unsigned basic = bit_OSXSAVE | bit_AVX | bit_FMA, wide = bit_AVX512F | bit_AVX512DQ;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d))
        return 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    return ((saved & YMM) == YMM && (b & bit_AVX2) ? TODAI_X86_AVX2 : 0) |
           ((saved & ZMM) == ZMM && (b & wide) == wide ? TODAI_X86_AVX512 : 0);
}

static inline int todai_x86_has(int set)
{
    static atomic_int found = -1; /* a virtual machine takes microseconds to answer */
    if (found < 0)
        found = todai_x86_detect();
    return found & set;
}
#endif

#endif
