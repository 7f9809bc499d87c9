# shellcheck shell=bash
# The examples build against the installed library, and print what theory says that they should.
. .ci/common.sh

install_release
enter_scratch
make -s -j"$cores" -f "$top/examples/Makefile" CFLAGS="-O2 -std=c11 -Wall -Wextra -Wpedantic -Werror"
python3 "$top/tests/shipping/check_examples.py"
