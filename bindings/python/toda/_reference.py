"""The references by inverse scattering and in double-double."""
from __future__ import annotations

import contextlib
import ctypes
import math
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._callbacks import Progress, Reporter
from ._errors import AccuracyError, ArgumentError, LimitError
from ._native import (Array, call, create, doubles, invoke, invoke_for_range, refuse_masked, remake,
                      span, struct)
from ._options import ALL_THREADS, Kernel, kernel_to_c
from ._state import State, View, view_to_c


class Solution(NamedTuple):
    """Values of a reference: (x, y) is (a - 1/2, b) unless another view was asked for."""

    x: Array
    y: Array
    estimate: Array
    """The absolute error of both values at each site."""


def new_solution(shape: tuple[int, ...]) -> Solution:
    """Room for a solution. Values that a failed call does not reach say so."""
    if math.prod(shape) > 2 * _abi.TODA_MAX_SITES:
        raise LimitError(f"{math.prod(shape)} values is past the limit of 2^28")
    return Solution(np.full(shape, np.nan), np.full(shape, np.nan), np.full(shape, np.inf))


def fill(solution: Solution, name: str, *arguments: Any) -> Solution:
    try:
        call(name, *arguments, *solution)
    except AccuracyError as error:
        error.solution = solution
        raise
    return solution


def read_solution(name: str, sites: range, *arguments: Any) -> Solution:
    first, count = span(sites)
    return fill(new_solution((count,)), name, *arguments, first, count)


def _site_numbers(sites: ArrayLike) -> NDArray[np.int64]:
    refuse_masked(sites)
    numbers = np.asarray(sites)
    if numbers.dtype == np.uint64 and numbers.size and int(numbers.max()) >= 2**63:
        raise ArgumentError(f"site {numbers.max()} is past the limit of 2^52")
    return numbers.astype(np.int64, casting="same_kind" if numbers.size else "unsafe")


@dataclass(frozen=True)
class BoundState:
    """An eigenvalue outside [-1, 1] and its soliton, as in <toda/scattering.h>."""

    eigenvalue: float
    zeta: float
    kappa: float
    velocity: float
    norming: float
    log_norming: float
    norming_error: float = 0.0
    """The absolute error of `log_norming`. It is infinite, and both are NaN, if they are unsure."""


class Scattering:
    """The scattering data of an infinite Toda lattice's state, and the solution that follows.

    The state counts as that at t = 0. A solve that cannot meet `tolerance`, by default 1e-11,
    raises an `AccuracyError` that holds its best `solution`. `progress` hears how much of each
    solve is done, from 0 to 1.
    """

    def __init__(self, data: State, *, tolerance: float | None = None, threads: int = ALL_THREADS,
                 progress: Progress | None = None) -> None:
        self._data, self._reporter = data.copy(), Reporter(progress)
        self._keywords = {"tolerance": tolerance, "threads": threads, "progress": progress}
        options = struct(_abi.toda_scattering_options, tolerance=tolerance, threads=threads,
                         progress=self._reporter.callback)
        with data._open() as address, self._reporter.turn():
            self._handle = create(self, "scattering", "new", address, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return remake, (type(self), (self._data,), self._keywords)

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
        refuse_masked(z)
        points = np.array(z, dtype=np.complex128, order="C")
        values = np.empty_like(points)
        with self._reporter.turn():
            call("scattering_evaluate", self._handle, _abi.toda_coefficient[coefficient],
                 points.size, points, values)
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
        with self._reporter.turn():
            call("scattering_range", self._handle, time, threshold, first, count)
        return range(first.value, first.value + count.value)

    def solve(self, time: float, sites: range, view: View = "deviation") -> Solution:
        """The solution on consecutive sites."""
        with self._reporter.turn():
            return read_solution("scattering_solve_view", sites, self._handle, time,
                                 view_to_c(view))

    def solve_points(self, times: ArrayLike, sites: ArrayLike,
                     view: View = "deviation") -> Solution:
        """The solution at any points. `times` and `sites` are broadcast against each other."""
        when, where = (np.array(array, order="C")
                       for array in np.broadcast_arrays(doubles(times), _site_numbers(sites)))
        with self._reporter.turn():
            return fill(new_solution(when.shape), "scattering_solve_points_view", self._handle,
                        view_to_c(view), when.size, where, when)


class Extended:
    """A Taylor integration in double-double, for smooth chains.

    It starts from a copy of the state and its time. Once chaos has pushed the error past
    `tolerance`, by default 1e-14, `advance` raises an `AccuracyError` that holds the `solution`
    where it stopped. A pickle or a copy is made by integrating again.
    """

    def __init__(self, data: State, *, tolerance: float | None = None, threads: int = 1,
                 kernel: Kernel = "auto", progress: Progress | None = None) -> None:
        self._data, self._reporter = data.copy(), Reporter(progress)
        self._keywords = {"tolerance": tolerance, "threads": threads, "kernel": kernel,
                          "progress": progress}
        self._stops: list[float] = []
        options = struct(_abi.toda_extended_options, kernel=kernel_to_c(kernel), threads=threads,
                         tolerance=tolerance, progress=self._reporter.callback)
        with data._open() as address, self._reporter.turn():
            self._handle = create(self, "extended", "new", address, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return remake, (type(self), (self._data,), self._keywords), list(self._stops)

    def __setstate__(self, stops: list[float]) -> None:
        for time in stops:
            with contextlib.suppress(AccuracyError):
                self.advance(time)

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
        try:
            with self._reporter.turn():
                try:
                    call("extended_advance", self._handle, time)
                finally:
                    self._stops.append(invoke("extended_time", self._handle))
        except AccuracyError as error:
            error.solution = self.get()
            raise

    def get(self, view: View = "deviation", sites: range | None = None) -> Solution:
        """Any sites, in any view; by default `sites`."""
        wanted = self.sites if sites is None else sites
        with self._reporter.turn():
            return read_solution("extended_get", wanted, self._handle, view_to_c(view))
