#include "kernels/analysis/analysis.h"

extern const todai_analysis todai_analysis_portable, todai_analysis_avx2, todai_analysis_avx512,
    todai_analysis_neon;

const todai_analysis *todai_analysis_for(toda_kernel kernel)
{
    if (kernel == TODA_KERNEL_AUTO)
        kernel = toda_kernel_best();
#if defined(__x86_64__)
    if (kernel == TODA_KERNEL_AVX512)
        return &todai_analysis_avx512;
    if (kernel == TODA_KERNEL_AVX2)
        return &todai_analysis_avx2;
#elif defined(__aarch64__)
    if (kernel == TODA_KERNEL_NEON)
        return &todai_analysis_neon;
#endif
    return &todai_analysis_portable;
}
