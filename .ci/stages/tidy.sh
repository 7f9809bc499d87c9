# shellcheck shell=bash
# clang-tidy on all C. The kernels are checked once for each instruction set, NEON included.
. .ci/common.sh

# Only its compilation database is used. A file that it lacks takes the flags of a similar one.
CC=clang use_build tidy -Dmpi=enabled -Dtests=enabled
compile build.ninja

# Reads files, and passes its arguments to the compiler. The analyser misreads va_list in any file
# but the first of a run, so each gets its own.
tidy() {
    xargs -n 1 -P "$cores" clang-tidy --quiet -p "$build" "${@/#/--extra-arg=}" 2>&1 |
        sed -E '/^[0-9]+ warnings? generated/d'
}

# The MEX function needs Octave's headers, so the stage `octave` checks it.
project_files '*.c' ':!bindings/octave' | tidy -I"$top/include"

clang-tidy --quiet lib/kernels/arrays.c -- --target=aarch64-linux-gnu -std=c11 -Iinclude -Ilib \
    -DTODAI_SET=neon -DTODAI_SET_NEON
