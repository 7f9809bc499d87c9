#!/bin/sh
# Installs the package into a fresh virtual environment, and tries it away from the checkout.
# It builds with the system's packages, so it needs no network.
set -eu

if [ $# -lt 1 ] || [ $# -gt 2 ] || [ "${2:---main-job}" != --main-job ]; then
    echo "usage: $0 FOLDER|ARCHIVE|git+URL [--main-job]" >&2
    exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset TODA_LIBRARY PYTHONPATH LD_LIBRARY_PATH

"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages --without-pip "$work/venv"
python=$work/venv/bin/python
"$python" -m pip install --no-index --no-build-isolation --no-cache-dir "$1"

cd "$work"
"$python" - <<'END'
import pathlib, sys, toda

package = pathlib.Path(toda.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
assert str(package / "libtoda.so.1") in pathlib.Path("/proc/self/maps").read_text()
assert 0 < toda.benchmark("double", "rk4", 100, 0.01)["soliton", "a"] < 1e-7
END
if [ $# -eq 2 ]; then
    "$python" -m toda bench
else
    "$python" -m toda bench --data double --method rk4 --time 100
fi
