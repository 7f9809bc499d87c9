"""HDF5 output and input, against the command's CSV and through h5py."""
import os
import random
import resource
import time
import unittest

from support import BETA, rows
from test_records import ODD_NAMES, RUN, SERIES, RecordTest

try:
    import h5py
    import numpy as np
except ImportError:
    h5py = None

HAS_HDF5 = os.environ["TODA_HDF5"] == "true"
STEP = f"solve {BETA} --method sb3a --dt 0.5 --time 1 --view qp"


if not HAS_HDF5:
    class Without(RecordTest):
        def test_it_is_refused(self):
            self.refuses(f"{RUN} --time 1 --output a.h5", "built without it", 1)
            self.assertEqual(self.names(), [])
            (self.folder / "a.h5").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(100))
            self.refuses(f"{STEP} --data a.h5", "built without it", 1)
            self.refuses("info a.h5", "built without it", 1)


@unittest.skipUnless(HAS_HDF5 and h5py, "built without HDF5, or h5py is not installed")
class WithHdf5(RecordTest):
    def load(self, name):
        with h5py.File(self.folder / name) as file:
            return {key: file[key][()] for key in file}

    def save(self, name, **datasets):
        with h5py.File(self.folder / name, "w") as file:
            file.update(datasets)

    def test_every_kind_of_table_has_the_numbers_of_its_csv(self):
        ring = RUN.replace("fixed", "periodic")
        for line in [RUN, f"{RUN} --members 2 --view qp", f"{RUN} --tangent-matrix", SERIES,
                     f"{SERIES} --members 2", f"{SERIES} --members 3 --mean --sites 2:4",
                     f"{RUN} --observe state --every 2", f"{RUN} --average q,energy --every 1",
                     f"{ring} --correlate p,r --every 1",
                     f"{ring} --power-spectrum p --every 0.125",
                     f"{SERIES} --scan seed=1,2"]:
            with self.subTest(line):
                table = rows(self.out(f"{line} --time 4"))
                self.out(f"{line} --time 4 --output a.HDF5")
                found, columns = self.load("a.HDF5"), {}
                for name, values in found.items():
                    stem = name.removesuffix("_error")
                    if values.ndim == 2:
                        columns.update({f"{stem}_{index}{name[len(stem):]}": column for
                                        index, column in zip(found[f"{stem}_index"], values.T)})
                    elif not name.endswith("_index"):
                        columns[name] = values
                self.assertEqual(set(columns), set(table[0]))
                for name, values in columns.items():
                    self.assertEqual(values.dtype.kind == "i",
                                     name in ("n", "member", "index", "row"))
                    np.testing.assert_array_equal(
                        values, np.array([row[name] for row in table]).astype(values.dtype))
        self.assertEqual(self.names(), ["a.HDF5"])

    def test_the_record_is_in_the_attributes(self):
        for name in ODD_NAMES[1::2]:
            self.out(f"{SERIES} --time 2", f"--output={name}.h5")
            with h5py.File(self.folder / f"{name}.h5") as file:
                self.assertEqual((file.attrs["seed"], file.attrs["output"]), ("0", f"{name}.h5"))
                self.assertIn(file.attrs["version"], self.out("--version"))
                self.assertIn(f"--kernel {file.attrs['kernel']}", file.attrs["command"])
            self.again(f"{name}.h5")

    def test_kills_leave_a_file_that_opens_and_ends_as_an_unbroken_one(self):
        line = f"{RUN} --observe energy,q,p --every 0.125 --time 3000 --output a.h5"
        self.out(line)
        path, whole = self.folder / "a.h5", self.load("a.h5")
        unbroken, moments, lengths = path.read_bytes(), random.Random(1), set()
        path.unlink()
        for kill in range(8):
            start = "solve --resume c --output a.h5" if kill else line
            process = self.start(f"{start} --checkpoint c --save-every 0")
            self.wait_for("c", process)
            self.wait_for("a.h5", process)
            time.sleep(moments.uniform(0, 0.1))
            process.kill()
            process.wait()
            part = self.load("a.h5")
            lengths.add(len(part["t"]))
            for name in ["t", "energy", "q", "p"]:
                np.testing.assert_array_equal(part[name], whole[name][:len(part["t"])])
        self.assertLess(min(lengths), len(whole["t"]))
        self.out("solve --resume c --output a.h5")
        self.assertTrue(path.read_bytes() == unbroken)
        self.assertEqual([name for name in self.names() if "a.h5" in name], ["a.h5"])

    def test_a_reader_keeps_its_rows_while_the_run_goes_on(self):
        process = self.start(f"{SERIES} --time 1e9 --output a.h5 --checkpoint c --save-every 0")
        self.wait_for("a.h5", process)
        self.refuses(f"{RUN} --time 1 --output a.h5", "another run", 1)
        with h5py.File(self.folder / "a.h5") as file, open(self.folder / "a.h5", "rb") as raw:
            times, seen = file["t"][()], set()
            while len(seen) < 4:
                self.assertIsNone(process.poll())
                part = self.load("a.h5")
                np.testing.assert_array_equal(part["t"], np.arange(len(part["q"])))
                seen.add(len(part["t"]))
            np.testing.assert_array_equal(file["t"][()], times)
            self.assertEqual(raw.read(4), b"\x89HDF")
            process.terminate()
            process.communicate()
            self.out(f"{RUN} --time 1 --output a.h5")

    def test_only_this_runs_file_is_continued(self):
        self.out(f"{SERIES} --time 2 --output a.h5 --checkpoint c")
        self.out(f"{SERIES} --time 2 --output other.h5 --seed 1")
        self.out(f"{SERIES} --time 1 --output short.h5")
        self.save("more.h5", **self.load("a.h5"), mine=[1])
        (self.folder / "text.h5").write_text("t\n")
        for name in ["other.h5", "short.h5", "more.h5", "text.h5"]:
            before = (self.folder / name).read_bytes()
            self.refuses(f"solve --resume c --time 4 --output {name}", "does not hold", 1)
            self.assertEqual((self.folder / name).read_bytes(), before)
        self.out("solve --resume c --time 9 --output a.h5")
        self.out("solve --resume c --time 4 --output a.h5")
        self.assertEqual(list(self.load("a.h5")["t"]), [0, 1, 2, 3, 4])
        self.again("a.h5")

    def test_a_failure_costs_no_old_file(self):
        self.out(f"{RUN} --time 1 --output a.h5")
        before = (self.folder / "a.h5").read_bytes()
        _, err = self.toda(f"{RUN} --time 2 --output a.h5", code=1, preexec_fn=lambda:
                           resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)))
        self.assertRegex(err, r"^toda: cannot write to a.h5: .*\n$")
        self.assertEqual((self.folder / "a.h5").read_bytes(), before)
        self.assertEqual(self.names(), ["a.h5"])
        os.mkfifo(self.folder / "pipe.h5")
        self.refuses(f"{RUN} --time 1 --output pipe.h5", "regular file", 1)

    def test_states_and_coefficients_are_read(self):
        n = np.arange(1, 13)
        q, p, mass = (n % 5) / 8, (n % 3) - 1, 1 + n % 2
        (self.folder / "a.csv").write_text(
            "q,p,mass\n" + "".join(f"{x},{y},{m}\n" for x, y, m in zip(q, p, mass)))
        expected = self.out(f"{STEP} --data a.csv")
        for flags, datasets in [
                ("", dict(q=q, p=p, time=3.0, title="mine", picture=np.eye(3))),
                ("", dict(site=n[::-1], X=q[::-1].astype(">f4"), velocity=p[::-1].astype("i1"))),
                ("", dict(q=q[None], p=p[:, None])),
                ("", dict(table=np.rec.fromarrays([p, ["a"] * 12, q], dtype=[
                    ("p", "i4"), ("word", "S2"), ("q", "f8")]))),
                ("--columns q,p", dict(state=[q, p])),
                ("--columns p,_,q", dict(state=np.column_stack([p, n, q])))]:
            self.save("a.dat", **datasets)
            self.assertEqual(self.toda(f"{STEP} --data a.dat {flags}"), (expected, ""))
        self.save("a.h5", q=q, p=p, mass=mass)
        expected = self.out(f"{STEP} --data a.csv --coefficients a.csv")
        for data in ["a.csv", "a.h5"]:
            self.assertEqual(self.out(f"{STEP} --data {data} --coefficients a.h5"), expected)
        self.out(f"{STEP} --data a.h5 --output b.csv")
        self.assertIn("--data a.h5", self.again("b.csv"))
        for name in ["c.h5", "c.csv"]:
            self.out(f"solve --data double --method sb3a --dt 0.5 --time 1 --output {name}")
        self.assertEqual(self.out("spectrum --data c.h5"), self.out("spectrum --data c.csv"))

    def test_a_scan_resumes_without_the_file_of_its_data(self):
        self.save("start.h5", q=np.arange(12) / 8, p=np.zeros(12))
        line = (f"solve {BETA} --data start.h5 --method sb3a --dt 0.125 --time 2e4 --threads 1 "
                "--scan total-energy=1,2,3,4 --output a.h5")
        self.out(line)
        unbroken = (self.folder / "a.h5").read_bytes()
        process = self.start(f"{line} --checkpoint c")
        self.wait_for("c", process)
        process.kill()
        process.wait()
        self.assertTrue((self.folder / "a.h5").read_bytes() == unbroken)
        for name in ["start.h5", "a.h5"]:
            (self.folder / name).unlink()
        self.out("solve --resume c --threads 1 --output a.h5")
        self.assertTrue((self.folder / "a.h5").read_bytes() == unbroken)

    def test_bad_tables_are_refused(self):
        q = np.zeros(12)
        for cause, datasets in [("p (11), q (12)", dict(q=q, p=q[1:])),
                                ("no array of numbers", {"group/q": q}),
                                ("--columns", dict(state=[q, q])),
                                ("a.h5", dict(q=q, p=q + np.nan))]:
            self.save("a.h5", **datasets)
            self.refuses(f"{STEP} --data a.h5", cause, 1)
        self.refuses(f"{STEP} --data a.h5 --columns q,p", "a single array", 1)
        self.refuses("info a.h5", "does not say", 1)
        self.save("a.h5", q=q, p=q, n=q[1:])
        self.assertIn("n is left out", self.toda(f"{STEP} --data a.h5")[1])
        with h5py.File(self.folder / "a.h5", "w") as file:
            for name in "qp":
                file.create_dataset(name, (10**12,), "f8", chunks=(8,))
        self.refuses(f"{STEP} --data a.h5", "past the limit", 1)
        (self.folder / "a.h5").write_bytes((self.folder / "a.h5").read_bytes()[:700])
        self.refuses(f"{STEP} --data a.h5", "truncated", 1)
