# shellcheck shell=bash
# Includes point one way, threads start in one place, and each symbol has its release's version.
. .ci/common.sh

scripts/layers.py
! git grep -nE 'pragma omp|<omp\.h>' -- lib tools ||
    fail "Use todai_parallel_for: OpenMP pins the process that loads it, and hangs after a fork"
scripts/symbol_map.py | diff lib/toda.map - || fail "Run: scripts/symbol_map.py >lib/toda.map"
