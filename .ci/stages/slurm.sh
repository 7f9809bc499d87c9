# shellcheck shell=bash
# examples/slurm_ensemble.sh saves and is requeued under a real Slurm, and ends with the table of an
# unbroken run. Slurm has one node, on the loopback of a network namespace of its own. This stage
# needs root or sudo, and runs only when it is named.
. .ci/common.sh

# The packages would otherwise start their daemons on the host's network.
if [ -n "$(missing_packages slurmctld slurmd munge)" ] && [ ! -e /usr/sbin/policy-rc.d ]; then
    trap 'as_root rm -f /usr/sbin/policy-rc.d' EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root install /dev/stdin /usr/sbin/policy-rc.d
fi
need_packages iproute2 munge slurm-client slurmctld slurmd

CC="ccache gcc" use_build mpi -Dmpi=enabled
compile tools/toda
# Its processes have a namespace too, so that none outlives the test.
as_root unshare --net --uts --pid --fork --mount-proc --kill-child \
    timeout 900 bash tests/shipping/slurm.sh "$build/tools" "$top/examples/slurm_ensemble.sh"
