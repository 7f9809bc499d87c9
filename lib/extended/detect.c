/* Weak, so that the kernels' own detection replaces it. */
#include <stddef.h>
#include <toda/kernel.h>

__attribute__((weak)) const char *toda_kernel_name(toda_kernel kernel)
{
    static const char *const names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    return (size_t)kernel < sizeof names / sizeof *names ? names[kernel] : NULL;
}

__attribute__((weak)) int toda_kernel_available(toda_kernel kernel)
{
#ifdef __x86_64__
    if (kernel == TODA_KERNEL_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (kernel == TODA_KERNEL_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return kernel == TODA_KERNEL_AUTO || kernel == TODA_KERNEL_PORTABLE;
}

__attribute__((weak)) toda_kernel toda_kernel_best(void)
{
    toda_kernel kernel = TODA_KERNEL_AVX512;
    while (!toda_kernel_available(kernel))
        kernel--;
    return kernel;
}
