"""Many lattices stepped at once."""
from __future__ import annotations

import contextlib
import copy
import ctypes
import dataclasses
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from . import _abi
from ._callbacks import Guard
from ._chain import Code, callbacks_of
from ._errors import TodaError, exception_for
from ._lattice import Lattice
from ._measuring import Measures, Measuring
from ._method import Method, as_method
from ._native import FilePath, Handle, call, create, encode, invoke, reduced, struct
from ._options import Options
from ._state import Access, State, end, lend
from ._statistics import Means, Measure, Statistics
from ._stepper import Stepper
from ._warnings import raise_for_members
from ._watch import Watch, is_true

_STOPPED = _abi.toda_status["stopped"]


class Ensemble(Measuring):
    """One method on many lattices, across threads and vector lanes.

    Member i gets the seed plus i, and the bits that a stepper of its own would give. Ensembles
    with nearby seeds therefore share members; `member_seed` avoids that. A member that blows up
    keeps its last good state and sits out until its lattice is edited; see `failures`.
    """

    def __init__(self, lattices: Iterable[Lattice], method: Method | str,
                 options: Options = Options()) -> None:
        found, seed = as_method(method), operator.index(options.seed)
        self._gather([Stepper(lattice, found, dataclasses.replace(
            options, threads=1, seed=(seed + index) % 2**64))
            for index, lattice in enumerate(lattices)], options.threads)

    @staticmethod
    def from_steppers(steppers: Iterable[Stepper], threads: int = 1) -> Ensemble:
        """Gathers steppers of distinct lattices, such as ones from checkpoints."""
        ensemble = Ensemble.__new__(Ensemble)
        ensemble._gather(steppers, threads)
        return ensemble

    def _gather(self, steppers: Iterable[Stepper], threads: int) -> None:
        self._hold(steppers, threads)
        self._enlist()

    def _hold(self, steppers: Iterable[Stepper], threads: int) -> None:
        self._steppers, self._threads = tuple(steppers), threads
        # One order of locking for all ensembles, so that two cannot wait for each other.
        self._locks = sorted((lattice._access.lock for lattice in self.lattices), key=id)

    def _adopt(self, address: int | None, method: Method, code: Code, measures: Measures,
               threads: int) -> None:
        """Takes over a restored ensemble, which owns its members."""
        self._handle = owner = Handle(self, "ensemble", address, method._handle)
        steppers = []
        for index in range(invoke("ensemble_count", owner)):
            lattice, stepper = Lattice.__new__(Lattice), Stepper.__new__(Stepper)
            lattice._own(invoke("ensemble_lattice", owner, index), code, owner)
            stepper._own(invoke("ensemble_stepper", owner, index), lattice, method,
                         Measures(code, measures.functions, keeps=measures), owner)
            steppers.append(stepper)
        self._hold(steppers, threads)
        self._threads_used = self._threads_to_use()

    def _threads_to_use(self) -> int:
        """Python's callbacks report to the calling thread, and gain nothing from others."""
        return 1 if any(stepper._calls_back for stepper in self._steppers) else self._threads

    def _enlist(self) -> None:
        handles = [stepper._handle for stepper in self._steppers]
        addresses = (ctypes.c_void_p * len(handles))(*(handle.address for handle in handles))
        self._threads_used = self._threads_to_use()
        self._handle = create(self, "ensemble", "from_steppers", addresses, len(handles),
                              self._threads_used, needs=handles)

    def _halts(self) -> dict[int, _abi.toda_error]:
        """Why members sit out, by their index."""
        halts, why = {}, _abi.toda_error()
        with self._locked():
            for index in range(len(self)):
                if invoke("ensemble_status", self._handle, index, why):
                    halts[index], why = why, _abi.toda_error()
        return halts

    def _halt(self, halts: dict[int, _abi.toda_error]) -> Ensemble:
        for index, why in halts.items():
            call("ensemble_set_status", self._handle, index, why)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        halts = {index: (why.status, why.message) for index, why in self._halts().items()}
        return reduced(self, "_handle _steppers _threads _threads_used _locks", _regather,
                       self._steppers, self._threads, halts)

    def __copy__(self) -> Ensemble:
        with self._locked():
            made = Ensemble.from_steppers(map(copy.copy, self._steppers), self._threads)
            return made._halt(self._halts())

    def copy(self) -> Ensemble:
        """An independent ensemble, on copies of the lattices, that goes on with the same bits."""
        return copy.copy(self)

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
        """Holds every member as `State._open` holds one."""
        with contextlib.ExitStack() as stack:
            for lock in self._locks:
                stack.enter_context(lock)
            accesses = [stepper._lattice._access for stepper in self._steppers]
            were_busy, failed = [access.busy for access in accesses], True
            try:
                for access in accesses:
                    access.busy = True
                yield
                failed = False
            finally:
                for access, was_busy in zip(accesses, were_busy):
                    access.busy = was_busy
                raise_for_members([None if access.busy else access.warnings
                                   for access in accesses], failed)

    @property
    def failures(self) -> dict[int, TodaError]:
        """Why members have failed, by their index."""
        return {index: exception_for(why) for index, why in self._halts().items()
                if why.status != _STOPPED}

    @property
    def stopped(self) -> list[int]:
        """The members that an event has stopped. They sit out until their lattices are edited."""
        return [index for index, why in self._halts().items() if why.status == _STOPPED]

    def _event_access(self) -> Callable[[int], Access]:
        """Events run on any thread, while the caller holds the members' locks."""
        codes = {callbacks_of(lattice._live()): lattice._access.code for lattice in self.lattices}
        return lambda address: Access(codes[callbacks_of(address)], address)

    def _show(self, observe: Callable[[Sequence[State | None]], object]) -> bool:
        states = []
        for index, stepper in enumerate(self._steppers):
            address = invoke("ensemble_sample", self._handle, index)
            states.append(lend(address, stepper.lattice._access) if address else None)
        try:
            return is_true(observe(tuple(states)))
        finally:
            for state in filter(None, states):
                end(state)

    def _observer(self, watch: Watch, guard: Guard) -> _abi.toda_ensemble_observer:
        def poll(fraction: float) -> bool:
            if watch.progress:
                watch.progress(fraction)
            return is_true(watch.poll and watch.poll(self))

        observe = watch.observe and _abi.toda_ensemble_fn(
            lambda *_: guard.fails(self._show, watch.observe))
        return struct(_abi.toda_ensemble_observer, observe=observe,
                      poll=_abi.toda_progress_fn(lambda fraction, _: guard.fails(poll, fraction)),
                      **watch.sampling(guard, watch.event and self._event_access()))

    def _watched(self, watch: Watch, name: str, *arguments: object) -> bool:
        with self._locked():
            if self._threads_used != self._threads_to_use():
                halts = self._halts()
                self._enlist()
                self._halt(halts)
            try:
                with Guard() as guard:
                    completed = call(name, self._handle, *arguments, self._observer(watch, guard))
            except BaseException:
                # Or all whom a callback's exception held back would sit out.
                for index, why in self._halts().items():
                    if why.status == _abi.toda_status["error-callback"]:
                        call("ensemble_set_status", self._handle, index, None)
                raise
        return watch.finish(completed)

    def run(self, dt: float, count: int, **watch: Any) -> bool:
        """Takes `count` steps of `dt` with every member, and returns False if it was stopped.

        It takes the keywords of `Stepper.run`. `observe` gets a tuple with each member's state at
        its sample, or None for one that has no more. `poll` gets the ensemble.
        """
        return self._watched(Watch(**watch), "ensemble_run_observed", dt, count)

    def advance(self, time: float, dt: float = 0.0, **watch: Any) -> bool:
        """Takes every member to exactly `time`, as `Stepper.advance` does; otherwise as `run`."""
        return self._watched(Watch(**watch), "ensemble_advance_observed", time, dt)

    def means(self, quantity: Measure, time: float, dt: float = 0.0, **watch: Any) -> Means:
        """Advances, and gives the mean over the members of a function of the state at each sample.

        The result has a row for each sample, and `times` holds the mean of their times.
        """
        table, times = Statistics(), list[float]()

        def add(states: Sequence[State | None]) -> None:
            present = list(filter(None, states))
            for state in present:
                table.add(quantity(state), len(times))
            if present:
                first = present[0].time
                times.append(first + float(np.mean([state.time - first for state in present])))

        self.advance(time, dt, observe=add, **watch)
        return dataclasses.replace(table.result(), times=np.array(times))

    @property
    def _members(self) -> Sequence[Stepper]:
        return self._steppers

    def _collect(self, number: int, table: Handle) -> None:
        with self._locked():
            call("ensemble_collect", self._handle, number, table)

    def _start(self, function: Measure | None, fields: dict[str, Any]) -> None:
        with self._locked():
            if function is None:
                with Guard():
                    call("ensemble_measure", self._handle, struct(_abi.toda_measurement, **fields))
            else:
                for stepper in self._steppers:
                    stepper._start(function, fields)

    def clear_measurements(self) -> None:
        """Drops all measurements, and what they have gathered."""
        for stepper in self._steppers:
            stepper.clear_measurements()

    def save(self, path: FilePath, note: bytes = b"") -> None:
        """Writes a checkpoint of all members, whole or not at all; see `Checkpoint.ensemble`."""
        data = bytes(memoryview(note))
        with self._locked():
            call("checkpoint_save_ensemble", self._handle, path, data, len(data))

    def to_bytes(self, note: bytes = b"") -> bytes:
        """The checkpoint that `save` would write."""
        data = bytes(memoryview(note))
        with self._locked():
            return encode("checkpoint_encode_ensemble", self._handle, data, len(data))


def _regather(steppers: Sequence[Stepper], threads: int,
              halts: dict[int, tuple[int, bytes]]) -> Ensemble:
    return Ensemble.from_steppers(steppers, threads)._halt(
        {index: _abi.toda_error(*why) for index, why in halts.items()})
