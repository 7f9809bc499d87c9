"""Brings an exception in a callback out of the call that ran it.

ctypes drops an exception that leaves a callback. So each one is caught, the library is told to
stop, and the exception is raised again once the library has returned. A signal's handler would
raise on entry to the callback, before any `try`, so handlers are wrapped for the time of the call.
"""
from __future__ import annotations

import operator
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from types import FrameType
from typing import Any

from . import _abi
from ._errors import ArgumentError, LimitError

Progress = Callable[[float], object]

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGHUP, signal.SIGQUIT,
            signal.SIGUSR1, signal.SIGUSR2)
_PORTION_SECONDS = 0.05


class _Thread(threading.local):
    guard: Guard | None = None


_THREAD = _Thread()


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Guard:
    """Surrounds a call during which the library may call back."""

    def __init__(self) -> None:
        self._exception: BaseException | None = None
        self._active = self._may_raise = False
        self._handlers: dict[int, Any] = {}
        self._outer = _THREAD.guard
        self._thread = threading.get_ident()

    def __enter__(self) -> Guard:
        if on_main_thread():
            for number in _SIGNALS:
                handler = signal.getsignal(number)
                if callable(handler):
                    self._handlers[number] = handler
                    signal.signal(number, self._on_signal)
        self._active = True
        _THREAD.guard = self
        return self

    def __exit__(self, *_: object) -> None:
        _THREAD.guard = self._outer
        self._active = False
        for number, handler in self._handlers.items():
            if signal.getsignal(number) == self._on_signal:
                signal.signal(number, handler)
        if self._exception is not None:
            try:
                raise self._exception from self._exception.__cause__
            finally:
                self._exception = None

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as exception:
            self._exception = exception
            if self._may_raise or not self._active:
                self._may_raise = False
                raise

    def fails(self, function: Callable[..., object] | None, *arguments: object) -> bool:
        """Runs a callback. True if it asks to stop, or if anything has been raised."""
        if function is None or self._exception is not None:
            return self._exception is not None
        try:
            try:
                self._may_raise = threading.get_ident() == self._thread
                return bool(function(*arguments)) or self._exception is not None
            finally:
                self._may_raise = False
        except BaseException as exception:
            self._exception = exception
            return True


def guard_if(calls_back: bool) -> AbstractContextManager[object]:
    """Spares a short call the cost of wrapping the handlers."""
    if calls_back:
        return Guard()
    return nullcontext()


def fails(function: Callable[..., object] | None, *arguments: object) -> bool:
    """Guard.fails(), for a callback that runs on the thread that made the call."""
    assert _THREAD.guard is not None
    return _THREAD.guard.fails(function, *arguments)


def in_portions(take: Callable[[int], object], steps: int) -> None:
    """Splits a call that has no observer into short ones, between which Ctrl-C can act."""
    if operator.index(steps) > _abi.TODA_MAX_STEPS:
        raise LimitError(f"{steps} steps is past the limit of 2^53")
    portion = 16
    while steps > portion:
        start = time.monotonic()
        take(portion)
        steps -= portion
        if time.monotonic() - start < _PORTION_SECONDS:
            portion *= 4
    take(steps)


class Reporter:
    """Hears a solver's progress, on any thread, so that Ctrl-C can stop it."""

    def __init__(self, progress: Progress | None) -> None:
        def tell(fraction: float) -> None:
            listeners.add(threading.get_ident())
            try:
                if progress:
                    progress(fraction)
            finally:
                listeners.clear()

        guards: list[Guard] = []
        listeners: set[int] = set()
        self._guards, self._listeners, self._lock = guards, listeners, threading.Lock()
        self.callback = _abi.toda_progress_fn(lambda fraction, _: guards[0].fails(tell, fraction))

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Surrounds each call to the solver, which serves one at a time."""
        if threading.get_ident() in self._listeners:
            raise ArgumentError("a progress function cannot use the solver that calls it")
        with self._lock, Guard() as guard:
            self._guards[:] = [guard]
            yield
