"""Holds the command and the Python package to what each release printed.

    released.py commands|python           checks every release's folder
    released.py commands|python FOLDER    records that folder's outputs, at its release

TODA names the command; PYTHONPATH and TODA_LIBRARY name the package. A folder has `commands.txt`,
`calls.py`, their recorded outputs, and in `stored/` the files that the release wrote.

A line of `commands.txt` is the arguments of one command, or of several joined by `&&`. One may end
in `< FILE`, and `show FILE` stands for the contents of a file. These marks may come first:

    lapack: mpfr: hdf5: gnuplot:   it needs that
    plugin:                        it loads TODA_PLUGIN, which is built against 1.1's headers
    means:                         the last column is a short run's error bar, which may improve
"""
import ast
import json
import math
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

NUMBER = re.compile(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?")
# Kernels round differently, and the runs are too short for chaos to magnify that past these.
RELATIVE, ABSOLUTE = 1e-9, 1e-11
# The benchmark's errors are differences of close numbers.
RELATIVE_IN_SCORES = 1e-5
MARKS = re.compile(r"(?:\w+: )*")


def agrees(old, new, relative):
    if NUMBER.sub("#", old) != NUMBER.sub("#", new):
        return False
    return all(math.isclose(float(a), float(b), rel_tol=relative, abs_tol=ABSOLUTE)
               for a, b in zip(NUMBER.findall(old), NUMBER.findall(new)))


def contents(path):
    if not path.exists():
        return [f"no {path.name}"]
    data = path.read_bytes()
    if path.suffix == ".npy":
        start = 10 + int.from_bytes(data[8:10], "little")
        header = ast.literal_eval(data[10:start].decode())
        return [repr(sorted(header.items())),
                " ".join(repr(number) for number, in struct.iter_unpack("<d", data[start:]))]
    if path.suffix in (".png", ".svg"):
        return ["PNG" if data.startswith(b"\x89PNG") else "SVG" if b"</svg>" in data else "broken"]
    return data.decode().splitlines()


def run(commands, folder):
    lines, messages = [], ""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder / "stored", scratch, dirs_exist_ok=True)
        for words in commands:
            if words[1] == "show":
                lines += contents(Path(scratch, words[2]))
                continue
            given = ""
            if words[-2] == "<":
                words, given = words[:-2], Path(scratch, words[-1]).read_text()
            done = subprocess.run(words, cwd=scratch, input=given, capture_output=True, text=True,
                                  timeout=500)
            lines += [f"exit {done.returncode}", *done.stdout.splitlines()]
            messages += done.stderr
    return lines, messages


def marks(name):
    return re.findall(r"\w+", MARKS.match(name)[0])


def cases(kind, folder):
    """Yields each case's name, and the words of its commands."""
    if kind == "python":
        yield "calls.py", [[sys.executable, "-B", str(folder / "calls.py")]]
        return
    for line in (folder / "commands.txt").read_text().replace("\\\n", "").splitlines():
        if line and not line.startswith("#"):
            plugin = ["--plugin", os.environ.get("TODA_PLUGIN")] if "plugin" in marks(line) else []
            yield " ".join(line.split()), [[os.environ["TODA"], *shlex.split(part), *plugin]
                                           for part in MARKS.sub("", line, 1).split(" && ")]


def is_left_out(name):
    lacking = {"lapack": os.environ.get("TODA_LAPACK") == "false",
               "mpfr": os.environ.get("TODA_MPFR") == "false",
               "hdf5": os.environ.get("TODA_HDF5") == "false",
               "gnuplot": not shutil.which("gnuplot"),
               "plugin": not os.path.exists(os.environ.get("TODA_PLUGIN", "")), "means": False}
    return any(lacking[mark] for mark in marks(name))


def difference(name, old, new):
    relative = RELATIVE_IN_SCORES if re.search(r"\b(bench|reproduce)\b", name) else RELATIVE
    if "means" in marks(name):
        old, new = ([re.sub(r",(nan|[-+.e\d]+)$", ",#", line) for line in lines]
                    for lines in (old, new))
    for was, now in zip(old, new):
        if not agrees(was, now, relative):
            return f"was: {was}\nnow: {now}"
    return None if len(old) == len(new) else f"{len(old)} lines became {len(new)}"


def check(kind):
    passed = failed = skipped = 0
    for path in sorted(Path(__file__).resolve().parent.glob(f"*/{kind}.json")):
        recorded = json.loads(path.read_text())
        for name, words in cases(kind, path.parent):
            if is_left_out(name):
                skipped += 1
                continue
            lines, messages = run(words, path.parent)
            fault = difference(name, recorded[name], lines)
            if fault:
                print(f"{path.parent.name}: {name}\n{fault}\n{messages}")
            passed, failed = passed + (not fault), failed + bool(fault)
    print(f"{passed} as released, {failed} changed, {skipped} left out for what they need")
    return failed or not passed


def record(kind, folder):
    outputs = {name: run(words, folder)[0] for name, words in cases(kind, folder)}
    if kind == "python" and outputs["calls.py"][0] != "exit 0":
        sys.exit("calls.py failed")
    (folder / f"{kind}.json").write_text(json.dumps(outputs, indent=0) + "\n")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        record(sys.argv[1], Path(sys.argv[2]).resolve())
    else:
        sys.exit(int(check(sys.argv[1])))
