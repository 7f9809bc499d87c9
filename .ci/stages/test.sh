# shellcheck shell=bash
# scripts/test, with gcc's warnings as errors.
. .ci/common.sh

use_release
scripts/test --timeout-multiplier 4
check_skips
