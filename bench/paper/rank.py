#!/usr/bin/env python3
"""Scores every method at the processor time that rk4 takes at dt = 0.01, and prints CSV.

Usage: bench/paper/rank.py path/to/toda > bench/paper/equal-cost.csv
"""
import csv
import subprocess
import sys
from operator import attrgetter
from typing import NamedTuple

TIME = 1000
YARDSTICK = "rk4"
YARDSTICK_DT = 0.01
TRIAL = ["--data", "quad", "--dt", "0.02"]
TRIAL_ROUNDS = 5
SCORED_ROUNDS = 2


class Run(NamedTuple):
    """A row of the table of `toda bench`; a run that blew up has no errors and no time."""

    data: str
    method: str
    dt: str
    errors: list[str]
    seconds: float


def bench(toda: str, *flags: str) -> list[Run]:
    command = [toda, "bench", "--threads", "1", "--time", str(TIME), "--convention", "tables",
               "--regions", "soliton,dispersive"]
    done = subprocess.run([*command, *flags], stdout=subprocess.PIPE, text=True)
    if done.returncode not in (0, 1):
        sys.exit(f"toda bench {' '.join(flags)} ended with {done.returncode}")
    runs = []
    for block in done.stdout.split("\n\n"):
        title, *lines = block.splitlines() or [""]
        if ", T = " not in title:
            continue
        for method, dt, *rest in (line.split() for line in lines[1:]):
            errors = [cell.strip("~*") for cell in rest[:-1]]
            seconds = float(rest[-1]) if errors else 0
            runs.append(Run(title.split(",")[0], method, dt, errors or ["nan"] * 4, seconds))
    if not runs:
        sys.exit(f"toda bench {' '.join(flags)} gave no table")
    return runs


def listed_methods(toda: str) -> dict[str, bool]:
    """Whether each method is adaptive. Those for heat baths are left out."""
    listing = subprocess.check_output([toda, "list"], text=True).split("\n\n")[0]
    rows = [line.split() for line in listing.splitlines() if line.startswith(" ")]
    return {row[0]: "a" in row[3] for row in rows if "b" not in row[3]}


def quickest(toda: str, jobs: list[list[str]], count: int) -> list[Run]:
    """A busy machine only adds time; the jobs take turns, so that it favours none of them."""
    best: dict[tuple[str, str, str], Run] = {}
    for _ in range(count):
        for run in (run for flags in jobs for run in bench(toda, *flags)):
            key = (run.data, run.method, run.dt)
            best[key] = min(best.get(key, run), run, key=attrgetter("seconds"))
    return list(best.values())


def main(toda: str) -> None:
    methods = listed_methods(toda)
    fixed = [name for name, is_adaptive in methods.items() if not is_adaptive]
    trials = quickest(toda, [["--method", ",".join(fixed), *TRIAL]], TRIAL_ROUNDS)
    costs = {run.method: run.seconds for run in trials}
    untimed = [name for name in fixed if not costs.get(name)]
    if untimed:
        sys.exit(f"the trial gave no time for {', '.join(untimed)}")

    def job(method: str) -> list[str]:
        if method not in fixed:
            return ["--method", method]
        dt = YARDSTICK_DT * costs[method] / costs[YARDSTICK]
        return ["--method", method, "--dt", f"{dt:.2g}"]

    output = csv.writer(sys.stdout, lineterminator="\n")
    output.writerow(["data", "method", "dt", "soliton_a", "soliton_b", "dispersive_a",
                     "dispersive_b", "seconds"])
    for run in quickest(toda, [job(method) for method in methods], SCORED_ROUNDS):
        output.writerow([run.data, run.method, run.dt, *run.errors, run.seconds])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
