"""Integration methods: built in, made from coefficients, or written in Python."""
from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import fails
from ._errors import ArgumentError
from ._frame import Step, take_steps
from ._native import (Handle, call, choose, doubles, invoke, name_of, optional_vector, struct,
                      vector)

Variables = Literal["qp", "ab"]


def _variables_to_c(variables: Variables) -> int:
    return choose(_abi.toda_variables, variables, "pair of variables")


class Method:
    """An integration method. Wherever one is needed, a built-in method's name will do."""

    _table: _abi.toda_method
    _handle: Handle | None = None
    _in_python = False

    def __init__(self, name: str) -> None:
        """Finds a built-in method."""
        found = ctypes.c_void_p()
        call("method_find", found, name)
        self._table = _abi.toda_method.from_address(found.value or 0)

    @staticmethod
    def _make(constructor: str, source: object, needs: Handle | None = None) -> Method:
        made = ctypes.c_void_p()
        call(constructor, made, source)
        method = Method.__new__(Method)
        method._handle = Handle(method, "method", made.value, needs)
        method._table = _abi.toda_method.from_address(made.value or 0)
        return method

    @staticmethod
    def from_tableau(name: str, order: int, a: ArrayLike, b: ArrayLike, *,
                     embedded: ArrayLike | None = None, embedded_order: int = 0,
                     variables: Variables = "qp") -> Method:
        """An explicit Runge-Kutta method on the built-in kernels; adaptive with `embedded`."""
        weights, matrix = vector(b, "b"), doubles(a)
        stages = len(weights)
        if matrix.shape != (stages, stages):
            raise ArgumentError(f"a has the shape {matrix.shape}; it needs {(stages, stages)}")
        return Method._make("method_from_tableau", struct(
            _abi.toda_tableau, name=name, order=order, variables=_variables_to_c(variables),
            embedded_order=embedded_order, stages=stages, a=matrix, b=weights,
            embedded=optional_vector(embedded, "embedded", stages)))

    @staticmethod
    def from_splitting(name: str, order: int, drift: ArrayLike, kick: ArrayLike, *,
                       corrector: float = 0.0) -> Method:
        """A symplectic splitting on the built-in kernels: drift[0], kick[0], drift[1], ..."""
        drifts = vector(drift, "drift")
        return Method._make("method_from_splitting", struct(
            _abi.toda_splitting, name=name, order=order, stages=len(drifts), drift=drifts,
            kick=vector(kick, "kick", len(drifts)), corrector=corrector))

    def tangent(self) -> Method:
        """This splitting with a tangent vector beside it; see `Stepper.lyapunov`."""
        return Method._make("method_tangent", self._table, self._handle)

    def _has(self, flag: str) -> bool:
        return bool(self._table.flags & _abi.toda_method_flag[flag])

    @property
    def name(self) -> str:
        """Its name."""
        return str(self._table.name.decode(errors="replace"))

    @property
    def summary(self) -> str:
        """One line about it."""
        return str((self._table.summary or b"").decode(errors="replace"))

    @property
    def order(self) -> int:
        """The order that it claims."""
        return int(self._table.order)

    @property
    def variables(self) -> Variables:
        """What it integrates."""
        variables: Variables = name_of(_abi.toda_variables, self._table.variables)
        return variables

    @property
    def symplectic(self) -> bool:
        """Whether it claims that each step is a symplectic map."""
        return self._has("symplectic")

    @property
    def reversible(self) -> bool:
        """Whether it claims that a step of -dt undoes a step of dt."""
        return self._has("reversible")

    @property
    def adaptive(self) -> bool:
        """Whether it chooses its own steps."""
        return self._has("adaptive")

    def __repr__(self) -> str:
        return f"<toda.Method {self.name!r} of order {self.order}>"


def as_method(method: Method | str) -> Method:
    return method if isinstance(method, Method) else Method(method)


def methods() -> list[Method]:
    """The built-in methods. The first seven are the paper's."""
    return [Method(_abi.toda_method.from_address(invoke("method_at", index)).name)
            for index in range(invoke("method_count"))]


def _advance_callback(step: Step, storage: _abi.toda_storage) -> Any:
    def advance(_self: object, frame: int, dt: float, steps: int, _error: object) -> int:
        failed = fails(take_steps, step, storage, frame, dt, steps)
        return _abi.toda_status["error-callback" if failed else "ok"]

    return _abi.toda_advance_fn(advance)


def integrator(*, order: int, name: str | None = None, variables: Variables = "qp",
               symplectic: bool = False, reversible: bool = False, adaptive: bool = False,
               tolerance: float | None = None, history_arrays: int = 0,
               history_values: int = 0) -> Callable[[Step], Method]:
    """Turns a function `step(frame, dt)` into a `Method`; see `Frame`.

    `order`, `symplectic` and `reversible` are claims, which `check` tests. An `adaptive` method
    sets `frame.error`, and `tolerance` is its default.
    """
    claims = {"symplectic": symplectic, "reversible": reversible, "adaptive": adaptive}
    storage = struct(_abi.toda_storage, history_arrays=history_arrays,
                     history_values=history_values)

    def define(step: Step) -> Method:
        method = Method.__new__(Method)
        method._in_python = True
        method._table = struct(
            _abi.toda_method, name=name or getattr(step, "__name__", type(step).__name__),
            summary=(step.__doc__ or "").strip().partition("\n")[0], order=order,
            variables=_variables_to_c(variables), tolerance=tolerance, storage=storage,
            flags=sum(_abi.toda_method_flag[flag] for flag in claims if claims[flag]),
            advance=_advance_callback(step, storage))
        return method

    return define
