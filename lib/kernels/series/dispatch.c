#include "kernels/series/series.h"

extern const todai_series_kernels todai_series_portable, todai_series_avx2, todai_series_avx512,
    todai_series_neon;

const todai_series_kernels *todai_series_kernels_for(toda_kernel kernel)
{
#if defined(__x86_64__)
    if (kernel == TODA_KERNEL_AVX2)
        return &todai_series_avx2;
    if (kernel == TODA_KERNEL_AVX512)
        return &todai_series_avx512;
#elif defined(__aarch64__)
    if (kernel == TODA_KERNEL_NEON)
        return &todai_series_neon;
#endif
    (void)kernel;
    return &todai_series_portable;
}
