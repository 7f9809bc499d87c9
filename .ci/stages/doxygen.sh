# shellcheck shell=bash
# Every public symbol is documented, and Doxygen has no warning.
. .ci/common.sh

mkdir -p "$work"
printf '@INCLUDE = Doxyfile\nOUTPUT_DIRECTORY = "%s"\n' "$work/doxygen" | doxygen -
