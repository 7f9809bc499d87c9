"""No run destroys or splices a result that it did not write."""
import os
import re
import resource
import signal
import struct
import sys
import zlib

from support import BETA, HOT, PLUGIN, CommandTest, column, npy_rows

MODE = f"solve {BETA} --data mode --method sb3a --dt 0.1"
SERIES = f"{MODE} --observe energy --every 1"
DIRAC = "solve --data dirac --time 100 --method rk4 --dt 2"
NAMES = ["rows.csv", "rows.npy"]


def small_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))


class Files(CommandTest):

    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def changes_nothing(self, line, cause, code, **settings):
        before = self.contents()
        with self.subTest(line):
            self.assertIn(cause, self.toda(line, code=code, **settings)[1])
            self.assertEqual(self.contents(), before)


class Resuming(Files):
    def test_another_runs_rows_are_refused(self):
        for name in NAMES:
            for members in ["", "--members 2"]:
                self.toda(f"{SERIES} {members} --time 2 --checkpoint saved --output a-{name}")
                self.toda(f"{SERIES} {members} --amplitude 2 --time 9 --output b-{name}")
                self.changes_nothing(f"solve --resume saved --time 4 --output b-{name}",
                                     "a new name", 1)
                (self.folder / "saved").unlink()

    def test_another_runs_checkpoint_is_refused_but_not_its_own(self):
        runs = [MODE, f"{SERIES} --members 2", f"{SERIES} --scan masses=1,2",
                f"solve {BETA} --data mode"]
        for i, run in enumerate(runs):
            self.toda(f"{run} --time 2 --checkpoint a{i}")
            self.toda(f"{run} --amplitude 2 --time 2 --checkpoint b{i}")
            self.changes_nothing(f"solve --resume a{i} --checkpoint b{i}", "holds another run", 1)
            for source, target in ["ac", "ac", "ca"]:
                self.toda(f"solve --resume {source}{i} --checkpoint {target}{i}")

    def test_a_new_file_is_not_continued_twice(self):
        for name in NAMES:
            self.toda(f"{SERIES} --time 2 --checkpoint {name}.saved --output {name}")
            line = f"solve --resume {name}.saved --time 9 --output new-{name}"
            self.toda(line)
            self.changes_nothing(line, "a new name", 1)

    def test_an_array_is_not_continued_with_other_columns(self):
        self.toda(f"{SERIES} --time 2 --checkpoint saved --output a.npy")
        self.changes_nothing("solve --resume saved --time 4 --observe momentum --output a.npy",
                             "a new name", 1)

    def test_a_moved_file_is_continued_again_and_again(self):
        for name in NAMES:
            self.toda(f"{SERIES} --time 2 --checkpoint {name}.saved --output first-{name}")
            (self.folder / f"first-{name}").rename(self.folder / name)
            for end in [4, 7]:
                self.toda(f"solve --resume {name}.saved --checkpoint {name}.saved --time {end} "
                          f"--output {name}")
            self.toda(f"{SERIES} --time 7 --output whole-{name}")
            self.assertEqual(self.contents()[name], self.contents()[f"whole-{name}"])

    def forget_checksum(self, name):
        """Makes the note that of release 1.1, by renaming the setting that it lacked."""
        data = (self.folder / name).read_bytes()
        self.assertEqual(data[-8:], struct.pack("<Q", zlib.crc32(data[:-8])))
        data = data[:-8].replace(b"output-", b"unknown")
        (self.folder / name).write_bytes(data + struct.pack("<Q", zlib.crc32(data)))

    def test_without_a_checksum_the_last_row_must_fit_the_state(self):
        for name in NAMES:
            for line in [SERIES, f"{SERIES} --members 2"]:
                self.toda(f"{line} --time 2 --checkpoint saved --output {name}")
                self.forget_checksum("saved")
                self.toda(f"{line} --amplitude 1.01 --time 9 --output b-{name}")
                self.changes_nothing(f"solve --resume saved --time 4 --output b-{name}",
                                     "a new name", 1)
                for end in [4, 6]:
                    self.toda(f"solve --resume saved --checkpoint saved --time {end} "
                              f"--output {name}")
                self.toda(f"{line} --time 6 --output b-{name}")
                self.assertEqual(self.contents()[name], self.contents()[f"b-{name}"])
                (self.folder / "saved").unlink()

    def test_a_run_killed_before_its_first_sample_still_replaces_its_old_file(self):
        for name in NAMES:
            (self.folder / name).write_text("old")
            self.toda(f"{SERIES} --amplitude 2 --time 9 --output b-{name}")
            process = self.start(f"{MODE} --observe energy --every 1e9 --time 1e9 "
                                 f"--checkpoint {name}.saved --output {name}")
            self.wait_for(f"{name}.saved", process)
            process.kill()
            process.wait()
            self.assertEqual((self.folder / name).read_text(), "old")
            line = f"solve --resume {name}.saved --time 1e5 --output"
            self.refuses(f"{line} b-{name}", "a new name", 1)
            self.toda(f"{line} {name}")
        self.assertEqual([row[0] for row in npy_rows(self.folder / "rows.npy")], [0, 1e5])
        self.assertEqual(column((self.folder / "rows.csv").read_text(), "t"), [0, 1e5])

    def test_tangent_vectors_start_after_a_warm_up(self):
        """The derivative of an oscillator's flow is a rotation by the time since the start."""
        line = "solve --potential harmonic --stiffness 0.5 --ends fixed --particles 1 --data kick"
        self.toda(f"{line} --method sb3a --dt 0.01 --time 5 --checkpoint saved")
        matrix = self.out("solve --resume saved --time 6 --tangent-matrix")
        self.assert_close(column(matrix, "q_1"), [0.5403023059, -0.8414709848], 1e-8)
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 5 --members 3 --checkpoint members")
        for name, count in [("saved", 1), ("members", 3)]:
            line = f"solve --resume {name} --observe lyapunov --every 1"
            whole = self.out(f"{line} --time 9")
            self.assertEqual(len(column(whole, "lyapunov")), 4 * count)
            self.toda(f"{line} --time 7 --checkpoint {name}.next")
            self.assertEqual(self.out(f"solve --resume {name}.next --time 9").splitlines()[-1],
                             whole.splitlines()[-1])


class Locks(Files):
    def test_a_second_run_is_refused_until_the_first_is_killed(self):
        self.toda(f"{SERIES} --time 2 --checkpoint saved --output rows.csv")
        os.link(self.folder / "rows.csv", self.folder / "hard.csv")
        line = "solve --resume saved --checkpoint saved --output rows.csv --every 1e9"
        process = self.start(f"{line} --time 1e9 --plot p.png")
        self.wait_for("p.png.toda-lock", process)
        (self.folder / "soft").symlink_to("saved")
        for other in [line, f"{MODE} --time 1 --output ./rows.csv", f"{MODE} --time 1 --plot p.png",
                      f"{MODE} --time 1 --output hard.csv",
                      "solve --resume soft --checkpoint soft"]:
            self.refuses(other, "another run", 1)
        process.kill()
        process.wait()
        self.toda(f"{line} --time 1e5")

    def test_a_final_table_is_reserved_and_a_signal_leaves_no_litter(self):
        process = self.start(f"{MODE} --time 1e9 --output state.csv")
        self.wait_for("state.csv.toda-lock", process)
        self.refuses(f"{MODE} --time 1 --output state.csv", "another run", 1)
        process.terminate()
        self.finish(process, -signal.SIGTERM)
        self.assertEqual(self.contents(), {})

    def test_a_file_system_without_locks_works(self):
        env = {**os.environ, "LD_PRELOAD": os.environ["TODA_NO_LOCKS"],
               "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
        self.toda(f"{SERIES} --time 2 --checkpoint saved --output rows.csv", env=env)
        self.toda("solve --resume saved --checkpoint saved --output rows.csv --time 4", env=env)
        self.assertEqual(set(self.contents()), {"saved", "rows.csv", "rows.csv.json"})
        self.assertEqual((self.folder / "rows.csv").read_text(), self.out(f"{SERIES} --time 4"))


class Replacing(Files):
    def test_a_full_disk_leaves_the_old_table(self):
        wide = "solve --ends periodic --particles 99 --data thermal --temperature 1 --time 1"
        for name in NAMES:
            (self.folder / name).write_text("old")
            for rest in ["--method sb3a --dt 0.1", "--method extended",
                         "--method sb3a --dt 0.1 --average p",
                         "--method sb3a --dt 0.1 --observe p --every 1"]:
                self.changes_nothing(f"{wide} {rest} --output {name}", name, 1,
                                     preexec_fn=small_files)
        self.changes_nothing(f"{wide} --method extended --output new.csv", "new.csv", 1,
                             preexec_fn=small_files)

    def test_a_run_that_fails_at_once_leaves_the_old_table(self):
        for name in NAMES:
            (self.folder / name).write_text("old")
            for rest in ["--observe energy --every 50", ""]:
                self.changes_nothing(f"{DIRAC} {rest} --output {name}", "t = ", 1)
                self.changes_nothing(f"{MODE} --amplitude 1e3 --time 99 {rest} --members 2 "
                                     f"--output {name}", "member 1", 1)

    def test_links_modes_and_long_names_survive(self):
        name = "x" * 251 + ".csv"
        (self.folder / name).write_text("old")
        (self.folder / name).chmod(0o640)
        (self.folder / "link").symlink_to(name)
        self.toda(f"{MODE} --time 1 --output link")
        self.assertEqual(self.contents(),
                         dict.fromkeys([name, "link"], self.out(f"{MODE} --time 1").encode()))
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertEqual((self.folder / name).stat().st_mode & 0o777, 0o640)

    def test_a_descriptor_is_written_in_place(self):
        with open(self.folder / "log", "a") as log:
            print("before", file=log, flush=True)
            self.toda(f"{MODE} --time 1 --output /dev/stdout", stdout=log)
        self.assertEqual((self.folder / "log").read_text(),
                         "before\n" + self.out(f"{MODE} --time 1"))

    def test_one_file_has_one_use(self):
        run = f"solve {BETA} --method sb3a --dt 0.1 --time 1"
        (self.folder / "in.csv").write_text("n,q,p,mass\n3,0,1,1\n")
        (self.folder / "sub").mkdir()
        (self.folder / "soft.png").symlink_to("in.csv")
        (self.folder / "dangling").symlink_to("sub/../e")
        os.link(self.folder / "in.csv", self.folder / "hard")
        for line in [f"{run} --data in.csv --observe energy --every 1 --output ./in.csv",
                     f"{run} --data in.csv --members 2 --output hard",
                     f"{run} --data in.csv --plot soft.png",
                     f"{run} --data kick --coefficients in.csv --output sub/../in.csv",
                     f"{run} --data kick --checkpoint e --output ./e",
                     f"{run} --data kick --checkpoint e --output dangling",
                     f"{run} --data kick --checkpoint q.png --plot {self.folder}/q.png",
                     f"{run} --data kick --plugin {PLUGIN},hard --output in.csv",
                     f"solve {BETA} --data kick --method extended --time 1 --output q.png "
                     "--plot ./q.png",
                     f"bench {BETA} --data kick,in.csv --time 1 --plot soft.png",
                     "spectrum --data in.csv --plot soft.png"]:
            self.changes_nothing(line, "the same file", 2)
        with open(self.folder / "in.csv") as table:
            self.changes_nothing(f"{run} --data - --average p --output hard", "the same file", 2,
                                 stdin=table)
        state = self.out(f"{run} --data in.csv")
        self.toda(f"{run} --data in.csv --output ./in.csv")
        self.assertEqual((self.folder / "in.csv").read_text(), state)

    def test_a_pictures_folder_is_checked_first(self):
        for line in [f"{MODE} --time 1e12", "solve --data quad --method extended --time 1e5",
                     "bench --time 1e5", "spectrum --data quad", "reproduce"]:
            self.refuses(f"{line} --plot no/where.svg", "no/where.svg", 1)

    def test_closed_streams_are_not_taken_by_files(self):
        line = f"{MODE} --observe energy --every 1 --time 9 --until q_1=0"
        expected, message = self.toda(line)
        self.assertIn("the event", message)
        for closed in [[0], [1], [2], [0, 1, 2]]:
            self.toda(f"{line} --output rows.csv",
                      preexec_fn=lambda streams=closed: [os.close(each) for each in streams])
            self.assertEqual((self.folder / "rows.csv").read_text(), expected)
        self.assertIn("standard output", self.toda(f"{line} --checkpoint saved", code=1,
                                                   preexec_fn=lambda: os.close(1))[1])
        self.assertIn("standard input", self.toda(line.replace("mode", "-"), code=1,
                                                  preexec_fn=lambda: os.close(0))[1])


class Views(Files):
    def energy(self, chain, name):
        line = f"solve {chain} --data {name} --method dopri87 --time 0 --observe energy --every 1"
        return column(self.out(line), "energy")[0]

    def test_a_state_reads_back_or_is_warned_of_and_the_remedy_works(self):
        ring = "--ends periodic --particles 8"
        hot = "--data thermal --temperature 1 --pressure 0.5"
        for chain, data, sound in [
            ("--potential rotor --ends free --particles 4", "--data kick --momentum 500",
             ["qp", "strain"]),
            (ring, hot, ["ab", "deviation", "strain"]),
            (ring, "--data kick", ["ab", "deviation", "qp", "strain"]),
            ("--ends fixed --particles 8", hot, ["ab", "deviation", "strain"]),
            ("--potential harmonic --onsite 1,1 --ends free --particles 4", "--data kick", ["qp"]),
            (f"{ring} --onsite 1,1", "--data stretched.csv", []),
        ]:
            (self.folder / "stretched.csv").write_text("n,r,p\n1,0.5,1\n4,0.25,0\n")
            line = f"solve {chain} {data} --time 7"
            truth = column(self.out(f"{line} --method dopri87 --observe energy --every 7"),
                           "energy")[-1]
            for view in ["ab", "deviation", "qp", "strain"]:
                for method in ["dopri87", "extended"][:1 if "rotor" in chain else 2]:
                    with self.subTest(line, view=view, method=method):
                        run = f"{line} --method {method} --output state.csv"
                        _, err = self.toda(f"{run} --view {view}")
                        self.assertEqual("warning" not in err, view in sound, err)
                        if view not in sound:
                            remedy = (re.search(r"--view \w+", err)[0] if sound
                                      else "--view qp --sites 0:9")
                            self.assertNotIn("warning", self.toda(f"{run} {remedy}")[1])
                        self.assertAlmostEqual(self.energy(chain, "state.csv") / truth, 1, 6)

    def test_a_series_and_an_ensemble_warn_once(self):
        line = ("solve --potential rotor --ends free --particles 4 --data kick --momentum 5 "
                "--spread 0,0.1 --method sb3a --dt 0.1 --time 1000")
        for rest in ["--members 5", "--observe state --every 100",
                     "--members 5 --observe state --every 100 --output rows.npy"]:
            self.assertEqual(self.toda(f"{line} {rest}")[1].count("--view strain"), 1)
            self.assertNotIn("--view", self.toda(f"{line} {rest} --view strain")[1])

    def test_csv_under_another_formats_name_is_warned_of(self):
        for name, words in [("a.mat", "MATLAB"), ("a.NPZ", "zip"), ("a.csv.gz", "gzip")]:
            self.assertEqual(self.toda(f"{MODE} --time 1 --output {name}")[1].count(words), 1)
        for name in ["a.txt", "a.npy", "a"]:
            self.assertEqual(self.toda(f"{MODE} --time 1 --output {name}")[1], "")

    def test_too_many_sites_are_refused_without_their_memory(self):
        process = self.start(f"{MODE} --time 1 --average q --sites 1:100000000")
        _, status, usage = os.wait4(process.pid, 0)
        self.assertEqual(os.waitstatus_to_exitcode(status), 1)
        self.assertLess(usage.ru_maxrss, 400_000 * (1024 if sys.platform == "darwin" else 1))
