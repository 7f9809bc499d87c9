"""Time averages, correlations and means over members, with their errors."""
from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._errors import ArgumentError
from ._native import Array, call, create, doubles, encode, invoke, name_of, vector
from ._state import State
from ._warnings import raise_warnings

if TYPE_CHECKING:
    from ._measuring import Measuring

Measure = Callable[[State], ArrayLike]


@dataclass(frozen=True, eq=False)
class Means:
    """Means with their standard errors. The last axis of each array runs along `index`."""

    index: NDArray[np.int64]
    """The site, bond, mode or distance of each column."""
    mean: Array
    error: Array
    """NaN where a single value gives none."""
    too_short: NDArray[np.bool_]
    """Where `error` is not to be trusted. An `ErrorBarWarning` says why."""
    members: NDArray[np.int64]
    """How many members each row holds."""
    times: Array | None = None
    """The lag of each row of a correlation, or the time of each row of `Ensemble.means`."""
    frequencies: Array | None = None
    """The angular frequency of each row of a power spectrum."""


class Statistics:
    """A table of means over members, whose memory does not grow with their number."""

    def __init__(self) -> None:
        self._handle = create(self, "statistics", "new")
        self._lock = threading.RLock()

    def __getstate__(self) -> bytes:
        with self._lock:
            return encode("statistics_encode", self._handle)

    def __setstate__(self, data: bytes) -> None:
        self._handle = create(self, "statistics", "parse", data, len(data))
        self._lock = threading.RLock()

    def add(self, values: ArrayLike, row: int = 0) -> None:
        """Adds one member's values to a row, which may be the one past the last."""
        given = vector(np.atleast_1d(doubles(values)), "values")
        with self._lock:
            call("statistics_add", self._handle, row, len(given), given)

    def merge(self, other: Statistics) -> None:
        """Adds the members of another table, such as one from another process."""
        first, second = sorted((self._lock, other._lock), key=id)
        with first, second:
            call("statistics_merge", self._handle, other._handle)

    def result(self) -> Means:
        """The means so far, as arrays of rows and columns."""
        rows, columns = ctypes.c_size_t(), ctypes.c_size_t()
        with self._lock:
            invoke("statistics_shape", self._handle, rows, columns)
            shape = rows.value, columns.value
            mean, error, too_short = np.empty(shape), np.empty(shape), np.empty(shape, np.intc)
            for row in range(rows.value):
                call("statistics_get", self._handle, row, mean[row], error[row], too_short[row])
            index, members = (
                np.array([invoke(name, self._handle, place) for place in range(count)], np.int64)
                for name, count in zip(("statistics_index", "statistics_members"), shape[::-1]))
            raise_warnings(invoke("statistics_warnings", self._handle))
        return Means(index, mean, error, too_short != 0, members)


class Measurement:
    """What `average`, `correlate` or `power_spectrum` has started, and runs feed."""

    def __init__(self, owner: Measuring, number: int) -> None:
        self._owner, self._number = owner, number
        self._generation = owner._members[0]._measurements_cleared

    def __reduce__(self) -> tuple[Any, ...]:
        self._settings()
        return Measurement, (self._owner, self._number)

    def _settings(self) -> _abi.toda_measurement:
        stepper = self._owner._members[0]
        with stepper.lattice._open():
            address = invoke("stepper_measurement", stepper._handle, self._number)
            if not address or self._generation != stepper._measurements_cleared:
                raise ArgumentError("this measurement has been cleared")
            size = ctypes.sizeof(_abi.toda_measurement)
            return _abi.toda_measurement.from_buffer_copy(ctypes.string_at(address, size))

    @property
    def quantity(self) -> str:
        """What it measures; "custom" for a function of your own."""
        settings = self._settings()
        return str(settings.name.decode() if settings.name
                   else name_of(_abi.toda_quantity, settings.quantity))

    def statistics(self) -> Statistics:
        """What it has gathered so far, as a table that can be merged with others."""
        self._settings()
        table = Statistics()
        self._owner._collect(self._number, table._handle)
        return table

    def result(self) -> Means:
        """The means so far. An average has no rows; the others have one for a lag or frequency."""
        settings, means = self._settings(), self.statistics().result()
        if settings.lags:
            return replace(means, times=settings.interval * np.arange(len(means.mean)))
        if settings.segment:
            lowest = 2 * np.pi / (settings.segment * settings.interval)
            return replace(means, frequencies=lowest * np.arange(len(means.mean)))
        if not len(means.mean):
            raise ArgumentError("there is no average, since every member has failed")
        rows: list[Any] = [means.mean, means.error, means.too_short, means.members]
        is_custom = settings.quantity == _abi.toda_quantity["custom"]
        return Means(means.index - is_custom * settings.first, *(array[0] for array in rows))
