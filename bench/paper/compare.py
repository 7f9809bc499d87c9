#!/usr/bin/env python3
"""Rewrites the tables in docs/appendix/reproduction.md from the files beside this script."""
import csv
import math
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs/appendix/reproduction.md"
DATA = ["NoS", "PureS", "double", "quad", "dirac"]
SECOND_ORDER = ["midpoint", "midpointqp", "sv2symp"]
FOURTH_ORDER = ["ab4", "rk4", "rk4qp", "rkf45"]


class Cell(NamedTuple):
    data: str
    region: str
    variable: str
    method: str
    time: str
    dt: str

    def is_absolute(self) -> bool:
        return (self.data, self.region) == ("PureS", "dispersive")


Errors = dict[Cell, float]


class Claim(NamedTuple):
    """Each cell that is a `case` beats all its `rivals`, or loses to them all if `is_worst`."""

    text: str
    case: Callable[[Cell], bool]
    rivals: Callable[[Cell], list[Cell]]
    is_worst: bool = False
    allowance: float = 1

    def closest_rival(self, cell: Cell, errors: Errors) -> Cell:
        return (max if self.is_worst else min)(self.rivals(cell), key=errors.__getitem__)

    def holds(self, cell: Cell, errors: Errors) -> bool:
        ratio = errors[cell] / errors[self.closest_rival(cell, errors)]
        return ratio > self.allowance if self.is_worst else ratio < self.allowance


def read_errors(path: Path) -> Errors:
    """A row that was cut short, like a run that failed, counts as missing."""
    rows = list(csv.reader(path.read_text().splitlines()))[1:]
    return {Cell(*row[:6]): float(row[6]) for row in rows
            if len(row) == 7 and re.fullmatch(r"\d+(\.\d+)?(e[-+]?\d+)?", row[6])}


def read_unresolved() -> set[Cell]:
    remark = r"toda: (\w+), (\w+), T = (\S+), dt = (\S+): (\w+) ([ab]) is within"
    found = re.findall(remark, (HERE / "remarks.txt").read_text())
    return {Cell(data, region, variable, method, time, dt)
            for data, method, time, dt, region, variable in found}


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def agrees(ours: float, published: float) -> bool:
    return abs(ours / published - 1) <= 0.01


def agreement(ours: Errors, published: Errors) -> str:
    def row(name: str, cells: list[Cell]) -> list[object]:
        apart = [cell for cell in cells if not agrees(ours[cell], published[cell])]
        smaller = sum(ours[cell] < published[cell] for cell in apart)
        return [name, len(cells), len(cells) - len(apart), smaller, len(apart) - smaller]

    def sized(low: float, high: float) -> list[Cell]:
        return [cell for cell, error in published.items()
                if low <= error < high and not cell.is_absolute()]

    return table(["Published cells", "In all", "Within 1%", "Ours smaller", "Ours larger"],
                 [row("1e-6 and above", sized(1e-6, math.inf)),
                  row("1e-9 to 1e-6", sized(1e-9, 1e-6)),
                  row("Below 1e-9", sized(0, 1e-9)),
                  row("`PureS`, dispersive", [cell for cell in published if cell.is_absolute()]),
                  row("All", list(published))])


def method_claim(text: str, method: str, among: list[str], case: Callable[[Cell], bool]) -> Claim:
    return Claim(text, lambda cell: cell.method == method and case(cell),
                 lambda cell: [cell._replace(method=name) for name in among if name != method])


def claims() -> list[Claim]:
    def is_relative(cell: Cell) -> bool:
        return not cell.is_absolute()

    def is_precise(cell: Cell) -> bool:
        return cell.method in FOURTH_ORDER[1:] and is_relative(cell)

    def at_step(dt: str) -> Callable[[Cell], bool]:
        return lambda cell: cell.dt == dt and is_relative(cell)

    return [
        method_claim("`sv2symp` is the best of the second-order methods", "sv2symp", SECOND_ORDER,
                     is_relative),
        method_claim("`midpointqp` is within 10% of it on `PureS` in the dispersive region",
                     "midpointqp", ["sv2symp"], Cell.is_absolute)._replace(allowance=1.1),
        method_claim("`sv2symp` beats `ab4` in the soliton region", "sv2symp", ["ab4"],
                     lambda cell: cell.region == "soliton"),
        method_claim("`ab4` is the worst of the fourth-order methods", "ab4", FOURTH_ORDER,
                     is_relative)._replace(is_worst=True),
        *(method_claim(f"`{method}` is the best of them at dt = {dt}", method, FOURTH_ORDER,
                       at_step(dt))
          for method in ["rk4qp", "rkf45"] for dt in ["0.01", "0.001", "0.0001"]),
        Claim("A Runge-Kutta method of order 4 does worse at dt = 0.0001 than at 0.001",
              lambda cell: is_precise(cell) and cell.dt == "0.0001",
              lambda cell: [cell._replace(dt="0.001")], is_worst=True),
        Claim("`PureS` has the least error of the four data with solitons, in their region",
              lambda cell: cell[:2] == ("PureS", "soliton"),
              lambda cell: [cell._replace(data=data) for data in DATA[2:]]),
    ]


def conclusions(ours: Errors, published: Errors, unresolved: set[Cell]) -> str:
    rows = []
    for claim in claims():
        cases = [cell for cell in ours if cell.variable == "a" and claim.case(cell)]
        decided = [cell for cell in cases
                   if not unresolved.issuperset([cell, claim.closest_rival(cell, ours)])]
        rows.append([claim.text, len(cases), sum(claim.holds(cell, published) for cell in cases),
                     sum(claim.holds(cell, ours) for cell in decided), len(cases) - len(decided)])
    return table(["Statement about a", "Cases", "True as published", "True here",
                  "Undecided here"], rows)


def ranking() -> str:
    runs: dict[str, list[dict[str, str]]] = {}
    for run in csv.DictReader((HERE / "equal-cost.csv").read_text().splitlines()):
        runs.setdefault(run["method"], []).append(run)

    def typical(method: str, region: str) -> float:
        errors = [float(run[f"{region}_a"]) for run in runs[method]
                  if (run["data"], region) != ("PureS", "dispersive")]
        return math.inf if any(map(math.isnan, errors)) else geometric_mean(errors)

    order = sorted(runs, key=lambda name: typical(name, "soliton") * typical(name, "dispersive"))
    return table(["Method", "dt", "Seconds", "Soliton", "Dispersive"],
                 [[f"**`{name}`**" if name in SECOND_ORDER + FOURTH_ORDER else f"`{name}`",
                   runs[name][0]["dt"], f"{mean(float(run['seconds']) for run in runs[name]):.2f}",
                   f"{typical(name, 'soliton'):.1e}", f"{typical(name, 'dispersive'):.1e}"]
                  for name in order])


def main() -> None:
    ours = read_errors(HERE / "errors.csv")
    published = read_errors(HERE / "published-errors.csv")
    missing = [cell for cell in published if cell not in ours]
    if missing:
        sys.exit(f"errors.csv lacks {len(missing)} of the {len(published)} published cells, such "
                 f"as {','.join(missing[0])}; let toda reproduce finish. The page is unchanged.")
    ours = {cell: ours[cell] for cell in published}
    unresolved = read_unresolved()
    blocks = {"agreement": agreement(ours, published),
              "unresolved": f"{len(unresolved)} of our cells are within the reference's own error.",
              "conclusions": conclusions(ours, published, unresolved), "ranking": ranking()}
    PAGE.write_text(re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                           lambda found: f"{found[1]}\n{blocks[found[2]]}\n\n{found[3]}",
                           PAGE.read_text(), flags=re.DOTALL))


if __name__ == "__main__":
    main()
