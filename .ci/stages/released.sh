# shellcheck shell=bash
# The examples of each earlier release still work: those in C built against that release's headers,
# and those in Fortran and Python against today's bindings.
. .ci/common.sh

install_release
enter_scratch
export LD_LIBRARY_PATH=$prefix/lib
for commit in "$top"/tests/released/*/commit; do
    echo "Release $(basename "$(dirname "$commit")")"
    cd "$(mktemp -d -p "$scratch")"
    git -C "$top" archive "$(cat "$commit")" include examples bindings tests/shipping | tar -xf -
    make -s -j"$cores" -f examples/Makefile CPPFLAGS=-Iinclude
    python3 tests/shipping/check_examples.py
    gfortran -c "$top/bindings/fortran/toda.f90"
    for source in bindings/fortran/{examples,tests}/*.f90; do
        gfortran "$source" toda.o -L"$prefix/lib" -ltoda -o program
        quietly ./program
    done
    for source in bindings/python/examples/*.py; do
        TODA_LIBRARY=$prefix/lib/libtoda.so PYTHONPATH=$top/bindings/python quietly python3 "$source"
    done
done
