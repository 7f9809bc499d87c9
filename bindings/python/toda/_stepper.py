"""The driver: a method bound to a lattice."""
from __future__ import annotations

import copy
import ctypes
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, guard_if
from ._errors import ArgumentError
from ._lattice import Lattice
from ._measuring import Measures, Measuring
from ._method import Method, as_method
from ._native import (Array, FilePath, Handle, borrow, call, call_for_number, doubles, empty,
                      encode, invoke, optional_vector, real, reduced, span, struct, writable)
from ._options import Options, options_from_c, options_to_c
from ._state import State
from ._statistics import Measure
from ._watch import Event, Observer, Watch, observer_to_c

# Steps times particles that any built-in method at a fixed step does in a fraction of a second.
_BRIEF_WORK = 100_000


class Stepper(Measuring):
    """A method bound to a lattice.

    After any exception, Ctrl-C included, the lattice holds the last good state at its true time,
    and the run can go on with the same bits. So can a pickle or a copy, which has its own lattice.
    """

    def __init__(self, lattice: Lattice, method: Method | str,
                 options: Options = Options()) -> None:
        if not isinstance(lattice, Lattice):
            raise TypeError(f"a stepper needs a Lattice, not {type(lattice).__name__}")
        found, made = as_method(method), ctypes.c_void_p()
        with lattice._guarded() as address, guard_if(found._in_python):
            call("stepper_new", made, address, found._table, options_to_c(options))
            self._own(made.value, lattice, found, Measures(lattice._access.code))

    def _own(self, address: int | None, lattice: Lattice, method: Method,
             measures: Measures, lender: Handle | None = None) -> None:
        self._handle = Handle(self, "stepper", address, lattice._handle, method._handle,
                              lender=lender)
        self._lattice, self._method, self._measures = lattice, method, measures
        self._measurements_cleared = 0
        self._controls_error = method.adaptive and not self._options.fixed_step

    def _ingredients(self, lattice: Lattice) -> tuple[Any, ...]:
        from ._checkpoint import stepper_from_bytes
        return (stepper_from_bytes, self.to_bytes(), lattice, self._method,
                tuple(self._measures.functions), self._options.threads)

    def __reduce__(self) -> tuple[Any, ...]:
        ours = "_handle _lattice _method _measures _measurements_cleared _controls_error"
        return reduced(self, ours, *self._ingredients(self._lattice))

    def __copy__(self) -> Stepper:
        with self._lattice._open():
            maker, *arguments = self._ingredients(self._lattice.copy())
        made: Stepper = maker(*arguments)
        return made

    def copy(self) -> Stepper:
        """An independent stepper, on a copy of the lattice, that goes on with the same bits."""
        return copy.copy(self)

    @property
    def _calls_back(self) -> bool:
        return (self._method._in_python or self._lattice._access.code.calls_back
                or bool(self._measures.functions))

    @property
    def _options(self) -> _abi.toda_stepper_options:
        return _abi.toda_stepper_options.from_address(invoke("stepper_get_options", self._handle))

    @property
    def lattice(self) -> Lattice:
        """The lattice that it steps, which may be read and edited between calls."""
        return self._lattice

    @property
    def method(self) -> Method:
        """Its method."""
        return self._method

    @property
    def options(self) -> Options:
        """Its options, with the defaults filled in."""
        with self._lattice._open():
            return options_from_c(self._options)

    @contextmanager
    def _guarded(self) -> Iterator[Handle]:
        with self._lattice._open(self._calls_back):
            yield self._handle

    def _watched(self, watch: Watch, end: Callable[[float], float], name: str,
                 *arguments: object) -> bool:
        lattice = self._lattice
        with lattice._open(), Guard() as guard:
            observer = observer_to_c(watch, guard, lattice._access, lattice.time, end(lattice.time))
            completed = call(name, self._handle, *arguments, observer)
        return watch.finish(completed)

    def _call_briefly(self, name: str, *arguments: object) -> bool:
        """The quickest way to a call that is short and calls nothing back."""
        access, failed = self._lattice._access, True
        with access.lock:
            try:
                completed, failed = call(name, self._handle, *arguments), False
            finally:
                access.raise_warnings(failed=failed)
        return completed

    def step(self, dt: float) -> None:
        """Takes one step of `dt`, which may be negative."""
        if self._calls_back or self._controls_error:
            self.run(dt, 1)
        else:
            self._call_briefly("stepper_step", dt)

    def run(self, dt: float, count: int, *, observe: Observer | None = None,
            every: int | None = None, interval: float | None = None,
            per_decade: float | None = None, times: ArrayLike | None = None,
            event: Event | Callable[[State], float] | None = None, skip_start: bool = False,
            skip_end: bool = False, poll: Observer | None = None,
            progress: Progress | None = None) -> bool:
        """Takes `count` steps of `dt`. It returns False if an observer or an event stopped it.

        `observe` sees the start, the end and the samples between, which never change the run. They
        are at each multiple of `every` steps or of the time `interval`; log-spaced from `interval`
        on, with `per_decade`; at the given `times`; at the zeros of an `event`; or else at each
        step. `poll` is called between batches of steps, and may save a checkpoint. Either stops
        the run by returning True. `progress` hears how much is done, from 0 to 1.
        """
        watch = Watch(observe=observe, every=every, interval=interval, per_decade=per_decade,
                      times=times, event=event, skip_start=skip_start, skip_end=skip_end, poll=poll,
                      progress=progress)
        return self._watched(watch, _after(dt, count), "stepper_run", dt, count)

    def advance(self, time: float, dt: float = 0.0, **watch: Any) -> bool:
        """Goes to exactly `time`, forwards or backwards, in steps of |dt|.

        It takes the keywords of `run`, and returns as that does. An adaptive method needs no `dt`;
        if it is given, no step is longer.
        """
        return self._watched(Watch(**watch), lambda _: real(time), "stepper_advance", time, dt)

    def run_arrays(self, q: Array, p: Array, dt: float, count: int = 1, **watch: Any) -> bool:
        """Steps your own arrays of a finite chain in place; otherwise as `run`.

        Edit them freely between calls.
        """
        particles = len(self._lattice.sites)
        q, p = writable(q, "q", particles), writable(p, "p", particles)
        if np.shares_memory(q, p):
            raise ArgumentError("q and p overlap")
        if (watch or self._calls_back or self._controls_error
                or operator.index(count) * particles > _BRIEF_WORK):
            return self._watched(Watch(**watch), _after(dt, count), "stepper_run_arrays_observed",
                                 q, p, dt, count)
        return self._call_briefly("stepper_run_arrays", q, p, dt, count)

    def crop(self, sites: range) -> None:
        """Puts the infinite lattice to rest outside these sites, and keeps the method's history."""
        with self._guarded() as handle:
            call("stepper_crop", handle, *span(sites))

    def save(self, path: FilePath, note: bytes = b"") -> None:
        """Writes a checkpoint, whole or not at all; see `Checkpoint`."""
        data = bytes(memoryview(note))
        with self._lattice._open():
            call("checkpoint_save", self._handle, path, data, len(data))

    def to_bytes(self, note: bytes = b"") -> bytes:
        """The checkpoint that `save` would write."""
        data = bytes(memoryview(note))
        with self._lattice._open():
            return encode("checkpoint_encode", self._handle, data, len(data))

    @property
    def values(self) -> Array:
        """A copy of the numbers that the method keeps between steps; see `Frame.values`."""
        count = ctypes.c_size_t()
        with self._lattice._open():
            address = invoke("stepper_values", self._handle, count)
            return borrow(address, count.value).copy() if count.value else empty(0)

    def reseed(self, seed: int) -> None:
        """Gives the baths new noise, and starts afresh, as an edit of the lattice does."""
        with self._guarded() as handle:
            call("stepper_reseed", handle, seed)

    def _read(self, name: str, *shape: int) -> Array:
        values = empty(int(np.prod(shape))).reshape(shape)
        with self._guarded() as handle:
            call(name, handle, values)
        return values

    def heat(self) -> Array:
        """The energy that each of `Options.baths` has given since the fresh start."""
        return self._read("stepper_heat", self._options.bath_count)

    def exchanged(self) -> Array:
        """The energy that collisions have carried to the right across each bond since then."""
        return self._read("stepper_exchanged", len(self._lattice.bonds))

    @property
    def _members(self) -> Sequence[Stepper]:
        return (self,)

    def _collect(self, number: int, table: Handle) -> None:
        with self._guarded() as handle:
            call("stepper_collect", handle, number, table)

    def _start(self, function: Measure | None, fields: dict[str, Any]) -> None:
        functions = self._measures.functions
        with self._lattice._open():
            count = len(functions)
            if function:
                fields = {**fields, "measure": self._measures.callback, "first": count}
                functions.append(function)
            try:
                with Guard():
                    call("stepper_measure", self._handle, struct(_abi.toda_measurement, **fields))
            except BaseException:
                del functions[count:]
                raise

    def clear_measurements(self) -> None:
        """Drops all measurements, and what they have gathered."""
        with self._guarded() as handle:
            call("stepper_clear_measurements", handle)
            self._measures.functions.clear()
            self._measurements_cleared += 1

    def set_tangent(self, dr: ArrayLike | None = None, dp: ArrayLike | None = None) -> None:
        """Starts a tangent method afresh from this vector: one dr a bond, one dp a particle."""
        with self._guarded() as handle:
            call("tangent_set", handle, optional_vector(dr, "dr", len(self._lattice.bonds)),
                 optional_vector(dp, "dp", len(self._lattice.sites)))

    def tangent(self) -> tuple[Array, Array, float]:
        """A tangent method's vector, as a unit vector (dr, dp) and the logarithm of its length."""
        with self._guarded() as handle:
            dr, dp = empty(len(self._lattice.bonds)), empty(len(self._lattice.sites))
            return dr, dp, call_for_number("tangent_get", handle, dr, dp)

    def lyapunov(self) -> float:
        """A tangent method's estimate of the largest Lyapunov exponent."""
        with self._lattice._open():
            return call_for_number("tangent_lyapunov", self._handle)

    def _tangent_shape(self) -> tuple[int, int]:
        return invoke("tangent_count", self._handle), 2 * len(self._lattice.sites)

    def lyapunov_spectrum(self) -> Array:
        """An exponent for each vector of a method from `Method.tangents`."""
        return self._read("tangent_spectrum", self._tangent_shape()[0])

    def log_gali(self) -> Array:
        """ln GALI_1 to ln GALI_K, for `Method.tangents(K, aligning=True)`."""
        return self._read("tangent_alignment", self._tangent_shape()[0])

    def tangent_matrix(self) -> Array:
        """d(q, p)(t) / d(q, p)(0) since the fresh start, for `Method.tangents(free=True)`."""
        return self._read("tangent_matrix", *self._tangent_shape()[::-1])

    def tangent_vectors(self) -> Array:
        """The vectors of a method from `Method.tangents`: a row of dq and then dp for each."""
        return self._read("tangent_get_vectors", *self._tangent_shape())

    def set_tangent_vectors(self, vectors: ArrayLike) -> None:
        """Starts afresh from these vectors, laid out as `tangent_vectors` gives them."""
        given, shape = doubles(vectors), self._tangent_shape()
        if shape[0] and given.shape != shape:
            raise ArgumentError(f"the vectors have the shape {given.shape}; they need {shape}")
        with self._guarded() as handle:
            call("tangent_set_vectors", handle, given)

    def __repr__(self) -> str:
        return f"<toda.Stepper: {self._method.name!r} on {self._lattice!r}>"


def _after(dt: float, count: int) -> Callable[[float], float]:
    return lambda start: start + real(dt) * min(operator.index(count), 2**64)
