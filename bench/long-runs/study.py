#!/usr/bin/env python3
"""Finds the quickest way to 2, 5 and 8 digits at t = 1e6, and rewrites docs/appendix/long-runs.md.

    study.py path/to/toda          scores what runs.csv lacks; after an interruption it goes on
    study.py path/to/toda time     times the listed runs again, in under a minute
"""
import csv
import math
import re
import resource
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Optional

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs/appendix/long-runs.md"
END, SCREEN = 1e6, 1e4
DIGITS = [2, 5, 8]
VERIFIED = 2  # of the methods that the screening predicts to be quickest
TRIES = 4
SAFETY = 0.6  # the share of the allowed error to aim at
WASTEFUL = 0.1  # a smaller share calls for a longer step
TIMING_ROUNDS, TIMING_SECONDS = 3, 0.2


class Problem(NamedTuple):
    flags: str
    longest_step: float  # for the methods of order 8
    steps: int  # how many are screened, each the last over the root of 2
    power: float  # of t, as which the errors of symplectic methods were found to grow


PROBLEMS = {
    "FPU": Problem("--ends fixed --particles 31 --decay -0.5 --data mode --amplitude 1",
                   2.8, 10, 1),
    "hot ring": Problem("--ends periodic --particles 32 --data thermal --temperature 1",
                        0.5, 8, 1.65)}
SYMPLECTIC = {"sv2symp": 2, "yoshida4": 4, "takahashi4": 4, "chin4": 4, "srkn6b": 4, "aba864": 4,
              "srkn11b": 6, "srkn14a": 6, "kahanli8": 8, "b17": 8, "a18": 8, "a19": 8, "b19": 8,
              "sofroniou10": 10}
# The error goes as this power of the step, or of an adaptive method's tolerance.
ORDERS = {**SYMPLECTIC, "rk4qp": 4, "dopri87": 1, "taylor": 1}
ADAPTIVE = ["dopri87", "taylor"]
TOLERANCES, LEAST_TOLERANCE = (1e-6, 1e-8, 1e-10, 1e-12, 1e-14), 1e-16
SCREEN_ROUNDING = 1e-9  # a smaller error of a short run may be rounding, and predicts nothing


class Setting(NamedTuple):
    problem: str
    method: str
    step: float  # or the tolerance; 0 is the default one
    is_compensated: bool = False

    def flags(self) -> list[str]:
        step = ["--tol" if self.method in ADAPTIVE else "--dt", f"{self.step:g}"]
        return [*PROBLEMS[self.problem].flags.split(), "--method", self.method,
                *(step if self.step else []), *(["--compensated"] if self.is_compensated else [])]

    def label(self) -> str:
        return f"`{self.method}`" + (", compensated" if self.is_compensated else "")

    def step_label(self) -> str:
        if self.method in ADAPTIVE:
            return f"tolerance {self.step:g}" if self.step else "default tolerance"
        return f"{self.step:g}"


class Score(NamedTuple):
    error: float  # the larger of a's and b's; infinite after a blow-up
    power: float
    seconds: float


def read_rows(name: str) -> Iterator[tuple[Setting, list[float]]]:
    path = HERE / name
    for row in list(csv.reader(path.read_text().splitlines()))[1:] if path.exists() else []:
        yield Setting(row[0], row[1], float(row[2]), row[3] == "True"), list(map(float, row[4:]))


def write_rows(name: str, columns: list[str], rows: Iterable[Iterable[object]]) -> None:
    draft = HERE / f"{name}.new"
    with draft.open("w") as file:
        csv.writer(file, lineterminator="\n").writerows([[*Setting._fields, *columns], *rows])
    draft.replace(HERE / name)


def parse_score(row: list[str], has_power: bool) -> Score:
    if row[2] == "failed":
        return Score(math.inf, math.nan, 0)
    power = float(row[4]) if has_power and row[4] != "-" else math.nan
    return Score(max(float(cell.strip("~*")) for cell in row[2:4]), power, float(row[-1]))


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


class Study:
    def __init__(self, toda: str) -> None:
        self.toda = toda
        self.scores = {(setting, row[0]): Score(*row[1:]) for setting, row in read_rows("runs.csv")}

    def score(self, settings: list[Setting], time: float) -> list[Score]:
        """The settings may differ only in their fixed step, so that they share a reference."""
        missing = [setting for setting in settings if (setting, time) not in self.scores]
        if missing:
            steps = ",".join(f"{setting.step:g}" for setting in missing)
            flags = missing[0].flags() if len(missing) == 1 else [
                *missing[0]._replace(step=0).flags(), "--dt", steps]
            command = [self.toda, "bench", *flags, "--time", f"{time:g}", "--regions", "whole",
                       "--threads", "1", *(["--figure", "growth"] if time == END else [])]
            print(*command[1:], file=sys.stderr)
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode not in (0, 1) or not done.stdout:
                sys.exit(done.stderr or "toda bench was stopped")
            rows = done.stdout.split("\n\n")[1].splitlines()[2:]
            for setting, row in zip(missing, rows, strict=True):
                self.scores[setting, time] = parse_score(row.split(), time == END)
            write_rows("runs.csv", ["T", *Score._fields],
                       [[*key[0], key[1], *score] for key, score in self.scores.items()])
        return [self.scores[setting, time] for setting in settings]

    def screen(self, problem: str, method: str) -> dict[Setting, Score]:
        """Short runs, from the longest step to the shortest."""
        if method in ADAPTIVE:
            ladder = [Setting(problem, method, tolerance) for tolerance in TOLERANCES]
            return {setting: self.score([setting], SCREEN)[0] for setting in ladder}
        longest = PROBLEMS[problem].longest_step * min(1, ORDERS[method] / 8)
        ladder = [Setting(problem, method, two_digits(longest / 2 ** (k / 2)))
                  for k in range(PROBLEMS[problem].steps)]
        return dict(zip(ladder, self.score(ladder, SCREEN)))

    def predict(self, problem: str, method: str, digits: int) -> Optional[tuple[float, Setting]]:
        """The seconds and the setting, if the errors of other than symplectic methods go as t^2."""
        runs = self.screen(problem, method)
        power = PROBLEMS[problem].power if method in SYMPLECTIC else 2
        allowed = SAFETY * 10.0 ** -digits * (SCREEN / END) ** power
        ladder = [setting for i, setting in enumerate(runs)
                  if i == 0 or runs[setting].error > SCREEN_ROUNDING]
        last_miss = max((i for i, setting in enumerate(ladder) if runs[setting].error > allowed),
                        default=-1)
        near = ladder[min(last_miss + 1, len(ladder) - 1)]
        step = near.step * (allowed / runs[near].error) ** (1 / ORDERS[method])
        step = two_digits(min(step, ladder[max(last_miss, 0)].step))
        if method in ADAPTIVE:
            alike = min(runs, key=lambda setting: abs(math.log(setting.step / step)))
            seconds = runs[alike].seconds * (alike.step / step) ** (1 / 8)
        else:
            longest_run = list(runs)[-1]
            seconds = runs[longest_run].seconds * longest_run.step / step
        if step < LEAST_TOLERANCE:
            return None
        return seconds * END / SCREEN, near._replace(step=step)

    def predictions(self, problem: str, digits: int) -> list[Setting]:
        found = [self.predict(problem, method, digits) for method in ORDERS]
        return [setting for _, setting in sorted(filter(None, found))]

    def verify(self, guess: Setting, digits: int) -> Setting:
        """Adjusts the step with whole runs, and returns the longest that passes, if any does."""
        def misses() -> dict[float, float]:
            return {setting.step: score.error / 10.0 ** -digits
                    for (setting, time), score in self.scores.items()
                    if time == END and setting.step and setting._replace(step=guess.step) == guess}

        step = guess.step
        for _ in range(TRIES):
            if any(WASTEFUL < miss <= 1 for miss in misses().values()):
                break
            self.score([guess._replace(step=step)], END)
            factor = (SAFETY / misses()[step]) ** (1 / ORDERS[guess.method])
            low, high = (0.01, 100) if guess.method in ADAPTIVE else (0.75, 1.3)
            step = two_digits(step * min(max(factor, low), high))
        passed = [step for step, miss in misses().items() if miss <= 1]
        return guess._replace(step=max(passed, default=min(misses())))

    def is_past_plain_rounding(self, problem: str, digits: int) -> bool:
        least = min(score.error for method in SYMPLECTIC
                    for score in self.screen(problem, method).values())
        return bool(least * (END / SCREEN) ** 1.5 > 10.0 ** -digits)

    def floors(self, problem: str) -> list[Setting]:
        """Runs whose error is mostly rounding: plain and compensated, of a splitting and taylor."""
        best = next(setting for setting in self.predictions(problem, DIGITS[-1])
                    if setting.method in SYMPLECTIC)
        if not self.is_past_plain_rounding(problem, DIGITS[-1]):
            best = best._replace(step=two_digits(best.step / 2))
        settings = [setting._replace(is_compensated=is_compensated)
                    for setting in [best, Setting(problem, "taylor", 0)]
                    for is_compensated in (False, True)]
        for setting in settings:
            self.score([setting], END)
        return settings

    def finalists(self, problem: str, digits: int) -> list[Setting]:
        if self.is_past_plain_rounding(problem, digits):
            return [setting for setting in self.floors(problem) if setting.is_compensated]
        return [self.verify(setting, digits)
                for setting in self.predictions(problem, digits)[:VERIFIED]]

    def seconds_of(self, setting: Setting, time: float) -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([self.toda, "solve", *setting.flags(), "--time", f"{time:g}"], check=True,
                       capture_output=True)
        return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)

    def time_again(self, settings: list[Setting]) -> None:
        """A busy machine only adds time; the runs take turns, so that it favours none of them."""
        times = {setting: END * min(1, TIMING_SECONDS / self.scores[setting, END].seconds)
                 for setting in settings}
        rounds = [{setting: (self.seconds_of(setting, time) - self.seconds_of(setting, time / 1e3))
                   * END / (time - time / 1e3) for setting, time in times.items()}
                  for _ in range(TIMING_ROUNDS)]
        best = {setting: min(each[setting] for each in rounds) for setting in times}
        write_rows("timings.csv", ["seconds"], [[*key, f"{best[key]:.3g}"] for key in best])


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def main(toda: str, is_timing: bool) -> None:
    study = Study(toda)
    finalists = {(problem, digits): study.finalists(problem, digits)
                 for problem in PROBLEMS for digits in DIGITS}
    floors = [setting for problem in PROBLEMS for setting in study.floors(problem)]
    listed = [*(setting for settings in finalists.values() for setting in settings), *floors]
    if is_timing or not set(listed) <= set(dict(read_rows("timings.csv"))):
        study.time_again(listed)
    seconds = {setting: row[0] for setting, row in read_rows("timings.csv")}

    def cells(setting: Setting) -> list[str]:
        score = study.scores[setting, END]
        return [setting.label(), setting.step_label(), f"{score.error:.1e}",
                "" if math.isnan(score.power) else f"{score.power:.1f}", f"{seconds[setting]:.2g}"]

    def slowdown(problem: str, method: str, digits: int) -> str:
        costs = {name: study.predict(problem, name, digits) for name in ORDERS}
        least, own = min(cost[0] for cost in costs.values() if cost), costs[method]
        return f"{two_digits(own[0] / least):,.{int(own[0] < 9.95 * least)}f}" if own else "never"

    plain = [key for key in finalists if not study.is_past_plain_rounding(*key)]
    columns = ["Method", "Step", "Error", "Power of t", "Seconds"]
    blocks = {
        "quickest": table(["Data", "Digits", *columns],
                          [[*key, *cells(setting)] for key, settings in finalists.items()
                           for setting in sorted(settings, key=seconds.__getitem__)]),
        "others": table(["Method", *(f"{problem}, {digits}" for problem, digits in plain)],
                        [[f"`{method}`", *(slowdown(key[0], method, key[1]) for key in plain)]
                         for method in ORDERS]),
        "rounding": table(["Data", *columns], [[each.problem, *cells(each)] for each in floors])}
    PAGE.write_text(re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                           lambda found: f"{found[1]}\n{blocks[found[2]]}\n\n{found[3]}",
                           PAGE.read_text(), flags=re.DOTALL))
    print(*blocks.values(), sep="\n\n")


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["time"]):
        sys.exit(__doc__)
    main(sys.argv[1], len(sys.argv) == 3)
