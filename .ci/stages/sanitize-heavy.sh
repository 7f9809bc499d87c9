# shellcheck shell=bash
# The tests that are slowest under the sanitizers. This stage runs only when it is named.
. .ci/common.sh

use_sanitizer address,undefined
compile all
run_tests --suite heavy
