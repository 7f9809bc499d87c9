# shellcheck shell=bash
# With clang, optimised, and with no optional library: the tests pass, and the static library
# makes a wholly static program.
. .ci/common.sh

CC="ccache clang" use_build minimal -Dauto_features=disabled -Dlapack=disabled -Dtests=enabled \
    -Ddefault_library=static --prefix "$work/minimal-prefix" --libdir lib
compile all
run_tests --no-suite slow --no-suite bindings

quietly meson install -C "$build" --no-rebuild
export PKG_CONFIG_PATH=$work/minimal-prefix/lib/pkgconfig
enter_scratch
cp "$top"/tests/shipping/consumer/* .
# shellcheck disable=SC2046
gcc -static main.c $(pkg-config --static --cflags --libs toda) -o static
./static
build_with_cmake "$work/minimal-prefix"
cmake-build/consumer
