"""Many lattices stepped at once."""
from __future__ import annotations

import contextlib
import ctypes
import dataclasses
import math
import os
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor

from . import _abi
from ._callbacks import guard_if, in_portions
from ._errors import AccuracyError, BlowupError, TodaError, exception_for
from ._lattice import Lattice
from ._method import Method, as_method
from ._native import call, create, invoke
from ._options import ALL_THREADS, Options
from ._stepper import Observer, Stepper


class Ensemble:
    """One method on many lattices, across threads and vector lanes.

    Member i gets the seed plus i, and the bits that a stepper of its own would give. One that
    blows up keeps its last good state and sits out until its lattice is edited; see `failures`.
    """

    def __init__(self, lattices: Iterable[Lattice], method: Method | str,
                 options: Options = Options()) -> None:
        found = as_method(method)
        self._gather([Stepper(lattice, found, dataclasses.replace(
            options, threads=1, seed=(options.seed + index) % 2**64))
            for index, lattice in enumerate(lattices)], options.threads)

    @staticmethod
    def from_steppers(steppers: Iterable[Stepper], threads: int = 1) -> Ensemble:
        """Gathers steppers of distinct lattices, such as ones from checkpoints."""
        ensemble = Ensemble.__new__(Ensemble)
        ensemble._gather(steppers, threads)
        return ensemble

    def _gather(self, steppers: Iterable[Stepper], threads: int) -> None:
        self._steppers = tuple(steppers)
        self._calls_back = any(stepper._calls_back for stepper in self._steppers)
        # Python's callbacks report to the calling thread, and gain nothing from others.
        self._threads = 1 if self._calls_back else threads
        # One order of locking for all ensembles, so that two cannot wait for each other.
        self._locks = sorted((lattice._access.lock for lattice in self.lattices), key=id)
        self._enlist()

    def _enlist(self) -> None:
        handles = [stepper._handle for stepper in self._steppers]
        addresses = (ctypes.c_void_p * len(handles))(*(handle.address for handle in handles))
        self._handle = create(self, "ensemble", "from_steppers", addresses, len(handles),
                              self._threads, needs=handles)

    def __len__(self) -> int:
        return len(self._steppers)

    @property
    def steppers(self) -> tuple[Stepper, ...]:
        """The members' steppers."""
        return self._steppers

    @property
    def lattices(self) -> tuple[Lattice, ...]:
        """The members' lattices, which may be read and edited between calls."""
        return tuple(stepper.lattice for stepper in self._steppers)

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            for lock in self._locks:
                stack.enter_context(lock)
            yield

    @property
    def failures(self) -> dict[int, TodaError]:
        """Why members have stopped, by their index."""
        error = _abi.toda_error()
        with self._locked():
            return {index: exception_for(error) for index in range(len(self))
                    if invoke("ensemble_status", self._handle, index, error)}

    def _call(self, name: str, *arguments: object) -> None:
        try:
            with guard_if(self._calls_back):
                call(name, self._handle, *arguments)
        except BaseException:
            if self._calls_back:
                self._enlist()  # or all whom a callback's exception held back would sit out
            raise

    def run(self, dt: float, count: int) -> None:
        """Takes `count` steps of `dt` with every member."""
        with self._locked():
            in_portions(lambda steps: self._call("ensemble_run", dt, steps), count)

    def advance(self, time: float, dt: float = 0.0) -> None:
        """Takes every member to exactly `time`, as `Stepper.advance` does."""
        failures = self.failures
        running = [stepper for index, stepper in enumerate(self._steppers) if index not in failures]
        # The library's call cannot be interrupted, so most of the way is covered before it.
        if any(stepper._controls_error for stepper in running):
            self._advance_singly(running, time, dt)
        elif running and dt and math.isfinite(time / dt):
            spans = [(time - stepper.lattice.time) / abs(dt) for stepper in running]
            shared = min(spans) if min(spans) > 0 else min(max(spans), 0)
            if abs(shared) > 2:
                self.run(math.copysign(dt, shared), int(abs(shared)) - 1)
        with self._locked():
            self._call("ensemble_advance", time, dt)

    def _advance_singly(self, steppers: list[Stepper], time: float, dt: float) -> None:
        """Adaptive steps share no lanes, and their bits would depend on the portions."""
        if self._threads in (0, 1):
            for stepper in steppers:
                _advance_member(stepper, time, dt, None)
            return
        stop = threading.Event()
        with ThreadPoolExecutor(os.cpu_count() if self._threads == ALL_THREADS
                                else self._threads) as pool:
            try:
                list(pool.map(lambda one: _advance_member(one, time, dt, lambda _: stop.is_set()),
                              steppers))
            finally:
                stop.set()


def _advance_member(stepper: Stepper, time: float, dt: float, poll: Observer | None) -> None:
    # The ensemble's own call meets such a failure again, and records it.
    with contextlib.suppress(BlowupError, AccuracyError):
        stepper.advance(time, dt, poll=poll)
