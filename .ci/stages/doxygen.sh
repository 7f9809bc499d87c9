# shellcheck shell=bash
# The Markdown's links and quotations hold, every public symbol is documented, and Doxygen makes the
# site without a warning or a broken link.
. .ci/common.sh

scripts/docs "$work/doxygen"
python3 tests/shipping/check_site.py "$work/doxygen/html"
