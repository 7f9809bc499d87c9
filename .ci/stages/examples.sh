# shellcheck shell=bash
# The examples build against the installed library, and print what theory says that they should.
# The commands of the guide and the README print what those pages show.
. .ci/common.sh

need_packages gnuplot-nox=gnuplot python3-numpy python3-scipy
install_release
enter_scratch
make -s -j"$cores" -f "$top/examples/Makefile" CFLAGS="-O2 -std=c11 -Wall -Wextra -Wpedantic -Werror"
python3 "$top/tests/shipping/check_examples.py"
LD_LIBRARY_PATH=$prefix/lib PYTHONPATH=$top/bindings/python TODA_LIBRARY=$prefix/lib/libtoda.so \
    python3 "$top/tests/shipping/check_guide.py"
