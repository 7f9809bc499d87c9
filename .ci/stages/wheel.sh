# shellcheck shell=bash
# The manylinux wheel needs no library of the system's, and serves the oldest Python that we support
# and Debian's, beside PyPI's NumPy and SciPy. It runs only when it is named, and needs micromamba.
. .ci/tools.sh

rm -rf "$work/wheel"
quietly scripts/wheel "$work/wheel"
need_environment oldest "python=3.10" ""
for python in "$environment/bin/python" /usr/bin/python3; do
    PYTHON=$python TODA_SELF_CONTAINED=1 quietly bindings/python/tests/install.sh \
        "$work"/wheel/toda-*-py3-none-manylinux*.whl scipy
done
