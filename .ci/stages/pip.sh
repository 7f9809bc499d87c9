# shellcheck shell=bash
# pip installs the last commit's Python package: from an archive with Debian's tools, and with only
# a compiler from a git URL, an sdist and as an editable install, beside PyPI's NumPy and SciPy.
. .ci/tools.sh

install=$top/bindings/python/tests/install.sh
export CC="ccache gcc"

echo "From an archive, with Debian's tools"
make_archive
# With the flags of the release build, its objects come from ccache.
TODA_SYSTEM_TOOLS=1 PIP_CONFIG_SETTINGS=setup-args=-Dwerror=true quietly "$install" "$archive"

need_environment wheels "python-build pip" build
enter_scratch
git -c advice.detachedHead=false clone -q "file://$top" clone
# These builds differ only in where they lie, so all but the first come from ccache.
export CFLAGS="-O0 $quick_kernels"
folder="build-dir=build/pip"

echo "From a git URL"
quietly "$install" --config-settings "$folder" "git+file://$top" scipy
echo "From an sdist"
quietly "$environment/bin/python" -m build --sdist --outdir . clone
quietly "$install" --config-settings "$folder" toda-*.tar.gz
echo "Editable"
quietly "$install" --config-settings "$folder" --editable "$scratch/clone"
