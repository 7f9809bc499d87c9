"""The exact solution of a Toda ring or fixed chain."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Progress, Reporter
from ._native import create, doubles, remake, span, struct
from ._options import ALL_THREADS
from ._reference import Solution, fill, new_solution
from ._state import State, View, view_to_c


class Ring:
    """The exact solution of the Toda chain with periodic or fixed ends, at a cost of N^2 log t.

    The state counts as that at t = 0. `tolerance`, by default 1e-17, is relative to the amplitude
    of the data. `progress` hears how much of each solve is done, from 0 to 1.
    """

    def __init__(self, data: State, *, tolerance: float | None = None, threads: int = ALL_THREADS,
                 progress: Progress | None = None) -> None:
        self._data, self._reporter = data.copy(), Reporter(progress)
        self._keywords = {"tolerance": tolerance, "threads": threads, "progress": progress}
        options = struct(_abi.toda_ring_options, tolerance=tolerance, threads=threads,
                         progress=self._reporter.callback)
        with self._data._open() as address, self._reporter.turn():
            self._handle = create(self, "ring", "new", address, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return remake, (type(self), (self._data,), self._keywords)

    def solve(self, time: ArrayLike, sites: range | None = None,
              view: View = "deviation") -> Solution:
        """The solution on any sites; by default the particles.

        Given an array of times, each array of the solution has a row for each. Evenly spaced times
        cost far less in one call than in many.
        """
        times = doubles(time)
        first, count = span(self._data.sites if sites is None else sites)
        solution = new_solution((*np.shape(time), count))
        with self._reporter.turn():
            return fill(solution, "ring_solve_times", self._handle, times.size, times,
                        view_to_c(view), first, count)
