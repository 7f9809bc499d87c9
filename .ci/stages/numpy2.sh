# shellcheck shell=bash
# The Python tests pass with NumPy 2; Debian 12 has NumPy 1. It comes from conda-forge where
# micromamba is installed, and otherwise from pip.
. .ci/common.sh

environment=${XDG_CACHE_HOME:-$HOME/.cache}/libtoda/numpy2
python=$environment/bin/python
if ! "$python" -c 'import numpy, pytest' 2>/dev/null; then
    rm -rf "$environment"
    if has_command micromamba; then
        quietly micromamba create -y -p "$environment" -c conda-forge 'numpy>=2' pytest
    else
        python3 -m venv "$environment"
        quietly "$python" -m pip install 'numpy>=2' pytest
    fi
fi

use_release
compile all
export TODA_LIBRARY=$build/lib/libtoda.so PYTHONPATH=$top/bindings/python
"$python" -c 'import numpy; assert int(numpy.__version__.split(".")[0]) >= 2'
"$python" -m pytest -q -p no:cacheprovider bindings/python/tests
"$python" tests/released/released.py python
