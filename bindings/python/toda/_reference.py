"""The two reference solutions."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._callbacks import Progress, Reporter
from ._native import Array, call, create, doubles, empty, invoke, invoke_for_range, span, struct
from ._options import ALL_THREADS, Kernel, kernel_to_c
from ._state import State, View, view_to_c


class Solution(NamedTuple):
    """Values of a reference: (x, y) is (a - 1/2, b) unless another view was asked for."""

    x: Array
    y: Array
    estimate: Array
    """The absolute error of both values at each site."""


def read_solution(name: str, sites: range, *arguments: Any) -> Solution:
    first, count = span(sites)
    solution = Solution(empty(count), empty(count), empty(count))
    call(name, *arguments, first, count, *solution)
    return solution


@dataclass(frozen=True)
class BoundState:
    """An eigenvalue outside [-1, 1] and its soliton, as in <toda/scattering.h>."""

    eigenvalue: float
    zeta: float
    kappa: float
    velocity: float
    norming: float
    log_norming: float


class Scattering:
    """The scattering data of an infinite Toda lattice's state, and the solution that follows.

    The state counts as that at t = 0. A solve that cannot meet `tolerance`, by default 1e-11,
    raises `AccuracyError`. `progress` hears how much of each solve is done, from 0 to 1.
    """

    def __init__(self, data: State, *, tolerance: float | None = None, threads: int = ALL_THREADS,
                 progress: Progress | None = None) -> None:
        self._reporter = Reporter(progress)
        options = struct(_abi.toda_scattering_options, tolerance=tolerance, threads=threads,
                         progress=self._reporter.callback)
        with data._open() as address, self._reporter.turn():
            self._handle = create(self, "scattering", "new", address, options)

    @property
    def bound_states(self) -> list[BoundState]:
        """The eigenvalues, in rising order."""
        found, states = struct(_abi.toda_bound_state), []
        for index in range(invoke("scattering_count", self._handle)):
            call("scattering_bound_state", self._handle, index, found)
            states.append(BoundState(*(getattr(found, field.name) for field in fields(BoundState))))
        return states

    @property
    def speed(self) -> float:
        """The speed of the fastest soliton in either direction, or 1 if there is none."""
        return float(invoke("scattering_speed", self._handle))

    def _evaluate(self, coefficient: str, z: ArrayLike) -> NDArray[np.complex128]:
        points = np.array(z, dtype=np.complex128, order="C")
        values = np.empty_like(points)
        call("scattering_evaluate", self._handle, _abi.toda_coefficient[coefficient], points.size,
             points, values)
        return values

    def reflection(self, z: ArrayLike, *, left: bool = False) -> NDArray[np.complex128]:
        """R+(z), or R-(z) if `left`, at points with 0 < |z| <= 1."""
        return self._evaluate("reflection-left" if left else "reflection-right", z)

    def transmission(self, z: ArrayLike) -> NDArray[np.complex128]:
        """T(z) at points with 0 < |z| <= 1."""
        return self._evaluate("transmission", z)

    def sites(self, time: float, threshold: float = 1e-20) -> range:
        """The sites outside which |a - 1/2| and |b| are below `threshold` at `time`."""
        first, count = ctypes.c_int64(), ctypes.c_size_t()
        call("scattering_range", self._handle, time, threshold, first, count)
        return range(first.value, first.value + count.value)

    def solve(self, time: float, sites: range) -> Solution:
        """The solution on consecutive sites."""
        with self._reporter.turn():
            return read_solution("scattering_solve", sites, self._handle, time)

    def solve_points(self, times: ArrayLike, sites: ArrayLike) -> Solution:
        """The solution at any points. `times` and `sites` are broadcast against each other."""
        numbers = np.asarray(sites)
        when, where = (np.array(array, order="C") for array in np.broadcast_arrays(
            doubles(times), numbers.astype(np.int64, casting="safe" if numbers.size else "unsafe")))
        solution = Solution(*(np.empty(when.shape) for _ in Solution._fields))
        with self._reporter.turn():
            call("scattering_solve_points", self._handle, when.size, where, when, *solution)
        return solution


class Extended:
    """A Taylor integration in double-double, for Toda, Morse and polynomial chains.

    It starts from a copy of the state and its time. Once chaos has pushed the error past
    `tolerance`, by default 1e-14, `advance` raises `AccuracyError`.
    """

    def __init__(self, data: State, *, tolerance: float | None = None, threads: int = 1,
                 kernel: Kernel = "auto", progress: Progress | None = None) -> None:
        self._reporter = Reporter(progress)
        options = struct(_abi.toda_extended_options, kernel=kernel_to_c(kernel), threads=threads,
                         tolerance=tolerance, progress=self._reporter.callback)
        with data._guarded() as address:
            self._handle = create(self, "extended", "new", address, options)

    @property
    def time(self) -> float:
        """The time of the state."""
        with self._reporter.turn():
            return float(invoke("extended_time", self._handle))

    @property
    def sites(self) -> range:
        """As `State.sites`."""
        with self._reporter.turn():
            return invoke_for_range("extended_range", self._handle)

    def advance(self, time: float) -> None:
        """Goes to exactly `time`, forwards or backwards."""
        with self._reporter.turn():
            call("extended_advance", self._handle, time)

    def get(self, view: View = "deviation", sites: range | None = None) -> Solution:
        """Any sites, in any view but "qp"; by default `sites`."""
        wanted = self.sites if sites is None else sites
        with self._reporter.turn():
            return read_solution("extended_get", wanted, self._handle, view_to_c(view))
