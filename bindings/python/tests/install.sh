#!/bin/sh
# Installs the package into a fresh virtual environment, and tries it away from the checkout. The
# arguments are pip's. pip sees no program but a compiler and git, so its tools must come from PyPI.
# With TODA_SYSTEM_TOOLS=1 it uses Debian's packages and no network, and runs the whole benchmark.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset TODA_LIBRARY PYTHONPATH LD_LIBRARY_PATH

python=$work/venv/bin/python
if [ "${TODA_SYSTEM_TOOLS:-}" ]; then
    "${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages --without-pip "$work/venv"
    "$python" -m pip install --no-index --no-build-isolation --no-cache-dir "$@"
else
    "${PYTHON:-/usr/bin/python3}" -m venv "$work/venv"
    for program in ar as cc ccache gcc git ld nm rm sh; do
        ! command -v $program >/dev/null || ln -s "$(command -v $program)" "$work/venv/bin"
    done
    PATH=$work/venv/bin "$python" -m pip install "$@"
fi

cd "$work"
PATH=$work/venv/bin:$PATH
"$python" "$here/installed.py"
eval "cc -shared -fPIC \"\$here/../../../examples/plugin.c\" $(toda --cflags) $(toda --libs) -o plugin.so"
toda bench --plugin ./plugin.so --data double --method ralston3,rk4 --time 10 | grep ralston3
if [ "${TODA_SYSTEM_TOOLS:-}" ]; then
    "$python" -m toda bench
fi
