"""When a run is sampled, and who hears of it."""
from __future__ import annotations

import ctypes
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, on_main_thread
from ._native import choose, optional_vector, real, struct
from ._state import Access, State, show

Observer = Callable[[State], object]

_SECONDS_BETWEEN_REPORTS = 0.05
_DIRECTIONS = {"any": 0, **{way: _abi.toda_observer_flag[way] for way in ("rising", "falling")}}


@dataclass(frozen=True)
class Event:
    """The zeros of a continuous function of the state. They are the samples of a run.

    With `stop`, the first one ends the run, and the samples are the usual ones.
    """

    function: Callable[[State], float]
    direction: Literal["any", "rising", "falling"] = "any"
    stop: bool = False


def is_true(answer: object) -> bool:
    """Only True itself stops a run, so an observer may end in any other expression."""
    return answer is True or answer is np.True_


def _event_callback(event: Event, guard: Guard, access_of: Callable[[int], Access]) -> Any:
    def evaluate(address: int, value: int) -> None:
        result = show(event.function, address, access_of(address))
        ctypes.c_double.from_address(value).value = real(result)

    return _abi.toda_event_fn(lambda address, value, _: guard.fails(evaluate, address, value))


@dataclass(frozen=True, kw_only=True)
class Watch:
    """The keywords of `Stepper.run`, which explains them."""

    observe: Callable[[Any], object] | None = None
    every: int | None = None
    interval: float | None = None
    per_decade: float | None = None
    times: ArrayLike | None = None
    event: Event | Callable[[State], float] | None = None
    skip_start: bool = False
    skip_end: bool = False
    poll: Callable[[Any], object] | None = None
    progress: Progress | None = None

    def sampling(self, guard: Guard, access_of: Any) -> dict[str, Any]:
        """The fields that the observers of a stepper and of an ensemble share.

        With an event, `access_of` gives the `Access` for the address of a lattice.
        """
        event = Event(self.event) if callable(self.event) else self.event
        times = optional_vector(self.times, "times", None)
        if times is not None and not len(times):
            times = np.array([np.finfo(float).max])  # without any, each step would be a sample
        wanted = {"skip-start": self.skip_start, "skip-end": self.skip_end,
                  "stop-at-event": event and event.stop}
        flags = sum(_abi.toda_observer_flag[flag] for flag in wanted if wanted[flag])
        if event:
            flags += choose(_DIRECTIONS, event.direction, "direction")
        return {"every": self.every, "interval": self.interval, "per_decade": self.per_decade,
                "times": times, "time_count": None if times is None else len(times),
                "event": event and _event_callback(event, guard, access_of), "flags": flags}

    def finish(self, completed: bool) -> bool:
        if completed and self.progress:
            self.progress(1.0)
        return completed


def _poll(watch: Watch, start: float, end: float) -> Observer | None:
    if not watch.progress:
        return watch.poll
    progress, reported = watch.progress, -np.inf

    def poll(state: State) -> object:
        nonlocal reported
        if end != start and time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
            progress(min(max((state.time - start) / (end - start), 0.0), 1.0))
            reported = time.monotonic()
        return watch.poll and watch.poll(state)

    return poll


def _state_callback(observer: Observer, guard: Guard, access: Access) -> Any:
    def wants_stop(address: int) -> bool:
        return is_true(show(observer, address, access))

    return _abi.toda_observer_fn(lambda address, _: guard.fails(wants_stop, address))


def observer_to_c(watch: Watch, guard: Guard, access: Access, start: float,
                  end: float) -> _abi.toda_observer:
    """An observer for a run between these times. Its `poll` also lets signal handlers run."""
    poll, polls = _poll(watch, start, end), None
    if poll:
        polls = _state_callback(poll, guard, access)
    elif on_main_thread():
        polls = _abi.toda_observer_fn(lambda *_: guard.fails(None))
    return struct(_abi.toda_observer, poll=polls,
                  observe=watch.observe and _state_callback(watch.observe, guard, access),
                  **watch.sampling(guard, lambda _: access))
