# shellcheck shell=bash
# Under mpirun, the command gives the results of one process. The library does not link MPI.
. .ci/common.sh

CC="ccache gcc" use_build mpi -Dmpi=enabled
compile tools/toda tests/command/libtest-plugin.so
[[ $(objdump -p "$build/lib/libtoda.so") != *libmpi* ]] || fail "libtoda.so needs MPI"
run_tests command-mpi
