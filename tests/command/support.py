"""Runs the real binary, which TODA names, in a folder of the test's own."""
import array
import ast
import csv
import fcntl
import io
import os
import pty
import shlex
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path

TODA = os.environ["TODA"]
PLUGIN = os.environ["TODA_PLUGIN"]
HOSTILE_METHOD = '="a,b"_`>hit`<&'
SOURCE = Path(__file__).resolve().parents[2]
BETA = "--potential beta --beta 1 --ends fixed --particles 12"
HOT = f"solve {BETA} --data thermal --temperature 1"

# Idle threads would otherwise spin in each of these many short processes.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_WAIT_POLICY="passive")

# The environment in which the plugin also offers its odd methods.
ODD = {**os.environ, "TODA_TEST_ODD_METHODS": "1"}

needs_lapack = unittest.skipUnless(os.environ["TODA_LAPACK"] == "true", "built without LAPACK")
needs_mpfr = unittest.skipUnless(os.environ["TODA_MPFR"] == "true", "built without MPFR")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def powers(text):
    """The fitted power of t for each method, from the table of `bench --figure growth`."""
    table = text.split("\n\n")[1].splitlines()[2:]
    return {row.split()[0]: row.split()[-2] for row in table}


def column(text, name):
    return [float(row[name]) for row in rows(text)]


def without_header(text):
    return text.split("\n", 1)[1]


def stop_time(messages):
    return float(messages.split("stopped at t = ")[1].split()[0])


def npy_rows(path):
    """A two-dimensional array of doubles, in version 1 of NumPy's format."""
    data = path.read_bytes()
    start = 10 + struct.unpack_from("<H", data, 8)[0]
    header = ast.literal_eval(data[10:start].decode())
    count, width = header["shape"]
    assert header["descr"] == "<f8" and len(data) == start + 8 * count * width, header
    return [list(row) for row in struct.iter_unpack(f"<{width}d", data[start:])]


def cells(text):
    """The errors of a benchmark's CSV, by all the other columns."""
    return {tuple(row.values())[:6]: float(row["error"]) for row in rows(text)}


class CommandTest(unittest.TestCase):
    patience = 120  # seconds after which a command counts as hung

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
        out, err = process.communicate(timeout=self.patience)
        self.assertEqual(process.returncode, code, err)
        return out, err

    def toda(self, line, *words, code=0, **settings):
        """Returns stdout and stderr."""
        return self.finish(self.start(line, *words, **settings), code)

    def out(self, line, *words, **settings):
        return self.toda(line, *words, **settings)[0]

    def piped(self, line, text, **settings):
        """Returns stdout, given `text` on stdin."""
        process = self.start(line, stdin=subprocess.PIPE, **settings)
        out, err = process.communicate(text, timeout=self.patience)
        self.assertEqual(process.returncode, 0, err)
        return out

    def refuses(self, line, cause, code=2):
        with self.subTest(line):
            out, err = self.toda(line, code=code)
            self.assertIn(cause, err)
            self.assertEqual(out, "")

    def wait_for(self, pattern, process):
        deadline = time.monotonic() + self.patience
        while not any(self.folder.glob(pattern)):
            self.assertIsNone(process.poll(), "it ended too early")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def first_progress(self, line):
        """Starts a command with a terminal as its stderr. Returns it, and what it shows first."""
        try:
            ours, theirs = pty.openpty()
        except OSError:
            self.skipTest("no pseudo-terminals, as in a chroot without /dev/pts")
        self.addCleanup(os.close, ours)
        process = self.start(line, stderr=theirs)
        os.close(theirs)
        return process, os.read(ours, 200).decode()

    def wait_until_blocked(self, process):
        """Waits until the process has filled the pipe of its stdout, which nobody reads."""
        waiting, before = array.array("i", [0]), -1
        while waiting[0] == 0 or waiting[0] != before:
            self.assertIsNone(process.poll(), "it ended too early")
            before = waiting[0]
            time.sleep(0.1)
            fcntl.ioctl(process.stdout, termios.FIONREAD, waiting)

    def assert_close(self, values, expected, tolerance):
        self.assertEqual(len(values), len(expected))
        self.assertGreater(len(values), 0)
        for value, truth in zip(values, expected):
            self.assertAlmostEqual(value, truth, delta=tolerance)
