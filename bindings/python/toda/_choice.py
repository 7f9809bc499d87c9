"""Choosing a method and a step."""
from __future__ import annotations

import ctypes
import dataclasses
from collections.abc import Sequence
from contextlib import ExitStack

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, progress_callback
from ._lattice import Lattice
from ._method import Method
from ._native import address_of, call, struct, vector
from ._options import Options, options_to_c
from ._stepper import Stepper


@dataclasses.dataclass(frozen=True)
class Choice:
    """A method and how to run it."""

    method: Method
    dt: float
    """For `Stepper.advance`; 0 for an adaptive method."""
    options: Options
    estimate: float
    """The error that is expected, with a margin."""

    def stepper(self, lattice: Lattice) -> Stepper:
        """A stepper that gives an `AccuracyWarning` if the energy misses the tolerance."""
        return Stepper(lattice, self.method, self.options)


def choose(lattices: Lattice | Sequence[Lattice], time: float, tol: float | None = None, *,
           dt: float | None = None, interval: float | None = None, times: ArrayLike = (),
           members: int | None = None, fixed_step: bool = False, tangents: bool = False,
           options: Options = Options(), progress: Progress | None = None) -> Choice:
    """Picks a method and a step that take the lattices to `time`, by short trials on copies.

        choice = toda.choose(lattice, 1e4, 1e-6)
        choice.stepper(lattice).advance(1e4, choice.dt)

    `tol` bounds the relative error of a conserved energy, by default to 1e-8. A given `dt` stays.
    Otherwise the step divides `interval`, and lands on `times` if that is cheap. The lattices may
    stand for more `members`. `fixed_step` and `tangents` say what the method must allow.
    """
    shown = [lattices] if isinstance(lattices, Lattice) else list(lattices)
    if not all(isinstance(each, Lattice) for each in shown):
        raise TypeError("a choice needs a Lattice, or several")
    moments, made = vector(times, "times"), struct(_abi.toda_choice)
    flags = (_abi.toda_goal_flag["fixed-step"] * bool(fixed_step)
             + _abi.toda_goal_flag["tangents"] * bool(tangents))
    with ExitStack() as stack:
        # The order of locking is that of ensembles.
        for each in sorted(shown, key=lambda lattice: id(lattice._access.lock)):
            stack.enter_context(each._open())
        addresses = (ctypes.c_void_p * len(shown))(*[each._handle.address for each in shown])
        goal = struct(_abi.toda_goal, time=time, tolerance=tol, dt=dt, interval=interval,
                      times=address_of(moments), time_count=len(moments), members=members,
                      flags=flags,
                      progress=progress_callback(progress, stack.enter_context(Guard())))
        call("choose", made, addresses, len(shown), goal, options_to_c(options))
    return Choice(Method(_abi.toda_method.from_address(made.method).name.decode()), made.dt,
                  dataclasses.replace(options, tolerance=made.tolerance or None, fixed_step=False,
                                      compensated=bool(made.compensated),
                                      energy_tolerance=made.energy_tolerance or None),
                  made.estimate)
