# shellcheck shell=bash
# pip installs the last commit's Python package, from a `meson dist` archive and from a git URL.
. .ci/common.sh

# With the flags of the release build, its objects come from ccache.
export PIP_CONFIG_SETTINGS=setup-args=-Dwerror=true CC="ccache gcc"
make_archive
for source in "$archive" "git+file://$top"; do
    echo "From $source"
    quietly bindings/python/tests/install.sh "$source" --main-job
done
