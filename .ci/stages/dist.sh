# shellcheck shell=bash
# The last commit installs outside the checkout and runs the main job, from a `meson dist` archive
# and from a git URL.
. .ci/common.sh

make_archive
enter_scratch
mkdir archive
tar -xf "$archive" -C archive --strip-components 1
git -c advice.detachedHead=false clone -q "file://$top" clone

for source in archive clone; do
    echo "From the $source"
    (
        top=$scratch/$source work=$scratch/$source/build-ci
        CC="ccache gcc" use_build release --prefix "$scratch/$source-prefix" -Dtests=disabled \
            -Dfortran=disabled
        quietly meson install -C "$build"
    )
    rm -rf "$source"
    "$source-prefix/bin/toda" bench >"$source.txt"
    for name in NoS PureS double quad dirac midpoint midpointqp sv2symp ab4 rk4 rk4qp rkf45; do
        grep -qw "$name" "$source.txt" || fail "The main job's table lacks $name"
    done
done
