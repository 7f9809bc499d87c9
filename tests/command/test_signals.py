"""Signals, failed saves and launchers: what a run meets under a batch system."""
import os
import resource
import signal
import subprocess
import time

from support import HOT, ODD, PLUGIN, CommandTest, column, stop_time, without_header

RUN = f"{HOT} --method sb3a --dt 0.125"


class Signals(CommandTest):
    def test_rows_that_a_stalled_reader_has_not_taken_are_kept(self):
        for members in ["", "--members 3"]:
            with self.subTest(members):
                (self.folder / "saved").unlink(missing_ok=True)
                line = f"{RUN} --observe q --every 0.125 {members}"
                process = self.start(f"{line} --time 1e9 --checkpoint saved")
                self.wait_for("saved", process)
                self.wait_until_blocked(process)
                process.send_signal(signal.SIGTERM)
                process.wait(timeout=30)
                before, err = self.finish(process, 128 + signal.SIGTERM)
                end = stop_time(err) + 1
                after = self.out(f"solve --resume saved --time {end}")
                self.assertEqual(before + without_header(after), self.out(f"{line} --time {end}"))

    def test_a_signal_that_also_ends_the_reader_still_saves(self):
        process = self.start(f"{RUN} --observe q --every 0.125 --time 1e9 --checkpoint saved")
        self.wait_for("saved", process)
        self.wait_until_blocked(process)
        process.send_signal(signal.SIGINT)
        process.stdout.close()
        self.assertIn("and saved", process.stderr.read())
        self.assertEqual(process.wait(timeout=30), 128 + signal.SIGINT)

    def test_a_second_signal_ends_a_run_that_cannot_stop(self):
        process = self.start(f"{HOT} --plugin {PLUGIN} --method stuck --dt 1 --time 1 "
                             "--checkpoint saved", env=ODD)
        self.assertEqual(process.stderr.readline(), "stuck\n")
        process.send_signal(signal.SIGINT)
        with self.assertRaises(subprocess.TimeoutExpired):
            process.wait(timeout=0.3)
        process.send_signal(signal.SIGINT)
        self.finish(process, -signal.SIGINT)

    def test_slow_work_is_stopped_and_saved(self):
        """Left alone, each of these would work for far longer than the wait below."""
        for number, line in enumerate([
            "--potential hertz --ends fixed --particles 4096 --data kick --members 64 "
            "--method sofroniou10 --dt 0.01",
            "--ends periodic --particles 16384 --data mode --members 16 --method sv2symp --dt 0.1 "
            "--observe lax --every 1",
        ]):
            with self.subTest(line):
                process = self.start(f"solve {line} --time 1e9 --threads 1 --checkpoint s{number}")
                self.wait_for(f"s{number}", process)
                time.sleep(0.1)
                process.send_signal(signal.SIGUSR1)
                _, err = process.communicate(timeout=20)
                self.assertEqual(process.returncode, 128 + signal.SIGUSR1, err)

    def test_a_long_sample_shows_progress_and_is_taken_again_after_a_signal(self):
        process, shown = self.first_progress(
            "solve --ends periodic --particles 16384 --data mode --method sv2symp --dt 0.5 "
            "--time 1 --observe lax:1 --every 1 --checkpoint saved")
        self.assertRegex(shown, r"working: [0-9.]+%")
        process.send_signal(signal.SIGINT)
        self.assertEqual(self.finish(process, 128 + signal.SIGINT)[0], "t,eigenvalue_1\n")
        self.assertEqual(column(self.out("solve --resume saved --observe energy"), "t"), [0, 1])


class Saves(CommandTest):
    def test_only_a_checkpoint_is_replaced(self):
        self.toda(f"{RUN} --time 1 --checkpoint first")
        self.toda(f"{RUN} --time 2 --checkpoint second")
        for name, text in [("thesis.tex", "years of work\n" * 9), ("empty", "")]:
            (self.folder / name).write_text(text)
            self.refuses(f"solve --resume first --checkpoint {name}", "only a checkpoint", 1)
            self.assertEqual((self.folder / name).read_text(), text)
        self.toda("solve --resume first --checkpoint second --time 3")
        self.assertEqual(self.out("solve --resume second"), self.out(f"{RUN} --time 3"))

    def test_a_failed_last_save_loses_no_result(self):
        # Asked for all threads, LLVM's OpenMP would need a file larger than this limit.
        for line in [f"{RUN} --time 3", f"{RUN} --time 3 --members 2 --mean --threads 1"]:
            out, err = self.toda(
                f"{line} --checkpoint saved", code=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64)))
            self.assertEqual(out, self.out(line))
            self.assertIn("not saved", err)


class Launchers(CommandTest):
    def test_unconnected_copies_are_refused(self):
        if "with MPI" in self.out("--version"):
            self.skipTest("this build would try to reach the launcher")
        line = f"{RUN} --time 1"
        for variables, code in [
            ("PMI_RANK=1 PMI_SIZE=2", 1), ("PMI_RANK=0 PMI_SIZE=2", 1), ("PMIX_RANK=3", 1),
            ("OMPI_COMM_WORLD_SIZE=2", 1), ("SLURM_PROCID=1 PMIX_RANK=1", 1),
            ("ALPS_APP_PE=1", 1),
            ("PMI_RANK=0 PMI_SIZE=1", 0), ("SLURM_PROCID=0 SLURM_NTASKS=8", 0),
            ("SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 TODA_ALONE=1", 0),
        ]:
            with self.subTest(variables):
                added = dict(item.split("=") for item in variables.split())
                out, err = self.toda(line, code=code, env={**os.environ, **added})
                self.assertEqual((out == "", "-Dmpi=enabled" in err), (code == 1,) * 2)
        farm = {**os.environ, "SLURM_PROCID": "1", "SLURM_STEP_NUM_TASKS": "2"}
        out, err = self.toda(line, env=farm)
        self.assertEqual(out, self.out(line))
        self.assertIn("whole job alone", err)
