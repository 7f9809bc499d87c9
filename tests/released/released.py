"""Holds the command and the Python package to what each release printed.

    released.py commands|python           checks every release's folder
    released.py commands|python FOLDER    records that folder's outputs, at its release

TODA names the command; PYTHONPATH and TODA_LIBRARY name the package. A folder has `commands.txt`,
`calls.py`, their recorded outputs, and in `stored/` the files that the release wrote.
"""
import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

NUMBER = re.compile(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?")
# Kernels round differently, and the runs are too short for chaos to magnify that past these.
RELATIVE, ABSOLUTE = 1e-9, 1e-11
# The benchmark's errors are differences of close numbers.
RELATIVE_IN_SCORES = 1e-5


def agrees(old, new, relative):
    if NUMBER.sub("#", old) != NUMBER.sub("#", new):
        return False
    return all(math.isclose(float(a), float(b), rel_tol=relative, abs_tol=ABSOLUTE)
               for a, b in zip(NUMBER.findall(old), NUMBER.findall(new)))


def run(words, folder):
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder / "stored", scratch, dirs_exist_ok=True)
        done = subprocess.run(words, cwd=scratch, capture_output=True, text=True, timeout=500)
    return [f"exit {done.returncode}", *done.stdout.splitlines()], done.stderr


def cases(kind, folder):
    """Yields each case's name and words. A line marked `lapack:` needs that library."""
    if kind == "python":
        yield "calls.py", [sys.executable, "-B", str(folder / "calls.py")]
        return
    for line in (folder / "commands.txt").read_text().replace("\\\n", "").splitlines():
        if line and not line.startswith("#"):
            words = shlex.split(re.sub(r"^(lapack|mpfr): ", "", line))
            yield " ".join(line.split()), [os.environ["TODA"], *words]


def is_left_out(name):
    needs = re.match(r"(lapack|mpfr): ", name)
    return bool(needs) and os.environ.get(f"TODA_{needs[1].upper()}") == "false"


def difference(name, old, new):
    relative = RELATIVE_IN_SCORES if re.search(r"\b(bench|reproduce)\b", name) else RELATIVE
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
    print(f"{passed} as released, {failed} changed, {skipped} left out for a missing library")
    return failed or not passed


def record(kind, folder):
    outputs = {name: run(words, folder)[0] for name, words in cases(kind, folder)}
    (folder / f"{kind}.json").write_text(json.dumps(outputs, indent=0) + "\n")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        record(sys.argv[1], Path(sys.argv[2]).resolve())
    else:
        sys.exit(int(check(sys.argv[1])))
