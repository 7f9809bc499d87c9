# shellcheck shell=bash
# The caller's threads and the library's own, under ThreadSanitizer.
. .ci/common.sh

sanitizer_flags=$quick_kernels use_sanitizer thread
compile tests/threads/test-threads
OPENBLAS_NUM_THREADS=1 run_tests --suite threads
