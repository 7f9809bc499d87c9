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
from ._native import Handle, borrow, doubles, invoke, span, vector
from ._state import Access, show
from ._statistics import Measure, Measurement

if TYPE_CHECKING:
    from ._stepper import Stepper


def _fields(start: float, interval: float, spread_only: bool, let: str | None) -> dict[str, Any]:
    return {"start": start, "interval": interval, "spread_only": bool(spread_only),
            "definitions": let}


def _selection(quantity: str, sites: range | None) -> dict[str, Any]:
    first, count = (0, 0) if sites is None else span(sites)
    if sites is not None and not count:
        raise ArgumentError(f"{sites} has no sites to measure")
    return {"name": quantity, "first": first, "count": count}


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

    def average(self, quantity: str | Measure, *, start: float = 0.0, interval: float = 0.0,
                sites: range | None = None, spread_only: bool = False,
                let: str | None = None) -> Measurement:
        """Starts a time average, from the time `start` on, at each `interval` or else each step.

        `quantity` is a name such as "temperature", a name that `let` defines, as in
        "m2=sum(n^2*e)/sum(e)", or a function of the state that gives a number or an array. `sites`
        narrows a profile, or counts the modes or integrals. With `spread_only`, errors come from
        the spread of the members alone, in far less memory.
        """
        fields = _fields(start, interval, spread_only, let)
        if callable(quantity):
            if sites is not None:
                raise ArgumentError("a function of your own takes no `sites`")
            count = np.size(quantity(self._members[0].lattice))
            return self._measure(quantity, {"quantity": _abi.toda_quantity["custom"],
                                            "count": count, **fields})
        return self._measure(None, {**fields, **_selection(quantity, sites)})

    def correlate(self, quantity: str, origin: str | None = None, *, interval: float, lags: int,
                  start: float = 0.0, spread_only: bool = False, sites: range | None = None,
                  let: str | None = None) -> Measurement:
        """Starts the correlation of `quantity` at time t with `origin` at time 0.

        It has `lags` rows, `interval` apart. For all the sites of a ring, its columns are
        distances. Otherwise each index is paired with itself.
        """
        if not lags:
            raise ArgumentError("a correlation needs at least one lag")
        return self._measure(None, {**_fields(start, interval, spread_only, let), "lags": lags,
                                    **_selection(quantity, sites), "origin_name": origin})

    def power_spectrum(self, quantity: str, *, interval: float, segment: int, start: float = 0.0,
                       spread_only: bool = False, sites: range | None = None,
                       let: str | None = None) -> Measurement:
        """Starts a power spectrum, from transforms of `segment` samples that are `interval` apart.

        It has a row for each frequency, and adds up to the variance. For N sites, the column with
        the index j has the wavenumber 2 pi j / N.
        """
        if not segment:
            raise ArgumentError("a power spectrum needs a segment")
        return self._measure(None, {**_fields(start, interval, spread_only, let),
                                    **_selection(quantity, sites), "segment": segment})
