"""The driver: a method bound to a lattice."""
from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, fails, guard_if, in_portions, on_main_thread
from ._errors import ArgumentError
from ._lattice import Lattice
from ._method import Method, as_method
from ._native import (Array, FilePath, Handle, call, call_for_number, empty, invoke,
                      optional_vector, span, struct, writable)
from ._options import Options, options_to_c
from ._state import Access, State, lend

Observer = Callable[[State], object]

# Lets signal handlers run, and stops the run if one has raised.
_HEED_SIGNALS = _abi.toda_observer_fn(lambda *_: fails(None))


def _observer_callback(observer: Observer | None, access: Access) -> Any:
    if observer is None:
        return None
    look: Observer = observer

    def wants_stop(address: int) -> bool:
        with lend(address, access) as state:
            answer = look(state)
        return answer is True or answer is np.True_

    return _abi.toda_observer_fn(lambda address, _: fails(wants_stop, address))


def observer_to_c(access: Access, observe: Observer | None, every: int | None,
                  interval: float | None, poll: Observer | None) -> _abi.toda_observer:
    return struct(_abi.toda_observer, observe=_observer_callback(observe, access),
                  poll=_observer_callback(poll, access)
                  or (_HEED_SIGNALS if on_main_thread() else None),
                  every=every, interval=interval)


class Stepper:
    """A method bound to a lattice.

    After any exception, Ctrl-C included, the lattice holds the last good state at its true time,
    and the run can go on with the same bits.
    """

    def __init__(self, lattice: Lattice, method: Method | str,
                 options: Options = Options()) -> None:
        if not isinstance(lattice, Lattice):
            raise TypeError(f"a stepper needs a Lattice, not {type(lattice).__name__}")
        found, made = as_method(method), ctypes.c_void_p()
        with lattice._guarded() as address:
            call("stepper_new", made, address, found._table, options_to_c(options))
            self._own(made.value, lattice, found)

    def _own(self, address: int | None, lattice: Lattice, method: Method) -> None:
        self._handle = Handle(self, "stepper", address, lattice._handle, method._handle)
        self._lattice, self._method = lattice, method
        self._calls_back = method._in_python or lattice._access.potential is not None
        options = _abi.toda_stepper_options.from_address(invoke("stepper_get_options", address))
        self._controls_error = method.adaptive and not options.fixed_step

    @property
    def lattice(self) -> Lattice:
        """The lattice that it steps, which may be read and edited between calls."""
        return self._lattice

    @property
    def method(self) -> Method:
        """Its method."""
        return self._method

    @contextmanager
    def _guarded(self) -> Iterator[Handle]:
        with self._lattice._open(), Guard():
            yield self._handle

    def step(self, dt: float) -> None:
        """Takes one step of `dt`, which may be negative."""
        if self._calls_back or self._controls_error:
            self.run(dt, 1)
        else:
            with self._lattice._access.lock:
                call("stepper_step", self._handle, dt)

    def run(self, dt: float, count: int, *, observe: Observer | None = None,
            every: int | None = None, interval: float | None = None,
            poll: Observer | None = None) -> bool:
        """Takes `count` steps of `dt`. It returns False if an observer stopped it.

        `observe` sees the start, the end and the samples between: at each multiple of `every`
        steps or of the time `interval`, or else at each step. `poll` is called between batches
        of steps, and may save a checkpoint. Either stops the run by returning True.
        """
        observer = observer_to_c(self._lattice._access, observe, every, interval, poll)
        with self._guarded() as handle:
            return call("stepper_run", handle, dt, count, observer)

    def advance(self, time: float, dt: float = 0.0, *, observe: Observer | None = None,
                every: int | None = None, interval: float | None = None,
                poll: Observer | None = None) -> bool:
        """Goes to exactly `time`, forwards or backwards, in steps of |dt|; otherwise as `run`.

        An adaptive method needs no `dt`; if it is given, no step is longer.
        """
        observer = observer_to_c(self._lattice._access, observe, every, interval, poll)
        with self._guarded() as handle:
            return call("stepper_advance", handle, time, dt, observer)

    def run_arrays(self, q: Array, p: Array, dt: float, count: int = 1) -> None:
        """Steps your own arrays of a finite chain in place. Edit them freely between calls."""
        particles = len(self._lattice.sites)
        q, p = writable(q, "q", particles), writable(p, "p", particles)
        if np.shares_memory(q, p):
            raise ArgumentError("q and p overlap")

        def take(steps: int) -> None:
            with guard_if(self._calls_back):
                call("stepper_run_arrays", self._handle, q, p, dt, steps)

        with self._lattice._open():
            in_portions(take, count)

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
        data, size = bytes(memoryview(note)), ctypes.c_size_t()
        with self._lattice._open():
            call("checkpoint_encode", self._handle, None, size, data, len(data))
            buffer = ctypes.create_string_buffer(size.value)
            call("checkpoint_encode", self._handle, buffer, size, data, len(data))
        return buffer.raw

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

    def __repr__(self) -> str:
        return f"<toda.Stepper: {self._method.name!r} on {self._lattice!r}>"
