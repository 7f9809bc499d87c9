# shellcheck shell=bash
# The library cross-compiles for aarch64, and its NEON kernels pass their tests under qemu-user.
. .ci/aarch64.sh

use_aarch64
# Emulated floating point is a hundred times slower, so only the quick tests run.
tests=(core kernels kernel-blocks fourier dense lattice ensemble checkpoint-stored)
compile lib/libtoda.a "${tests[@]/#/tests/test-}" tests/test-{long-calls,engine-paths}
run_tests "${tests[@]}"
run_tests long-calls --test-args short_chains_fold
for part in 'running_sums*' 'members_in_lanes*' 'every_fused_kernel*'; do
    run_tests engine-paths --test-args "$part"
done
