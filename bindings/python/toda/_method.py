"""Integration methods: built in, made from coefficients, or written in Python."""
from __future__ import annotations

import ctypes
import functools
import importlib
import sys
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import fails
from ._errors import ArgumentError, UnknownNameError
from ._frame import Step, take_steps
from ._native import Handle, call, choose, doubles, invoke, name_of, remake, struct, vector

Variables = Literal["qp", "ab"]


def _variables_to_c(variables: Variables) -> int:
    return choose(_abi.toda_variables, variables, "pair of variables")


class Method:
    """An integration method. Wherever one is needed, a built-in method's name will do."""

    _table: _abi.toda_method
    _handle: Handle | None = None
    _in_python = False
    _recipe: tuple[Callable[..., Method], tuple[Any, ...], dict[str, Any]]

    def __init__(self, name: str) -> None:
        """Finds a built-in method."""
        found = ctypes.c_void_p()
        call("method_find", found, name)
        self._table = _abi.toda_method.from_address(found.value or 0)
        self._recipe = Method, (name,), {}

    def __reduce__(self) -> tuple[Any, ...]:
        maker, arguments, _ = self._recipe
        # As a decorator, `integrator` takes its function's name, by which pickle would find it.
        if maker is _define:
            place = [getattr(arguments[0], name, "") for name in ("__module__", "__qualname__")]
            if _look_up(sys.modules.get(place[0]), place[1]) is self:
                return _import, tuple(place)
        return remake, self._recipe

    def __copy__(self) -> Method:
        return self

    def __deepcopy__(self, memo: object) -> Method:
        return self

    @staticmethod
    def _make(recipe: Any, constructor: str, *source: object,
              needs: Method | None = None) -> Method:
        made = ctypes.c_void_p()
        call(constructor, made, *source)
        method = Method.__new__(Method)
        method._handle = Handle(method, "method", made.value, needs and needs._handle)
        method._table = _abi.toda_method.from_address(made.value or 0)
        method._recipe = recipe
        return method

    @staticmethod
    def from_tableau(name: str, order: int, a: ArrayLike, b: ArrayLike, *,
                     embedded: ArrayLike | None = None, embedded_order: int = 0,
                     variables: Variables = "qp", null_rules: ArrayLike | None = None) -> Method:
        """A Runge-Kutta method on the built-in kernels, explicit or implicit.

        It is adaptive with `embedded`. Each row of `null_rules` adds up to 0, and gives a further
        estimate of the error.
        """
        weights, matrix = vector(b, "b").copy(), doubles(a).copy()
        stages = len(weights)
        rules = np.empty((0, stages)) if null_rules is None else doubles(null_rules).copy()
        if matrix.shape != (stages, stages):
            raise ArgumentError(f"a has the shape {matrix.shape}; it needs {(stages, stages)}")
        if rules.shape[1:] != (stages,):
            raise ArgumentError(f"null_rules needs rows of {stages}, but is {rules.shape}")
        second = None if embedded is None else vector(embedded, "embedded", stages).copy()
        keywords = {"embedded": second, "embedded_order": embedded_order, "variables": variables,
                    "null_rules": rules}
        tableau = struct(
            _abi.toda_tableau, name=name, order=order, variables=_variables_to_c(variables),
            embedded_order=embedded_order, stages=stages, a=matrix, b=weights, embedded=second,
            null_rule_count=len(rules), null_rules=rules if len(rules) else None)
        return Method._make((Method.from_tableau, (name, order, matrix, weights), keywords),
                            "method_from_tableau", tableau)

    @staticmethod
    def from_splitting(name: str, order: int, drift: ArrayLike, kick: ArrayLike, *,
                       corrector: float = 0.0) -> Method:
        """A symplectic splitting on the built-in kernels: drift[0], kick[0], drift[1], ..."""
        drifts = vector(drift, "drift").copy()
        kicks = vector(kick, "kick", len(drifts)).copy()
        splitting = struct(_abi.toda_splitting, name=name, order=order, stages=len(drifts),
                           drift=drifts, kick=kicks, corrector=corrector)
        return Method._make(
            (Method.from_splitting, (name, order, drifts, kicks), {"corrector": corrector}),
            "method_from_splitting", splitting)

    def tangent(self) -> Method:
        """This splitting with a tangent vector beside it; see `Stepper.lyapunov`."""
        return Method._make((Method.tangent, (self,), {}), "method_tangent", self._table,
                            needs=self)

    def tangents(self, count: int = 0, *, free: bool = False, aligning: bool = False) -> Method:
        """This splitting with `count` tangent vectors, or by default all 2N.

        They are kept orthonormal, for `Stepper.lyapunov_spectrum`. If they are `free`, they start
        as the identity, for `Stepper.tangent_matrix`. `aligning` ones also give `Stepper.log_gali`.
        """
        name = "free" if free else "aligning" if aligning else "orthonormal"
        return Method._make((Method.tangents, (self, count), {"free": free, "aligning": aligning}),
                            "method_tangents", self._table, count, _abi.toda_tangents_kind[name],
                            needs=self)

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
    def conserves_energy(self) -> bool:
        """Whether it claims that each step keeps the energy of a conservative chain."""
        return self._has("conserves-energy")

    @property
    def adaptive(self) -> bool:
        """Whether it chooses its own steps."""
        return self._has("adaptive")

    @property
    def implicit(self) -> bool:
        """Whether it solves equations by iteration."""
        return self._has("implicit")

    @property
    def processed(self) -> bool:
        """Whether what is read is a map of the state that it steps."""
        return bool(self._table.postprocess)

    @property
    def parameter_count(self) -> int:
        """The most `Options.parameters` that it takes."""
        return int(self._table.parameter_count)

    def __repr__(self) -> str:
        return f"<toda.Method {self.name!r} of order {self.order}>"


def as_method(method: Method | str) -> Method:
    return method if isinstance(method, Method) else Method(method)


def saved_method(name: str) -> Method:
    """A built-in method, with or without tangent vectors, by the name in a checkpoint."""
    try:
        return Method(name)
    except UnknownNameError:
        if not name.startswith(("tangent-", "spectrum", "matrix")):
            raise
    return Method._make((saved_method, (name,), {}), "method_tangent_named", name)


def methods() -> list[Method]:
    """The built-in methods. The first seven are the paper's."""
    return [Method(_abi.toda_method.from_address(invoke("method_at", index)).name)
            for index in range(invoke("method_count"))]


def _look_up(module: object, qualified_name: str) -> Any:
    return functools.reduce(lambda owner, name: getattr(owner, name, None),
                            qualified_name.split("."), module)


def _import(module: str, qualified_name: str) -> Method:
    found = _look_up(importlib.import_module(module), qualified_name)
    if not isinstance(found, Method):
        raise UnknownNameError(f"the module {module} has no method {qualified_name}")
    return found


def _point_to_options(setup: int) -> None:
    """Makes a stepper's options the method's `self`, for their parameters."""
    shown = _abi.toda_setup.from_address(setup)
    shown.self = shown.options


_CREATE = _abi.toda_create_fn(lambda setup, _: _abi.toda_status[
    "error-callback" if fails(_point_to_options, setup) else "ok"])


def _run(step: Step, storage: _abi.toda_storage, options: int, frame: int, dt: float,
         steps: int) -> int:
    failed = fails(take_steps, step, storage, options, frame, dt, steps)
    return _abi.toda_status["error-callback" if failed else "ok"]


def _process_callback(process: Step | None, storage: _abi.toda_storage) -> Any:
    if process is None:
        return None
    step: Step = process
    return _abi.toda_process_fn(lambda options, frame, dt, _:
                                _run(step, storage, options, frame, dt, 1))


def _define(step: Step, **given: Any) -> Method:
    storage = struct(_abi.toda_storage, history_arrays=given["history_arrays"],
                     history_values=given["history_values"])
    claims = ("symplectic", "reversible", "adaptive", "implicit", "needs_q", "conserves_energy",
              "needs_linear")
    method = Method.__new__(Method)
    method._in_python, method._recipe = True, (_define, (step,), given)
    method._table = struct(
        _abi.toda_method, name=given["name"] or getattr(step, "__name__", type(step).__name__),
        summary=(step.__doc__ or "").strip().partition("\n")[0], order=given["order"],
        variables=_variables_to_c(given["variables"]), tolerance=given["tolerance"],
        flags=sum(_abi.toda_method_flag[key.replace("_", "-")] for key in claims
                  if given.get(key)),
        storage=storage, parameter_count=given["parameter_count"], create=_CREATE,
        advance=_abi.toda_advance_fn(lambda *arguments: _run(step, storage, *arguments[:-1])),
        preprocess=_process_callback(given["preprocess"], storage),
        postprocess=_process_callback(given["postprocess"], storage))
    return method


def integrator(*, order: int, name: str | None = None, variables: Variables = "qp",
               symplectic: bool = False, reversible: bool = False, adaptive: bool = False,
               tolerance: float | None = None, history_arrays: int = 0, history_values: int = 0,
               implicit: bool = False, needs_q: bool = False, parameter_count: int = 0,
               preprocess: Step | None = None, postprocess: Step | None = None,
               conserves_energy: bool = False,
               needs_linear: bool = False) -> Callable[[Step], Method]:
    """Turns a function `step(frame, dt)` into a `Method`; see `Frame`.

    `order`, `symplectic`, `reversible` and `conserves_energy` are claims, which `check` tests. An
    `adaptive` method sets `frame.error`, and `tolerance` is its default. One that `needs_q` may ask
    its frame for q and the time, and one that `needs_linear` for the linear part of the force and
    its flow. It takes up to `parameter_count` parameters.

    A processed method has two more functions like `step`. `preprocess` maps the lattice's state to
    the one that is stepped, and `postprocess` maps it back for reading.
    """
    return functools.partial(
        _define, order=order, name=name, variables=variables, symplectic=symplectic,
        reversible=reversible, adaptive=adaptive, tolerance=tolerance,
        history_arrays=history_arrays, history_values=history_values, implicit=implicit,
        needs_q=needs_q, parameter_count=parameter_count, preprocess=preprocess,
        postprocess=postprocess, conserves_energy=conserves_energy, needs_linear=needs_linear)
