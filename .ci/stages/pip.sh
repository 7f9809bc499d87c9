# shellcheck shell=bash
# pip installs the last commit's Python package, from a `meson dist` archive and from a git URL.
. .ci/common.sh

make_archive
for source in "$archive" "git+file://$top"; do
    echo "From $source"
    quietly bindings/python/tests/install.sh "$source" --main-job
done
