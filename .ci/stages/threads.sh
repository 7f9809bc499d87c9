# shellcheck shell=bash
# Separate objects work from separate threads, under ThreadSanitizer. OpenMP is off, since the
# sanitizer cannot see the locks inside its runtime.
. .ci/common.sh

use_sanitizer thread -Dopenmp=disabled
compile tests/threads/test-threads
OPENBLAS_NUM_THREADS=1 run_tests --suite threads
