# shellcheck shell=bash
# The cross build, for the stages that need it.
. .ci/tools.sh

sysroot=$cache/arm64

# Unpacks Debian's arm64 packages into $sysroot.
fetch_sysroot() (
    enter_scratch
    mkdir root
    apt=(private_apt -o APT::Architecture=arm64 -o APT::Architectures=arm64)
    # As in scripts/packages.sh, a source that we do not need may fail.
    "${apt[@]}" update >update.log 2>&1 || true
    quietly "${apt[@]}" download libcmocka0 libcmocka-dev ||
        fail "$(cat update.log)"
    for package in *.deb; do
        dpkg-deb -x "$package" root
    done
    mkdir -p "$(dirname "$sysroot")"
    mv root "$sysroot"
)

use_aarch64() {
    local libdir=$sysroot/usr/lib/aarch64-linux-gnu
    [ -d "$sysroot" ] || fetch_sysroot
    export PKG_CONFIG_LIBDIR=$libdir/pkgconfig PKG_CONFIG_SYSROOT_DIR=$sysroot
    export QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir PATH=/usr/lib/ccache:$PATH
    use_build aarch64 --cross-file packaging/aarch64-linux-gnu.ini -Dlapack=disabled \
        -Dtests=enabled -Dc_args="-isystem$sysroot/usr/include/aarch64-linux-gnu"
}
