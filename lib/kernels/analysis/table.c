#include "kernels/analysis/loops.h"

const todai_analysis KERNEL(analysis) = {.lanes = LANES,
                                         .add_product = KERNEL(add_product),
                                         .dot = KERNEL(dot),
                                         .add_multiple = KERNEL(add_multiple),
                                         .fourier_pass = KERNEL(fourier_pass),
                                         .wave_energies = KERNEL(wave_energies),
                                         .extremes = KERNEL(extremes),
                                         .entropy_sums = KERNEL(entropy_sums),
                                         .toda_energies = KERNEL(toda_energies),
                                         .low_traces = KERNEL(low_traces)};
