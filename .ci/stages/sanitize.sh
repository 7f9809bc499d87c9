# shellcheck shell=bash
# The tests pass under AddressSanitizer and UndefinedBehaviorSanitizer, built with clang.
. .ci/common.sh

use_sanitizer address,undefined
compile all
may_skip=^tests-that-need-fortran: run_tests --no-suite slow --no-suite heavy --no-suite bindings
