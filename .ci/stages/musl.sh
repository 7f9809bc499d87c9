# shellcheck shell=bash
# With clang, optimised, with musl and with no optional library: the tests pass, and the static
# library makes a wholly static program.
. .ci/tools.sh

use_zig x86_64-linux-musl
cmocka=$cache/cmocka-musl

# Debian's CMocka is linked to glibc, so this compiles its source package.
build_cmocka() (
    enter_scratch
    # shellcheck disable=SC2016 # these are apt's variables
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
        'Origin: Debian' 'Identifier: Packages' | sort -u >sources.list
    sources=(-o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=-)
    quietly private_apt "${sources[@]}" update
    quietly private_apt "${sources[@]}" source --download-only cmocka
    tar -xf cmocka_*.orig.tar.xz --strip-components 1
    "$tools/cc" -c -O1 -w -fPIC -Iinclude src/cmocka.c \
        -DHAVE_{GCC_THREAD_LOCAL_STORAGE,INTTYPES_H,SIGLONGJMP,SIGNAL_H,SNPRINTF,STRINGS_H,VSNPRINTF}
    mkdir -p "$cmocka"
    cp include/cmocka.h "$cmocka"
    "$tools/ar" rcs "$cmocka/libcmocka.a" cmocka.o
)

[ -f "$cmocka/libcmocka.a" ] || build_cmocka
printf '%s\n' 'Name: cmocka' 'Description: for musl' 'Version: 1.1' "Cflags: -isystem$cmocka" \
    "Libs: $cmocka/libcmocka.a" >"$tools/cmocka.pc"

# The command loads plugins, so programs use Debian's musl at run time. Without -fPIC they would copy
# its variables, which Zig's stand-in for it has all at one address.
CC=$tools/cc AR=$tools/ar CFLAGS="${CFLAGS:-} -fPIC" LDFLAGS=-dynamic use_build musl \
    -Dauto_features=disabled -Dtests=enabled -Ddefault_library=static --prefix "$work/musl-prefix"
compile all
# What needs LAPACK, MPFR or glibc skips here; the stage `test` sees that it runs there.
may_skip=.
run_tests --no-suite slow --no-suite bindings

quietly meson install -C "$build" --no-rebuild
export PKG_CONFIG_PATH=$work/musl-prefix/lib/pkgconfig CC=$tools/cc
enter_scratch
cp "$top"/tests/shipping/consumer/* .
# shellcheck disable=SC2046
"$CC" -static main.c $(pkg-config --static --cflags --libs toda) -o static
./static
build_with_cmake "$work/musl-prefix"
cmake-build/consumer
