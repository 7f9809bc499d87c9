"""Bilman and Trogdon's benchmark: a method's errors against the true solution."""
from __future__ import annotations

import ctypes
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, Reporter
from ._lattice import Lattice
from ._method import Method, as_method
from ._native import (Handle, call, call_for_number, choose, create, invoke, name_of, real, remake,
                      struct, vector)
from ._options import ALL_THREADS, Options, options_to_c
from ._reference import Solution, read_solution
from ._state import Access, State
from ._table import Table
from ._watch import Watch, observer_to_c
from ._waves import Wave

Convention = Literal["stated", "tables"]
Region = Literal["soliton", "dispersive", "chain", "soliton-right", "dispersive-right", "whole"]
Solver = Literal["auto", "ist", "extended", "quickest", "wave"]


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
    forces: int = 0
    """How often the run evaluated the forces; 0 if the caller stepped."""
    energy_error: float = math.nan
    """The relative change of the energy; NaN if the chain does not conserve it."""

    def __getitem__(self, key: tuple[Region, str]) -> float:
        return self.cells[key].error


def _score_from_c(score: _abi.toda_score) -> Score:
    cells = {(name_of(_abi.toda_region, cell.region), "ab"[cell.variable]):
             Cell(cell.error, cell.uncertainty, bool(cell.absolute), bool(cell.unresolved))
             for index, cell in enumerate(score.by_region) if score.regions >> index // 2 & 1}
    return Score(cells, name_of(_abi.toda_solver, score.solver),
                 name_of(_abi.toda_convention, score.convention), score.seconds, score.steps,
                 score.forces, score.energy_error)


def _options_to_c(reporter: Reporter, data: State | Wave | str, *,
                  convention: Convention = "stated", solver: Solver = "auto",
                  regions: Iterable[Region] = (), tolerance: float | None = None,
                  threads: int = ALL_THREADS) -> _abi.toda_reference_options:
    numbers = {choose(_abi.toda_region, region, "region") for region in regions}
    return struct(_abi.toda_reference_options, tolerance=tolerance, threads=threads,
                  convention=choose(_abi.toda_convention, convention, "convention"),
                  solver=choose(_abi.toda_solver, solver, "solver"), progress=reporter.callback,
                  regions=sum(1 << number for number in numbers),
                  wave=data._handle.address if isinstance(data, Wave) else None)


def _listed(regions: Region | Iterable[Region]) -> tuple[Any, ...]:
    return (regions,) if isinstance(regions, str) else tuple(regions)


def _copy_of(data: State | Wave | str) -> Lattice:
    if isinstance(data, Wave):
        return data.start()
    return data.copy() if isinstance(data, State) else Lattice.named(data)


class Reference:
    """Initial data, and its true solution at one time. Score any number of runs against it.

    `data` is a state, which is copied, or one of `data_names()`. The "auto" solver is inverse
    scattering on the infinite Toda lattice, and otherwise double-double; "quickest" also takes the
    exact solution of a Toda ring or fixed chain. `regions` are by default the paper's two on the
    infinite lattice, and "chain" on a finite one. A `Wave` as the data is its own solution.
    """

    def __init__(self, data: State | Wave | str, time: float, *,
                 convention: Convention = "stated", solver: Solver = "auto",
                 regions: Region | Iterable[Region] = (), tolerance: float | None = None,
                 threads: int = ALL_THREADS, progress: Progress | None = None) -> None:
        self._data, self._time, reporter = _copy_of(data), time, Reporter(progress)
        self._keywords: dict[str, Any] = {
            "convention": convention, "solver": solver, "regions": _listed(regions),
            "tolerance": tolerance, "threads": threads}
        with self._data._open() as address, reporter.turn():
            self._handle = create(self, "reference", "new", address, time,
                                  _options_to_c(reporter, data, **self._keywords))
        self._origin = data if isinstance(data, Wave) else self._data

    @staticmethod
    def at_times(data: State | Wave | str, times: ArrayLike, *,
                 regions: Region | Iterable[Region] = (), progress: Progress | None = None,
                 **keywords: Any) -> list[Reference]:
        """A reference for each of `times`, which move away from the data's, with the work shared.

        It takes the keywords of the constructor.
        """
        state, when, reporter = _copy_of(data), vector(times, "times"), Reporter(progress)
        keywords["regions"] = _listed(regions)
        addresses, references = (ctypes.c_void_p * len(when))(), []
        with state._open() as address, reporter.turn():
            call("reference_new_times", addresses, address, len(when), when,
                 _options_to_c(reporter, data, **keywords))
            for time, made in zip(when.tolist(), addresses):
                reference = Reference.__new__(Reference)
                reference._handle = Handle(reference, "reference", made)
                reference._data, reference._time, reference._keywords = state, time, keywords
                reference._origin = data if isinstance(data, Wave) else state
                references.append(reference)
        return references

    def __reduce__(self) -> tuple[Any, ...]:
        return remake, (Reference, (self._origin, self._time), self._keywords)

    def __copy__(self) -> Reference:
        return self

    def __deepcopy__(self, memo: object) -> Reference:
        return self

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
        sites = range(first.value, first.value + count.value)
        if not solved:
            return sites
        return sites[:computed.value] if region == "soliton-right" else sites[
            len(sites) - computed.value:]

    def get(self, sites: range) -> Solution:
        """The true solution on sites within one region."""
        return read_solution("reference_get", sites, self._handle)

    def score(self, lattice: State | Table) -> Score:
        """Scores a state at the reference's time, whatever stepped it.

        A `Table` of a file or an array must cover the regions; the error names what it lacks.
        """
        score = struct(_abi.toda_score)
        if isinstance(lattice, Table):
            with lattice._lock:
                call("reference_score_table", self._handle, lattice._handle, score)
            return _score_from_c(score)
        with lattice._guarded() as address:
            call("reference_score", self._handle, address, score)
        return _score_from_c(score)

    def run(self, method: Method | str, dt: float = 0.0, options: Options = Options(), *,
            progress: Progress | None = None) -> Score:
        """Takes a copy of the data to the reference's time, and scores it."""
        found, score = as_method(method), struct(_abi.toda_score)
        watch, access = Watch(progress=progress), Access(self._data._access.code, None)
        with Guard() as guard:
            call("reference_run", self._handle, found._table, dt, options_to_c(options),
                 observer_to_c(watch, guard, access, self._data.time, real(self._time)),
                 score)
        watch.finish(True)
        return _score_from_c(score)


def benchmark(data: State | Wave | str, method: Method | str, time: float, dt: float = 0.0, *,
              convention: Convention = "stated", solver: Solver = "auto",
              regions: Region | Iterable[Region] = (), progress: Progress | None = None) -> Score:
    """Makes a `Reference` and scores one run against it. Each is half of the `progress`."""
    def half(start: float) -> Progress:
        return lambda fraction: progress(start + fraction / 2) if progress else None

    found = as_method(method)
    reference = Reference(data, time, convention=convention, solver=solver, regions=regions,
                          progress=half(0))
    return reference.run(found, dt, progress=half(0.5))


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
