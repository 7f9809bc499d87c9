# shellcheck shell=bash
# The Python tests pass with NumPy 2; Debian 12 has NumPy 1.
. .ci/tools.sh

need_environment numpy2 "numpy>=2 pytest" "numpy>=2 pytest"
python=$environment/bin/python

use_release
compile all
export TODA_LIBRARY=$build/lib/libtoda.so PYTHONPATH=$top/bindings/python
"$python" -c 'import numpy; assert int(numpy.__version__.split(".")[0]) >= 2'
"$python" -m pytest -q -p no:cacheprovider bindings/python/tests
"$python" tests/released/released.py python
