#include "kernels/model/energy.h"

extern const todai_energy_kernels todai_energy_portable, todai_energy_avx2, todai_energy_avx512,
    todai_energy_neon;

const todai_energy_kernels *todai_energy_kernels_best(void)
{
    static const todai_energy_kernels *const tables[] = {
        [TODA_KERNEL_PORTABLE] = &todai_energy_portable,
#if defined(__x86_64__)
        [TODA_KERNEL_AVX2] = &todai_energy_avx2,
        [TODA_KERNEL_AVX512] = &todai_energy_avx512,
#elif defined(__aarch64__)
        [TODA_KERNEL_NEON] = &todai_energy_neon,
#endif
    };
    return tables[toda_kernel_best()];
}
