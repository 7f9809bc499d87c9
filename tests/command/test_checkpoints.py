import lzma
import re
import resource
import signal
import time

from support import (HOT, PLUGIN, SOURCE, CommandTest, column, npy_rows, stop_time,
                     without_header)

HEAT = ("solve --potential beta --beta 1,2 --onsite 1,1 --ends periodic --particles 8 "
        "--data thermal --temperature 1 --generator philox --method obabo --baths 1:2:1,5:1:1 "
        "--dt 0.125 --seed 4 --streams independent")


def is_in_later_cohort(path):
    """Whether the number after the output's mark in the note, the first member, is not 0."""
    note = rb"toda solve 3\0([^\0]+\0)+\0\0.{8}-1 [^\0]+\0{10}[1-9]"
    return path.exists() and re.search(note, path.read_bytes(), re.DOTALL)


class Checkpoints(CommandTest):
    def test_a_resumed_run_has_the_same_bits(self):
        for line, again in [
            ("solve --data quad --method ab4 --dt 0.01 --view deviation", ""),
            (f"{HOT} --method baoab --dt 0.1 --baths 1:2:1 --seed 3", ""),
            (f"{HOT} --method sb3a --dt 0.1 --compensated --members 9", "--threads 1"),
            (f"{HOT} --method sb3a --dt 0.1 --drive 0:0.1:2 --damping 0.1 --cosine 1", ""),
            (f"{HOT} --method sb3a --dt 0.1 --tangent-matrix", ""),
            (f"{HEAT} --exchange 1 --average heat,temperature,site-energies --from 1", ""),
            (f"{HEAT} --correlate p,current --every 0.5 --max-lag 1 --members 3", ""),
            (f"{HEAT} --observe entropy --every 1 --members 3 --mean", ""),
            (f"{HOT} --method weighted --parameters 0.7 --dt 0.1 --plugin {PLUGIN}",
             f"--plugin {PLUGIN}"),
            (f"{HOT} --method heun --dt 0.1 --plugin {PLUGIN}", f"--plugin {PLUGIN}"),
        ]:
            with self.subTest(line):
                (self.folder / "saved").unlink(missing_ok=True)
                self.toda(f"{line} --time 2 --checkpoint saved")
                self.assertEqual(self.out(f"solve --resume saved --time 5 {again}"),
                                 self.out(f"{line} --time 5"))
        self.refuses("solve --resume saved", "--plugin", 1)

    def test_rows_join_up_across_a_signal(self):
        for number, line in [
            (signal.SIGINT, f"{HOT} --method sb3a --dt 0.1 --observe lyapunov"),
            (signal.SIGTERM, f"{HOT} --method taylor --observe modes:1"),
            (signal.SIGTERM, f"{HOT} --method sb3a --dt 0.1 --observe exponents:2 --members 3"),
            (signal.SIGUSR1, f"{HOT} --method taylor --observe q --members 3"),
        ]:
            with self.subTest(line):
                (self.folder / "saved").unlink(missing_ok=True)
                process = self.start(f"{line} --every 64 --time 1e9 --checkpoint saved")
                self.wait_for("saved", process)
                process.send_signal(number)
                before, err = self.finish(process, 128 + number)
                self.assertIn("--resume saved", err)
                end = stop_time(err) + 200
                after = self.out(f"solve --resume saved --time {end}")
                self.assertGreater(len(column(after, "t")), 2)
                self.assertEqual(before + without_header(after),
                                 self.out(f"{line} --every 64 --time {end}"))

    def test_a_file_of_rows_is_whole_after_a_kill(self):
        line = f"{HEAT} --observe energy,heat --every 16 --members 2"
        for name in ["rows.csv", "rows.npy"]:
            with self.subTest(name):
                path = self.folder / name
                self.toda(f"{line} --time 32 --checkpoint {name}.saved --output {name}")
                size = path.stat().st_size
                process = self.start(f"solve --resume {name}.saved --time 1e9 --output {name}")
                while path.stat().st_size <= size:
                    self.wait_for(name, process)
                    self.assertIsNone(process.poll())
                process.kill()
                process.wait()
                self.toda(f"solve --resume {name}.saved --time 64 --output {name}")
                self.toda(f"{line} --time 64 --output whole-{name}")
                self.assertEqual(path.read_bytes(), (self.folder / f"whole-{name}").read_bytes())
        self.assertEqual(len(npy_rows(path)), 10)
        (self.folder / "other.csv").write_text("t,x\n" + "1,2\n" * 999)
        self.refuses("solve --resume rows.csv.saved --output other.csv", "a new name", 1)
        self.refuses("solve --resume rows.csv.saved --observe none --output rows.csv", "lost", 1)

    def stop_in_a_later_cohort(self, question):
        """Lengthens the run until a signal comes in time. Returns its command line."""
        for end in [250 * 4**k for k in range(5)]:
            (self.folder / "saved").unlink(missing_ok=True)
            line = f"{HEAT} --time {end} --members 400 --threads 1 {question}"
            process = self.start(f"{line} --checkpoint saved --save-every 0")
            while process.poll() is None and not is_in_later_cohort(self.folder / "saved"):
                time.sleep(0.001)
            process.send_signal(signal.SIGTERM)
            out, err = process.communicate()
            if re.search(r"members [1-9]\d* to \d+ of 400", err):
                self.assertEqual((process.returncode, out), (128 + signal.SIGTERM, ""))
                return line
        self.fail(err)

    def test_cohorts_go_on_across_signals(self):
        for question in ["--mean --observe energy --every 125", "--average temperature"]:
            with self.subTest(question):
                line = self.stop_in_a_later_cohort(question)
                self.refuses("solve --resume saved --time 1e6", "only their sums")
                self.refuses("solve --resume saved --observe q", "one cohort")
                self.assertEqual(self.out("solve --resume saved --threads 2"), self.out(line))

    def test_a_resumed_run_can_ask_a_new_question(self):
        self.toda(f"{HEAT} --time 2 --observe energy --every 1 --checkpoint saved")
        averages = self.out("solve --resume saved --time 9 --average q --from 3 --checkpoint saved")
        self.assertEqual(averages, self.out(f"{HEAT} --time 9 --average q --from 3"))
        self.assertEqual(self.out("solve --resume saved --average q --from 3"), averages)
        self.refuses("solve --resume saved --from 4", "--from cannot change")
        self.assertEqual(self.out("solve --resume saved --observe none"),
                         self.out(f"{HEAT} --time 9"))

    def test_a_checkpoint_of_release_1_0_can_be_saved_again(self):
        old = SOURCE / "tests/released/1.0/stored/members.ckpt"
        self.toda("solve --time 3 --checkpoint saved --observe none --resume", old)
        self.assertEqual(self.out("solve --resume saved --time 4"),
                         self.out("solve --time 4 --observe none --resume", old))

    def test_cohorts_that_release_1_1_began_average_their_actions(self):
        """That release was stopped in the second of three cohorts."""
        stored = (SOURCE / "tests/command/actions-1.1.ckpt.xz").read_bytes()
        (self.folder / "old").write_bytes(lzma.decompress(stored))
        whole = self.out("solve --ends periodic --particles 8 --data kick --spread .1,.1 "
                         "--method sb3a --dt 0.125 --time 500 --members 130 "
                         "--average actions:2,lax:2,p --every 25")
        resumed = self.out("solve --resume old")
        self.assertEqual(column(resumed, "index"), column(whole, "index"))
        self.assert_close(column(resumed, "mean"), column(whole, "mean"), 1e-9)

    def test_a_kill_leaves_a_whole_checkpoint(self):
        line = f"{HOT} --method sb3a --dt 0.125"
        process = self.start(f"{line} --time 1e9 --checkpoint saved --save-every 0")
        self.wait_for("saved", process)
        process.kill()
        process.wait()
        resumed = self.start("solve --resume saved --observe energy --every 0.125")
        resumed.stdout.readline()
        end = float(resumed.stdout.readline().split(",")[0]) + 10
        resumed.kill()
        self.assertEqual(self.out(f"solve --resume saved --time {end}"),
                         self.out(f"{line} --time {end}"))

    def test_a_full_disk_leaves_the_last_checkpoint(self):
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved")
        before = (self.folder / "saved").read_bytes()
        _, err = self.toda("solve --resume saved --checkpoint saved --time 2", code=1,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64)))
        self.assertIn("saved", err)
        self.assertEqual((self.folder / "saved").read_bytes(), before)

    def test_refusals(self):
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved")
        for extra in ["--data quad", "--method rk4", "--seed 1", "--members 2", "--beta 2"]:
            self.refuses(f"solve --resume saved {extra}", "--resume brings")
        self.refuses(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved", "already", 1)
        whole = (self.folder / "saved").read_bytes()
        (self.folder / "short").write_bytes(whole[:-9])
        (self.folder / "bent").write_bytes(whole[:-30] + bytes([whole[-30] ^ 1]) + whole[-29:])
        self.refuses("solve --resume short", "truncated", 1)
        self.refuses("solve --resume bent", "corrupt", 1)
        self.refuses("solve --resume absent", "absent", 1)
        self.refuses(f"{HOT} --method sb3a --dt 0.1 --time 1e9 --checkpoint no/way", "no/way", 1)
