# shellcheck shell=bash
# All C and C++ is as clang-format leaves it.
. .ci/common.sh

project_files '*.[ch]' '*.[ch]pp' | xargs clang-format --dry-run --Werror
