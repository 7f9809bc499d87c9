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
    [ -f "$build/build.ninja" ] || configure -Dwerror=true --fatal-meson-warnings "$@"
}

use_release() {
    CC="ccache gcc" use_build release --prefix "$work/prefix" --libdir lib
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

run_tests() {
    meson test -C "$build" --no-rebuild --print-errorlogs --num-processes "$cores" \
        --timeout-multiplier 4 "$@"
}
