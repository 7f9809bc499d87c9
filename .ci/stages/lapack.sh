# shellcheck shell=bash
# The eigenproblems pass with each of Debian's three builds of OpenBLAS and with the reference
# LAPACK. A build with -ffast-math is refused.
. .ci/common.sh

libdir=/usr/lib/$(gcc -print-multiarch)
tests=(jacobi modes guest)

# check_provider FILE FOLDER...: runs the tests with those folders first, and sees FILE loaded.
check_provider() {
    local path
    path=$(IFS=: && echo "${*:2}")
    echo "With $1"
    LD_LIBRARY_PATH=$path quietly run_tests "${tests[@]}"
    [[ $(LD_LIBRARY_PATH=$path LD_DEBUG=files "$build/tests/test-modes" 2>&1) == *"init: $1"* ]] ||
        fail "$1 was not loaded"
}

use_release
compile "${tests[@]/#/tests/test-}"
for kind in pthread openmp serial; do
    check_provider "$libdir/openblas-$kind/libopenblas.so.0" "$libdir/openblas-$kind"
done

CC="ccache gcc" use_build netlib -Dlapack_provider=lapack-netlib
compile "${tests[@]/#/tests/test-}"
check_provider "$libdir/lapack/liblapack.so.3" "$libdir/lapack" "$libdir/blas"

enter_scratch
! meson setup fast "$top" -Dc_args=-ffast-math >log || fail "-ffast-math was accepted"
grep -q 'wrong results with -ffast-math' log || fail "$(cat log)"
