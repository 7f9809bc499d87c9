"""Bilman and Trogdon's benchmark: a method's errors against the true solution."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, Reporter
from ._lattice import Lattice
from ._method import Method, as_method
from ._native import call, call_for_number, choose, create, invoke, name_of, struct, vector
from ._options import ALL_THREADS, Options, options_to_c
from ._reference import Solution, read_solution
from ._state import Access, State
from ._stepper import observer_to_c

Convention = Literal["stated", "tables"]
Region = Literal["soliton", "dispersive", "chain"]
Solver = Literal["auto", "ist", "extended"]


@dataclass(frozen=True)
class Cell:
    """One error of a run."""

    error: float
    """The sorted norm of the error, relative unless `absolute`."""
    uncertainty: float
    """The reference's own error, in the same measure."""
    absolute: bool
    """Whether the true solution is background there."""
    unresolved: bool
    """Whether `error` is no larger than `uncertainty`, and so has no digit to trust."""


@dataclass(frozen=True)
class Score:
    """How a run did. `score["soliton", "a"]` is the error of one of its `cells`."""

    cells: dict[tuple[Region, str], Cell]
    solver: Solver
    convention: Convention
    seconds: float
    steps: int

    def __getitem__(self, key: tuple[Region, str]) -> float:
        return self.cells[key].error


def _score_from_c(score: _abi.toda_score) -> Score:
    cells = {(name_of(_abi.toda_region, cell.region), "ab"[cell.variable]):
             Cell(cell.error, cell.uncertainty, bool(cell.absolute), bool(cell.unresolved))
             for cell in score.cells[:score.cell_count]}
    return Score(cells, name_of(_abi.toda_solver, score.solver),
                 name_of(_abi.toda_convention, score.convention), score.seconds, score.steps)


class Reference:
    """Initial data, and its true solution at one time. Score any number of runs against it.

    `data` is a state, which is copied, or one of `data_names()`. The "auto" solver is inverse
    scattering on the infinite Toda lattice, and otherwise double-double.
    """

    def __init__(self, data: State | str, time: float, *, convention: Convention = "stated",
                 solver: Solver = "auto", tolerance: float | None = None,
                 threads: int = ALL_THREADS, progress: Progress | None = None) -> None:
        state = data if isinstance(data, State) else Lattice.named(data)
        reporter = Reporter(progress)
        options = struct(_abi.toda_reference_options, tolerance=tolerance, threads=threads,
                         convention=choose(_abi.toda_convention, convention, "convention"),
                         solver=choose(_abi.toda_solver, solver, "solver"),
                         progress=reporter.callback)
        with state._open() as address, reporter.turn():
            self._handle = create(self, "reference", "new", address, time, options)

    @property
    def solver(self) -> Solver:
        """What computed it."""
        solver: Solver = name_of(_abi.toda_solver, invoke("reference_solver", self._handle))
        return solver

    def sites(self, region: Region, *, solved: bool = False) -> range:
        """The sites of a region; with `solved`, only those that are not known to be background."""
        first, count, computed = ctypes.c_int64(), ctypes.c_size_t(), ctypes.c_size_t()
        invoke("reference_region", self._handle, choose(_abi.toda_region, region, "region"), first,
               count, computed)
        end = first.value + count.value
        return range(end - computed.value if solved else first.value, end)

    def get(self, sites: range) -> Solution:
        """The true solution on sites within one region."""
        return read_solution("reference_get", sites, self._handle)

    def score(self, lattice: State) -> Score:
        """Scores a state at the reference's time, whatever stepped it."""
        score = struct(_abi.toda_score)
        with lattice._guarded() as address:
            call("reference_score", self._handle, address, score)
        return _score_from_c(score)

    def run(self, method: Method | str, dt: float = 0.0, options: Options = Options()) -> Score:
        """Takes a copy of the data to the reference's time, and scores it."""
        found, score = as_method(method), struct(_abi.toda_score)
        with Guard():
            call("reference_run", self._handle, found._table, dt, options_to_c(options),
                 observer_to_c(Access(None), None, None, None, None), score)
        return _score_from_c(score)


def benchmark(data: State | str, method: Method | str, time: float, dt: float = 0.0, *,
              convention: Convention = "stated") -> Score:
    """Makes a `Reference` and scores one run against it."""
    found = as_method(method)
    return Reference(data, time, convention=convention).run(found, dt)


def sorted_norm(x: ArrayLike, fraction: float) -> float:
    """The 2-norm of the given fraction of the entries that are largest in size."""
    given = vector(x, "x")
    return call_for_number("sorted_norm", given, len(given), fraction)


def sorted_error(x: ArrayLike, truth: ArrayLike, fraction: float,
                 background: float | None = None) -> float:
    """The sorted norm of x - truth; given a `background`, relative to that of it - truth."""
    given, error = vector(x, "x"), ctypes.c_double()
    call("sorted_error", given, vector(truth, "truth", len(given)), len(given), background or 0.0,
         fraction, *((error, None) if background is None else (None, error)))
    return error.value
