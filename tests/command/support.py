"""Runs the real binary, which TODA names, in a folder of the test's own."""
import csv
import io
import os
import shlex
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

TODA = os.environ["TODA"]
PLUGIN = os.environ["TODA_PLUGIN"]
HOSTILE_METHOD = '="a,b"_`>hit`<&'
SOURCE = Path(__file__).resolve().parents[2]
BETA = "--potential beta --beta 1 --ends fixed --particles 12"
HOT = f"solve {BETA} --data thermal --temperature 1"
PATIENCE = 120

# Idle threads would otherwise spin in each of these many short processes.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_WAIT_POLICY="passive")

needs_lapack = unittest.skipUnless(os.environ["TODA_LAPACK"] == "true", "built without LAPACK")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def column(text, name):
    return [float(row[name]) for row in rows(text)]


def cells(text):
    """The errors of a benchmark's CSV, by all the other columns."""
    return {tuple(row.values())[:6]: float(row["error"]) for row in rows(text)}


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def start(self, line, *words, launcher=(), **settings):
        settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings}
        process = subprocess.Popen([*launcher, TODA, *shlex.split(line), *words], cwd=self.folder,
                                   text=True, errors="replace", **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.terminate)
        return process

    def finish(self, process, code):
        out, err = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, code, err)
        return out, err

    def toda(self, line, *words, code=0, **settings):
        """Returns stdout and stderr."""
        return self.finish(self.start(line, *words, **settings), code)

    def out(self, line, *words, **settings):
        return self.toda(line, *words, **settings)[0]

    def refuses(self, line, cause, code=2):
        with self.subTest(line):
            out, err = self.toda(line, code=code)
            self.assertIn(cause, err)
            self.assertEqual(out, "")

    def wait_for(self, pattern, process):
        deadline = time.monotonic() + PATIENCE
        while not any(self.folder.glob(pattern)):
            self.assertIsNone(process.poll(), "it ended too early")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def assert_close(self, values, expected, tolerance):
        self.assertEqual(len(values), len(expected))
        self.assertGreater(len(values), 0)
        for value, truth in zip(values, expected):
            self.assertAlmostEqual(value, truth, delta=tolerance)
