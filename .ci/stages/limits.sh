# shellcheck shell=bash
# The longest ring and the widest data that the manual promises are solved. The ring takes minutes,
# so this stage runs only when it is named.
. .ci/common.sh

use_release
compile tests/shipping/test-limits
"$build/tests/shipping/test-limits"
