# shellcheck shell=bash
# Another project uses the library through pkg-config (shared and static), with CMake, and as a
# Meson subproject.
. .ci/common.sh

install_release
copy_tree_to_scratch subprojects/libtoda
cp "$top"/tests/shipping/consumer/* .

echo "pkg-config, shared"
# shellcheck disable=SC2046
gcc main.c $(pkg-config --cflags --libs toda) -o shared
LD_LIBRARY_PATH=$prefix/lib ./shared lapack

echo "pkg-config, static"
# shellcheck disable=SC2046
gcc main.c $(pkg-config --static --cflags --libs toda | sed 's/-ltoda\b/-l:libtoda.a/') -o static
[[ $(objdump -p static) != *libtoda* ]] || fail "The static link needs libtoda.so"
./static lapack

echo "CMake, from a tree that was moved after installing"
mv "$prefix" moved
build_with_cmake "$scratch/moved"
cmake-build/consumer lapack

echo "Meson subproject, in a wholly static program without LAPACK"
quietly meson setup meson-build --force-fallback-for libtoda -Ddebug=false \
    -Dc_args="$quick_kernels" -Dauto_features=disabled -Dlibtoda:default_library=static \
    -Dc_link_args=-static
quietly ninja -C meson-build consumer
meson-build/consumer
