"""Brings an exception in a callback out of the call that ran it.

ctypes drops an exception that leaves a callback. So each one is caught, the library is told to
stop, and the exception is raised again once the library has returned. A signal's handler would
raise on entry to the callback, before any `try`, so handlers are wrapped for the time of the call.
"""
from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from types import FrameType
from typing import Any

from . import _abi
from ._errors import ArgumentError

Progress = Callable[[float], object]

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGHUP, signal.SIGQUIT,
            signal.SIGUSR1, signal.SIGUSR2)
# The module `signal` wraps this one, and would spend most of a short run on naming the results.
_HANDLERS = sys.modules.get("_signal", signal)


class _Thread(threading.local):
    guard: Guard | None = None


_THREAD = _Thread()


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Guard:
    """Surrounds a call during which the library may call back."""

    def __init__(self) -> None:
        self._exception: BaseException | None = None
        self._may_raise = False
        self._handlers: dict[int, Any] = {}
        self._outer = _THREAD.guard
        self._thread = threading.get_ident()

    def __enter__(self) -> Guard:
        # Within a callback, the outermost guard has wrapped the handlers already.
        if self._outer is None and on_main_thread():
            for number in _SIGNALS:
                handler = _HANDLERS.getsignal(number)
                if callable(handler):
                    self._handlers[number] = handler
                    _HANDLERS.signal(number, self._on_signal)
        _THREAD.guard = self
        return self

    def __exit__(self, *_: object) -> None:
        _THREAD.guard = self._outer
        for number, handler in self._handlers.items():
            if _HANDLERS.getsignal(number) == self._on_signal:
                _HANDLERS.signal(number, handler)
        if self._exception is not None:
            try:
                raise self._exception from self._exception.__cause__
            finally:
                self._exception = None

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as exception:
            innermost = guard = _THREAD.guard
            while guard is not None:
                guard._exception, guard = exception, guard._outer
            if innermost is None:
                raise
            if innermost._may_raise:
                innermost._may_raise = False
                raise

    def fails(self, function: Callable[..., object] | None, *arguments: object) -> bool:
        """Runs a callback. True if it asks to stop, or if anything has been raised."""
        if function is None or self._exception is not None:
            return self._exception is not None
        is_caller = threading.get_ident() == self._thread
        try:
            try:
                if is_caller:
                    self._may_raise = True
                return bool(function(*arguments)) or self._exception is not None
            finally:
                if is_caller:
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


def progress_callback(progress: Progress | None, guard: Guard) -> Any:
    """Tells `progress`, if there is one, and lets signal handlers run."""
    def tell(fraction: float) -> None:
        if progress:
            progress(fraction)

    return _abi.toda_progress_fn(lambda fraction, _: guard.fails(tell, fraction))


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
