#include "kernels/kernels.h"

#include "kernels/x86.h"

extern const todai_kernels todai_table_portable, todai_table_avx2, todai_table_avx512,
    todai_table_neon;

const todai_kernels *todai_kernels_for(toda_kernel kernel)
{
    switch (kernel) {
    case TODA_KERNEL_PORTABLE:
        return &todai_table_portable;
#if defined(__x86_64__)
    case TODA_KERNEL_AVX2:
        return todai_x86_has(TODAI_X86_AVX2) ? &todai_table_avx2 : NULL;
    case TODA_KERNEL_AVX512:
        return todai_x86_has(TODAI_X86_AVX512) ? &todai_table_avx512 : NULL;
#elif defined(__aarch64__)
    case TODA_KERNEL_NEON:
        return &todai_table_neon;
#endif
    default:
        return NULL;
    }
}

const char *toda_kernel_name(toda_kernel kernel)
{
    static const char *const names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    return (size_t)kernel < sizeof names / sizeof *names ? names[kernel] : NULL;
}

int toda_kernel_available(toda_kernel kernel)
{
    return kernel == TODA_KERNEL_AUTO || todai_kernels_for(kernel);
}

toda_kernel toda_kernel_best(void)
{
    static const toda_kernel fastest_first[] = {TODA_KERNEL_AVX512, TODA_KERNEL_AVX2,
                                                TODA_KERNEL_NEON};
    for (size_t i = 0; i < sizeof fastest_first / sizeof *fastest_first; i++)
        if (todai_kernels_for(fastest_first[i]))
            return fastest_first[i];
    return TODA_KERNEL_PORTABLE;
}
