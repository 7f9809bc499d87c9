import os
import re
import signal
import subprocess
import unittest

from support import BETA, HOT, SOURCE, TODA, CommandTest, stop_time

ENSEMBLE = f"{HOT} --method baoab --baths 1:1:1 --dt 0.125 --members 7 --threads 1"
RING = ("solve --ends periodic --particles 8 --data thermal --temperature 1 --pressure 1 "
        "--method sb3a --dt 0.125 --threads 1 --streams independent")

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

    @unittest.skipUnless(os.environ["TODA_HDF5"] == "true", "built without HDF5")
    def test_ranks_read_write_and_resume_hdf5(self):
        self.out(f"{HOT} --method sb3a --dt 0.125 --time 1 --view qp --output start.h5")
        line = (f"solve {BETA} --data start.h5 --spread 0,1 --method sb3a --dt 0.125 --members 7 "
                "--threads 1 --observe q --every 100 --time 1e5 --output a.h5")
        self.out(line)
        path = self.folder / "a.h5"
        unbroken = path.read_bytes()
        path.unlink()
        self.kill_a_rank(f"{line} --checkpoint saved --save-every 0", "a.h5")
        self.out("solve --resume saved --threads 1 --output a.h5", launcher=ranks(2))
        self.assertTrue(path.read_bytes() == unbroken)

    def test_ranks_print_what_one_process_does(self):
        for line in [f"bench {BETA} --data kick,mode --time 5,10 --format csv --threads 1",
                     f"{ENSEMBLE} --time 5", f"{ENSEMBLE} --time 5 --observe modes:2 --every 1",
                     f"{ENSEMBLE} --time 5 --average heat,currents --from 1",
                     f"{ENSEMBLE} --time 5 --observe q --event p_3=0",
                     f"{RING} --members 194 --time 2 --mean --observe entropy --every 0.5",
                     f"{RING} --members 194 --time 2 --correlate p,energy --every 1",
                     f"{RING} --members 400 --time 1",
                     f"{RING} --members 20 --time 40 --power-spectrum p --every 1",
                     f"{RING} --members 3 --time 2 --average p --scan beta=1,2,3,4 "
                     "--potential beta",
                     "solve --data quad --time 1 --method rk4 --dt 0.1"]:
            with self.subTest(line):
                self.assertEqual(self.out(line, launcher=ranks(3)), self.out(line))

    def test_standard_input_reaches_every_rank(self):
        line = f"solve {BETA} --data - --time 1 --method sb3a --dt 0.1 --members 3 --threads 1"
        self.assertEqual(self.piped(line, "n,q,p\n3,0,1\n", launcher=ranks(3)),
                         self.piped(line, "n,q,p\n3,0,1\n"))

    def test_a_signal_to_mpirun_saves(self):
        """mpirun stops reading the ranks' output, and kills them a second after its SIGTERM."""
        line = f"{ENSEMBLE} --observe q --every 0.125"
        process = self.start(f"{line} --time 1e9 --checkpoint saved", launcher=ranks(2),
                             stdout=subprocess.DEVNULL,
                             env={**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": "1"})
        self.wait_for("saved", process)
        first = (self.folder / "saved").read_bytes()
        process.terminate()
        process.communicate(timeout=60)
        self.assertNotEqual((self.folder / "saved").read_bytes(), first)

    def test_rows_join_up_after_a_signal_to_one_rank(self):
        line = f"{ENSEMBLE} --observe energy --every 500"
        process = self.start(f"{line} --time 1e9 --checkpoint saved --output rows.csv",
                             launcher=ranks(3))
        self.wait_for("rows.csv", process)
        os.kill(int((self.folder / "rank2").read_text()), signal.SIGTERM)
        end = stop_time(self.finish(process, 128 + signal.SIGTERM)[1]) + 1000
        self.toda(f"solve --resume saved --time {end} --output rows.csv --threads 1",
                  launcher=ranks(2))
        self.assertEqual((self.folder / "rows.csv").read_text(), self.out(f"{line} --time {end}"))

    def test_the_slurm_script_survives_its_time_limit(self):
        """Slurm is stood in for by its signal, and by a scontrol that only takes notes."""
        (self.folder / "bin").mkdir()
        (self.folder / "bin/toda").symlink_to(TODA)
        (self.folder / "bin/scontrol").write_text('#!/bin/sh\necho "$@" >>requests\n')
        (self.folder / "bin/scontrol").chmod(0o755)
        script = (SOURCE / "examples/slurm_ensemble.sh").read_text()
        script = script.replace("--members 100000", "--members 200")
        job = {"args": ["bash", "-c", script], "cwd": self.folder, "stderr": subprocess.DEVNULL,
               "env": {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}",
                       "SLURM_JOB_ID": "77", "SLURM_NTASKS": "2"}}
        with subprocess.Popen(**job) as process:
            self.wait_for("study.ckpt", process)
            process.send_signal(signal.SIGUSR1)
        self.assertEqual((self.folder / "requests").read_text(), "requeue 77\n")
        self.assertFalse((self.folder / "study.csv").exists())
        subprocess.run(**job, check=True)
        study = re.search(r"study=\((.*?)\)", script, re.DOTALL)[1]
        self.assertEqual((self.folder / "study.csv").read_text(), self.out(f"solve {study}"))

    def test_an_ensemble_restarts_on_fewer_ranks(self):
        self.kill_a_rank(f"{ENSEMBLE} --time 1e9 --checkpoint saved --save-every 0 "
                         "--observe energy --every 1000", "saved")
        probe = self.start("solve --resume saved --every 1")
        probe.stdout.readline()
        end = float(probe.stdout.readline().split(",")[0]) + 10
        probe.kill()
        self.assertEqual(self.out(f"solve --resume saved --time {end} --observe none --threads 1",
                                  launcher=ranks(2)), self.out(f"{ENSEMBLE} --time {end}"))

    def test_a_scan_restarts_on_fewer_ranks(self):
        line = (f"{HOT} --method baoab --baths 1:1:1 --dt 0.125 --time 2e5 --threads 1 "
                "--observe energy --every 1e4 --scan seed=1,2,3,4,5")
        self.kill_a_rank(f"{line} --checkpoint saved --save-every 0", "saved")
        self.assertEqual(self.out("solve --resume saved --threads 1", launcher=ranks(2)),
                         self.out(line))

    def test_reproduce_restarts_on_fewer_ranks(self):
        runs = "--data PureS --method ab4,rk4,sv2symp --time 100,200 --dt 5e-4 --format csv"
        self.kill_a_rank(f"reproduce {runs} --threads 1 --save-every 0",
                         "toda-reproduction/*_rk4_*.part")
        self.assertEqual(self.out(f"reproduce {runs}", launcher=ranks(2)),
                         self.out(f"bench {runs} --convention tables"))

    def test_a_failed_save_is_a_failure_on_every_rank(self):
        (self.folder / "gone").mkdir()
        launcher = ["mpirun", "-n", "2", "sh", "-c",
                    '"$0" "$@" & echo $! >rank$OMPI_COMM_WORLD_RANK; wait $!; echo code $?']
        process = self.start(f"{ENSEMBLE} --time 1e9 --checkpoint gone/saved", launcher=launcher)
        self.wait_for("gone/saved", process)
        (self.folder / "gone").rename(self.folder / "moved")
        os.kill(int((self.folder / "rank1").read_text()), signal.SIGUSR1)
        self.assertEqual(self.finish(process, 0)[0], "code 1\n" * 2)

    def test_a_warning_comes_once(self):
        _, err = self.toda("solve --potential rotor --ends free --particles 4 --data kick "
                           "--momentum 500 --method sb3a --dt 0.1 --time 9 --members 4",
                           launcher=ranks(2))
        self.assertEqual(err.count("--view strain"), 1)

    def test_srun_without_peers_does_not_start_mpi(self):
        """Open MPI aborts in these surroundings, which srun -n1 --mpi=pmix and --mpi=none give."""
        slurm = {"SLURM_JOBID": "1", "SLURM_JOB_ID": "1", "SLURM_STEP_ID": "0", "SLURM_STEPID": "0",
                 "SLURM_NODELIST": "localhost", "SLURM_PROCID": "0"}
        for more in [{"SLURM_STEP_NUM_TASKS": "2"},
                     {"SLURM_STEP_NUM_TASKS": "1", "PMIX_RANK": "0",
                      "PMIX_NAMESPACE": "slurm.pmix.1.0"}]:
            self.assertIn("with MPI", self.out("--version", env={**os.environ, **slurm, **more}))
