# shellcheck shell=bash
# flake8 on all Python, mypy --strict on Python other than tests, and shellcheck on all scripts.
. .ci/common.sh

project_files '*.py' | xargs -r flake8 --max-line-length 100
project_files '*.py' ':!tests/' ':!*/tests/*' |
    xargs -r mypy --strict --cache-dir "$work/mypy"
{
    project_files '*.sh'
    git grep --untracked -lIE '^#!.*\b(ba)?sh$' -- ':!*.md'
} | sort -u | xargs shellcheck --external-sources
