"""The calls with which a stepper or an ensemble starts a measurement."""
from __future__ import annotations

import abc
import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _abi
from ._callbacks import fails
from ._chain import Code
from ._errors import ArgumentError
from ._native import Handle, borrow, choose, doubles, invoke, span, vector
from ._state import Access, show
from ._statistics import Measure, Measurement, Name

if TYPE_CHECKING:
    from ._stepper import Stepper

_QUANTITIES = {name: number for name, number in _abi.toda_quantity.items()
               if name not in ("none", "custom")}


class Measures:
    """A stepper's quantities in Python. The first index of each is its place in `functions`."""

    def __init__(self, code: Code, functions: Iterable[Measure] = (), keeps: object = None) -> None:
        self.functions = known = list(functions)
        self._keeps = keeps  # one whose callback the library also holds

        def evaluate(address: int, first: int, count: int, values: int) -> None:
            if first >= len(known):
                raise ArgumentError("a measured function of your own must be given again")
            result = np.atleast_1d(doubles(show(known[first], address, Access(code, address))))
            borrow(values, count)[:] = vector(result, "a measured quantity", count)

        self._evaluate = evaluate

    @functools.cached_property
    def callback(self) -> Any:
        evaluate = self._evaluate
        return _abi.toda_measure_fn(lambda *arguments: fails(evaluate, *arguments[:-1]))


class Measuring(abc.ABC):
    """Measurements are taken inside later runs, and travel with checkpoints and pickles."""

    @property
    @abc.abstractmethod
    def _members(self) -> Sequence[Stepper]:
        """The steppers that measure."""

    @abc.abstractmethod
    def _collect(self, number: int, table: Handle) -> None:
        """Adds what they have gathered to a table of statistics."""

    @abc.abstractmethod
    def _start(self, function: Measure | None, fields: dict[str, Any]) -> None:
        """Gives each of them a measurement with these fields."""

    def _measure(self, function: Measure | None, fields: dict[str, Any]) -> Measurement:
        if len({len(stepper.measurements) for stepper in self._members}) > 1:
            raise ArgumentError("the members have unequal numbers of measurements; clear them")
        self._start(function, fields)
        return self.measurements[-1]

    @property
    def measurements(self) -> list[Measurement]:
        """The measurements, in the order in which they were started."""
        first, found = self._members[0], list[Measurement]()
        with first.lattice._open():
            while invoke("stepper_measurement", first._handle, len(found)):
                found.append(Measurement(self, len(found)))
        return found

    def average(self, quantity: Name | Measure, *, start: float = 0.0, interval: float = 0.0,
                sites: range | None = None, spread_only: bool = False) -> Measurement:
        """Starts a time average, from the time `start` on, at each `interval` or else each step.

        `quantity` is a name from <toda/statistics.h>, or a function of the state that gives a
        number or an array. `sites` narrows a profile, or counts the modes or integrals. With
        `spread_only`, errors come from the spread of the members alone, in far less memory.
        """
        fields: dict[str, Any] = {"start": start, "interval": interval,
                                  "spread_only": bool(spread_only)}
        if callable(quantity):
            if sites is not None:
                raise ArgumentError("a function of your own takes no `sites`")
            count = np.size(quantity(self._members[0].lattice))
            return self._measure(quantity, {"quantity": _abi.toda_quantity["custom"],
                                            "count": count, **fields})
        if sites is not None:
            fields["first"], fields["count"] = span(sites)
            if not fields["count"]:
                raise ArgumentError(f"{sites} has no sites to measure")
        fields["quantity"] = choose(_QUANTITIES, quantity, "quantity")
        return self._measure(None, fields)

    def correlate(self, quantity: Name, origin: Name | None = None, *, interval: float, lags: int,
                  start: float = 0.0, spread_only: bool = False) -> Measurement:
        """Starts the correlation of `quantity` at site n and time t with `origin` at 0 and 0.

        It has `lags` rows, `interval` apart, and is averaged over a ring's sites and over time.
        Totals, such as "current" for Green-Kubo, may be correlated on any finite chain.
        """
        if not lags:
            raise ArgumentError("a correlation needs at least one lag")
        return self._measure(None, {
            "quantity": choose(_QUANTITIES, quantity, "quantity"),
            "origin": choose(_QUANTITIES, origin or quantity, "quantity"), "start": start,
            "interval": interval, "lags": lags, "spread_only": bool(spread_only)})
