# shellcheck shell=sh
# The build that scripts/run and scripts/test share. Set $top to the checkout, then source this.

# shellcheck source=scripts/packages.sh
. "${top:?}/scripts/packages.sh"

build=${TODA_BUILD_DIR:-$top/build}

# For builds whose speed does not matter. Forced inlining specialises the kernels, and is most of
# the time to compile.
# shellcheck disable=SC2034
quick_kernels=-Dalways_inline=

need_build_packages() {
    need_packages gcc=cc libc6-dev=stdio.h meson=meson ninja-build=ninja \
        pkg-config=pkg-config
    on_macos || want_packages libopenblas-dev=lapack.pc
    want_packages libmpfr-dev=mpfr.pc
}

# Runs a command, and shows its output only if it fails.
quietly() (
    output=$("$@" 2>&1) && return
    printf '%s\n' "$output" >&2
    return 1
)

# Lets programs find the library just built: before an installed one in LD_LIBRARY_PATH, and in a
# chroot without /proc, where their $ORIGIN is unknown.
prefer_built_library() {
    LD_LIBRARY_PATH=$(cd "$build/lib" && pwd)${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export LD_LIBRARY_PATH
}

# Makes $build, or looks afresh for its dependencies. The arguments are Meson's options.
configure() {
    if [ -f "$build/build.ninja" ]; then
        set -- --reconfigure "$@"
    fi
    quietly meson setup "$@" "$build" "$top"
}

# Brings Ninja's targets up to date, with a line of progress on a terminal's stderr.
compile() {
    if ninja -C "$build" -n "$@" 2>/dev/null | grep -q 'no work to do'; then
        return
    fi
    echo "Building in $build" >&2
    if [ -t 2 ]; then
        ninja -C "$build" "$@" >&2
    else
        quietly ninja -C "$build" "$@"
    fi
}
