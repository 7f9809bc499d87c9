"""--scan: its table, its pictures, and its checkpoints."""
import math
import shutil
import signal
import time
import unittest

from support import BETA, HOT, CommandTest, column, npy_rows, rows, without_header

SWING = "solve --ends fixed --particles 1 --data mode --method taylor"  # q = cos(t sqrt(2 k))
BATHS = ("solve --potential beta --beta 1 --ends fixed --data rest --method obabo --dt 0.125 "
         "--baths 1:2:1,N:1:1")


class Scans(CommandTest):
    def separately(self, line, name, values):
        return "".join(f"{value},{row}\n" for value in values for row in
                       without_header(self.out(f"{line} --{name} {value}")).splitlines())

    def test_a_scan_is_its_separate_runs(self):
        for line, name, values in [
            (f"{BATHS} --time 50 --average heat,currents", "particles", [3, 9, 5]),
            (f"{HOT} --method sb3a --dt 0.1 --time 3 --observe lyapunov --every 1", "seed", [7, 2]),
            (f"{HOT} --method taylor --members 20 --mean", "time", [1, -2]),
            (f"{HOT} --method sb3a --time 2 --members 2 --view qp", "dt", [0.5, 0.25]),
            ("solve --data PureS --method ist --time 3 --sites -2:2", "kappa", [0.4, 1]),
        ]:
            with self.subTest(line):
                out = self.out(f"{line} --scan {name}={','.join(map(str, values))}")
                self.assertTrue(out.startswith(f"{name},"))
                self.assertEqual(without_header(out), self.separately(line, name, values))

    def test_a_grid_of_event_times(self):
        line = (f"{SWING} --potential k*r^2/2 --time 3 --until q_1=0.5 --scan k=0.5,2,0.001 "
                "--scan amplitude=1,2")
        out, err = self.toda(line)
        self.assertEqual(out.splitlines()[0], "k,amplitude,t")
        self.assert_close(column(out, "t")[:4], [math.acos(0.5 / size) / math.sqrt(2 * k)
                                                 for k in (0.5, 2) for size in (1, 2)], 1e-12)
        self.assertEqual([row["t"] for row in rows(out)][4:], ["nan"] * 2)
        self.assertIn("k=0.001, amplitude=2: the event did not come", err)
        self.toda(f"{line} --let k=9 --output times.npy")
        self.assertEqual(npy_rows(self.folder / "times.npy")[3], [2, 2, column(out, "t")[3]])

    def test_a_scanned_name_keeps_apart_from_a_column(self):
        out = self.out(f"{SWING} --potential harmonic --time 1 --scan energy=1,2 "
                       "--observe energy --times 1")
        self.assert_close(column(out, "energy"), column(out, "scan_energy"), 1e-13)

    def test_a_failed_case_spoils_no_other(self):
        line = ("solve --potential alpha --alpha 1 --ends fixed --particles 4 --data kick "
                "--method sb3a --dt 0.1 --time 30")
        out, err = self.toda(f"{line} --scan momentum=0.1,9,0.2", code=1)
        self.assertIn("momentum=9: ", err)
        self.assertEqual(without_header(out), self.separately(line, "momentum", [0.1, 0.2]))

    def test_a_scan_goes_on_across_a_kill_and_a_signal(self):
        for question in ["--average heat", "--members 3 --observe energy --every 1e4"]:
            with self.subTest(question):
                line = f"{BATHS} --time 5e4 {question} --scan particles=4,8,6"
                saved = self.folder / "saved"
                saved.unlink(missing_ok=True)
                process = self.start(f"{line} --threads 2 --checkpoint saved --save-every 0")
                self.wait_for("saved", process)
                process.kill()
                process.wait()
                before = saved.read_bytes()
                process = self.start("solve --resume saved --checkpoint saved --save-every 0 "
                                     "--threads 1")
                while saved.read_bytes() == before and process.poll() is None:
                    time.sleep(0.001)
                process.send_signal(signal.SIGTERM)
                out, err = self.finish(process, 128 + signal.SIGTERM)
                self.assertEqual((out, "--resume saved" in err), ("", True))
                self.refuses("solve --resume saved --time 5", "as it began")
                self.assertEqual(self.out("solve --resume saved"), self.out(line))

    def test_refusals(self):
        line = f"solve {BETA} --data kick --method sb3a --dt 0.1 --time 1"
        for extra, cause in [
            ("--scan beta=1,2", "--scan gives its values"), ("--scan k=1,2", "neither a flag"),
            ("--scan view=1", "cannot vary"), ("--scan threads=1,2", "cannot vary"),
            ("--scan momentum", "NAME=LIST"), ("--scan momentum=1,x", "'x'"),
            ("--scan at=1 --scan at=2", "twice"), ("--scan kappa=1,2", "no effect"),
            ("--scan at=1,1.5", "at=1.5: "),
            (" ".join(f"--scan {name}={','.join(['1'] * 50)}"
                      for name in ["at", "momentum", "masses"]), "limit"),
        ]:
            self.refuses(f"{line} {extra}", cause)
        self.refuses(f"{BATHS} --time 1 --scan particles=3,4 --observe q --every 1", "same columns")

    @unittest.skipUnless(shutil.which("gnuplot"), "needs gnuplot")
    def test_pictures(self):
        line = (f"{HOT} --method obabo --baths 1:2:1,N:1:1 --dt 0.25 --time 8 "
                "--scan springs=1,2 --scan masses=1,3 --plot scan.svg")
        for extra, texts in [
            ("", ["springs = 2, masses = 3"]),
            ("--until q_1=0 --members 2", ["the time of the event", "masses = 3"]),
            ("--average heat,p,energy", ["bath 2, masses = 3", "springs = 2, masses = 3"]),
            ("--observe energy,heat --every 1 --members 2", ["energy at the end", "heat_12"]),
            ("--power-spectrum p --every 0.5", ["omega", "springs = 2, masses = 3"]),
        ]:
            with self.subTest(extra):
                self.toda(f"{line} {extra}")
                for text in texts:
                    self.assertIn(text, (self.folder / "scan.svg").read_text())
