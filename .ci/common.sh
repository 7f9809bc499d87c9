# shellcheck shell=bash
# What every stage starts with. Stages run from the top of the checkout.
set -euo pipefail

top=$PWD
work=$top/build-ci
export TODA_BUILD_DIR=$work/release
. scripts/build.sh

# Debian's tools come before any others, since they are the ones that see Debian's Python packages.
export PATH=/usr/bin:$PATH
export LC_ALL=C.UTF-8 PYTHONDONTWRITEBYTECODE=1
# Builds that differ in a few files share the rest through ccache. For that, every build folder
# lies two levels below its sources, and has warnings as errors.
export CCACHE_DIR=${CCACHE_DIR:-$work/ccache} CCACHE_NOHASHDIR=1
cores=$(nproc)

fail() {
    echo "$*" >&2
    exit 1
}

# The project's files that match git's patterns, committed or not.
project_files() {
    git ls-files --cached --others --exclude-standard -- "$@" | sort -u |
        while read -r file; do [ ! -f "$file" ] || echo "$file"; done
}

# use_build NAME OPTION...: makes that build the one that `compile` and `run_tests` work on.
use_build() {
    build=$work/$1
    shift
    [ -f "$build/build.ninja" ] || configure -Dwerror=true "$@"
}

use_release() {
    CC="ccache gcc" use_build release --prefix "$work/prefix" -Dlapack=enabled --fatal-meson-warnings
}

# Installs the release build in $prefix, where pkg-config and the shell then find it.
install_release() {
    use_release
    compile all
    prefix=$work/prefix
    rm -rf "$prefix"
    quietly meson install -C "$build" --no-rebuild
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig PATH=$prefix/bin:$PATH
}

# Goes to an empty folder outside the checkout, which is removed when the stage ends.
enter_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
}

# Enters the scratch folder, with a copy of the project's files in its subfolder $1.
copy_tree_to_scratch() {
    enter_scratch
    mkdir -p "$1"
    (cd "$top" && project_files . | tar -cf - -T -) | tar -xf - -C "$1"
}

# Builds the CMake project here against the libtoda in prefix $1.
build_with_cmake() {
    quietly cmake -S . -B cmake-build -G Ninja -DCMAKE_PREFIX_PATH="$1"
    quietly cmake --build cmake-build
}

# Sets $archive to a source archive of the last commit.
make_archive() {
    use_release
    rm -rf "$build/meson-dist"
    quietly meson dist -C "$build" --no-tests --allow-dirty --formats gztar
    # shellcheck disable=SC2034 # for the caller
    archive=$(echo "$build"/meson-dist/*.tar.gz)
}

# use_sanitizer LIST OPTION...
use_sanitizer() {
    export ASAN_OPTIONS=allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1
    export TSAN_OPTIONS=halt_on_error=1
    CC="ccache clang" use_build "${1%%,*}" -Db_sanitize="$1" -Db_lundef=false -Doptimization=1 \
        -Dc_args="-gline-tables-only -fno-sanitize-recover=all ${sanitizer_flags:-}" \
        -Ddefault_library=shared -Dtests=enabled "${@:2}"
}

# Fails on a skip, unless it matches the regular expression $may_skip.
check_skips() {
    # The last two depend on the processor and on the C library's allocator.
    "$top/scripts/skips.py" "$build" "${may_skip:-^$}|^scattering-kernels:|^engine-resident:"
}

run_tests() {
    meson test -C "$build" --no-rebuild --print-errorlogs --num-processes "$cores" \
        --timeout-multiplier 4 "$@" && check_skips
}
