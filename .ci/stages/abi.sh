# shellcheck shell=bash
# The ABI is compatible with every release, and a plugin built against its headers runs.
# Then a copy of the tree is changed, to show what the check lets through and what it does not.
. .ci/common.sh

scripts/abi check

install_release
copy_tree_to_scratch .
for release in 1.1 1.0; do
    gcc -shared -fPIC "-Itests/released/$release/include" examples/plugin.c -o old-plugin.so
    quietly toda check --plugin ./old-plugin.so
done

# edit FILE SED-SCRIPT: fails if nothing changes, so that no case below can go stale.
edit() {
    sed -Ei.before "$2" "$1"
    ! cmp -s "$1" "$1.before" || fail "'$2' changes nothing in $1"
}

echo "Allowed: growth at the end of size-led structs, a changed opaque struct, new names"
edit include/toda/method.h 's/^\} toda_method;/double added; &/'
edit include/toda/options.h 's/^\} toda_stepper_options;/double added; &/'
edit include/toda/frame.h 's/^\} toda_frame;/double added; &/'
edit lib/steppers/driver/state.h 's/^struct toda_stepper \{/& double added;/'
edit include/toda/benchmark.h 's/^typedef enum toda_solver \{/& TODA_SOLVER_ADDED = 99,/'
edit lib/core/version.c '$ a TODA_API int toda_added(void); int toda_added(void) { return 1; }'
scripts/abi check
build=$scratch/build-abi
compile tools/toda
quietly "$build/tools/toda" check --plugin ./old-plugin.so

refused() {
    ! scripts/abi check >report 2>&1 || fail "The check passed a broken ABI"
    for expected in "The ABI is broken" "$@"; do
        grep -qE "$expected" report || fail "$(cat report)"$'\n'"The report lacks: $expected"
    done
}

echo "Refused: a missing symbol"
edit lib/core/version.c 's/toda_version\(/toda_renamed(/'
refused "\[D\] .*toda_version"
cp lib/core/version.c.before lib/core/version.c

echo "Refused: moved and retyped fields, a fixed struct that grew, a renumbered flag"
edit include/toda/chain.h 's/double alpha;/double beta;/; t; s/double beta;/double alpha;/'
edit include/toda/frame.h 's/uint64_t age;/double age;/'
edit include/toda/initial.h 's/^\} toda_soliton;/double added; &/'
edit include/toda/method.h 's/TODA_METHOD_BATHS = 8/TODA_METHOD_BATHS = 1024/'
refused "'double alpha' offset changed" "type of 'uint64_t age' changed" "struct toda_soliton'" \
    "TODA_METHOD_BATHS was 8"
