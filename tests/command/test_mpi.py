import os
import signal

from support import BETA, HOT, CommandTest, needs_lapack

ENSEMBLE = f"{HOT} --method baoab --baths 1:1:1 --dt 0.125 --members 7 --threads 1"

# Local ranks, however few the cores and whoever the user.
os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                  OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader", OMPI_MCA_plm="isolated",
                  OMPI_MCA_btl_vader_single_copy_mechanism="none",
                  OMPI_MCA_odls_base_sigkill_timeout="0",
                  OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
# Open MPI does not free all that it allocates.
os.environ["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"


def ranks(count):
    """Each rank leaves its process number in a file."""
    return ["mpirun", "-n", str(count), "sh", "-c",
            'echo $$ >rank$OMPI_COMM_WORLD_RANK; exec "$0" "$@"']


class Ranks(CommandTest):
    def kill_a_rank(self, line, once_there):
        process = self.start(line, launcher=ranks(3))
        self.wait_for(once_there, process)
        os.kill(int((self.folder / "rank1").read_text()), signal.SIGKILL)
        self.finish(process, 128 + signal.SIGKILL)

    def test_ranks_print_what_one_process_does(self):
        for line in [f"bench {BETA} --data kick,mode --time 5,10 --format csv --threads 1",
                     f"{ENSEMBLE} --time 5", f"{ENSEMBLE} --time 5 --observe modes:2 --every 1",
                     "solve --data quad --time 1 --method rk4 --dt 0.1"]:
            with self.subTest(line):
                self.assertEqual(self.out(line, launcher=ranks(3)), self.out(line))

    def test_an_ensemble_restarts_on_fewer_ranks(self):
        self.kill_a_rank(f"{ENSEMBLE} --time 1e9 --checkpoint saved --save-every 0 "
                         "--observe energy --every 1000", "saved")
        probe = self.start("solve --resume saved --every 1")
        probe.stdout.readline()
        end = float(probe.stdout.readline().split(",")[0]) + 10
        probe.kill()
        self.assertEqual(self.out(f"solve --resume saved --time {end} --observe none --threads 1",
                                  launcher=ranks(2)), self.out(f"{ENSEMBLE} --time {end}"))

    @needs_lapack
    def test_reproduce_restarts_on_fewer_ranks(self):
        runs = "--data PureS --method ab4,rk4,sv2symp --time 100,200 --dt 5e-4 --format csv"
        self.kill_a_rank(f"reproduce {runs} --threads 1 --save-every 0",
                         "toda-reproduction/*_rk4_*.part")
        self.assertEqual(self.out(f"reproduce {runs}", launcher=ranks(2)),
                         self.out(f"bench {runs} --convention tables"))
