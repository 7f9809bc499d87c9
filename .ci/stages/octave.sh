# shellcheck shell=bash
# The MEX function builds as the manual says, gives the command's numbers under Octave, and passes
# clang-tidy. Its example and the manual's run.
. .ci/common.sh

need_packages octave-dev
install_release
enter_scratch
binding=$top/bindings/octave
read -ra flags <<<"$(pkg-config --cflags --libs toda) -Wl,-rpath,$prefix/lib"
CFLAGS="-O2 -std=gnu11 -Wall -Wextra -Wpedantic -Werror" \
    mkoctfile --mex "$binding/toda_solve.c" "${flags[@]}"
cp "$binding/toda_solve.m" .
clang-tidy --quiet "$binding/toda_solve.c" -- -std=gnu11 -I"$prefix/include" \
    -isystem "$(mkoctfile -p OCTINCLUDEDIR)" 2>tidy.log || fail "$(cat tidy.log)"

run_octave() { octave-cli --norc --no-history --quiet "$@"; }
run_octave --eval "[passed, all] = test('$binding/tests/test_solve.m', 'quiet', stdout);
                   printf('%d of %d passed\n', passed, all); exit(passed < all || all == 0)"
awk '/^```/ { inside = /matlab/; next } inside' "$top/docs/octave.md" >manual.m
quietly run_octave manual.m
run_octave "$binding/examples/recurrence.m" >printed
grep 'regains 98% of its energy at 157 periods' printed || fail "$(cat printed)"
