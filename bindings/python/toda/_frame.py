"""What a method in Python works on."""
from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._errors import ArgumentError
from ._native import Array, borrow, empty, invoke, vector, writable


class Frame:
    """The arrays of a step, and the library's fast pieces to build it from.

    Change `x`, `y`, `history` and `values` in place, or assign to them. All entries are treated
    alike: those of a wall or a missing bond are 0 and have a rate of 0. On a chain with added
    forces, and for a method that `needs_q`, two more entries follow the sites. They carry q and the
    time, so move `x` by `rhs` or `drift` there.
    """

    x: Array
    """The strains; or a - 1/2, for a method on (a, b)."""
    y: Array
    """The momenta; or b."""
    history: list[Array]
    """Arrays that are kept between steps, zero at a fresh start and saved in checkpoints."""
    values: Array
    """Numbers that are kept likewise."""
    sites: range
    """The sites of the entries. On the infinite lattice they move, and the history with them."""
    time: float
    """The time at the start of the step."""
    step: int
    """The lattice's count of steps at that time."""
    age: int
    """Steps since the stepper was made or the lattice edited."""
    error: float
    """An adaptive method sets this to its step's largest local error."""
    error_power: float
    """The power of dt that `error` goes with. It starts as the order plus 1."""
    parameters: Array
    """The stepper's `Options.parameters`."""

    _address: int | None
    _count: int
    _lock: threading.Lock

    def _invoke(self, name: str, *arguments: object) -> Any:
        with self._lock:
            if self._address is None:
                raise ArgumentError("this frame ended when its step returned")
            return invoke(name, self._address, *arguments)

    def _input(self, values: ArrayLike | None, default: Array, what: str) -> Array:
        return vector(default if values is None else values, what, self._count)

    def _state(self, x: Array | None, y: Array | None) -> tuple[Array, Array]:
        return (writable(self.x if x is None else x, "x", self._count),
                writable(self.y if y is None else y, "y", self._count))

    def _map(self, name: str, *inputs: Array) -> Array:
        result = empty(self._count)
        self._invoke(name, *inputs, result)
        return result

    def rhs(self, x: ArrayLike | None = None, y: ArrayLike | None = None) -> tuple[Array, Array]:
        """(dx/dt, dy/dt) at (x, y). Here and below, the frame's own arrays are the default."""
        dx, dy = empty(self._count), empty(self._count)
        self._invoke("frame_rhs", self._input(x, self.x, "x"), self._input(y, self.y, "y"), dx, dy)
        return dx, dy

    def force(self, x: ArrayLike | None = None) -> Array:
        """dy/dt, which depends on x alone."""
        return self._map("frame_force", self._input(x, self.x, "x"))

    def kick(self, h: float, x: ArrayLike | None = None, y: Array | None = None) -> None:
        """The flow of the potential energy for time h, in place: y += h force(x)."""
        self._invoke("frame_kick", h, self._input(x, self.x, "x"),
                     writable(self.y if y is None else y, "y", self._count))

    def drift(self, h: float, x: Array | None = None, y: ArrayLike | None = None) -> None:
        """The flow of the kinetic energy for time h, in place on x."""
        self._invoke("frame_drift", h, writable(self.x if x is None else x, "x", self._count),
                     self._input(y, self.y, "y"))

    def drift_kick(self, drift: float, kick: float, x: Array | None = None,
                   y: Array | None = None) -> None:
        """A drift and then a kick for these times, in one call."""
        self._invoke("frame_drift_kick", drift, kick, *self._state(x, y))

    def tensions(self, x: ArrayLike | None = None) -> Array:
        """V'(r) of each bond, times its spring."""
        return self._map("frame_tensions", self._input(x, self.x, "x"))

    def bond_energies(self, x: ArrayLike | None = None) -> Array:
        """V(r) of each bond, times its spring."""
        return self._map("frame_bond_energies", self._input(x, self.x, "x"))

    def force_of_tensions(self, tensions: ArrayLike) -> Array:
        """The dy/dt that bonds with these tensions cause, without any other force."""
        return self._map("frame_force_of_tensions", vector(tensions, "tensions", self._count))

    def split_force(self, x: ArrayLike | None = None) -> tuple[Array, Array]:
        """The force's linear part about rest, and the rest of it. See `needs_linear`."""
        linear, rest = empty(self._count), empty(self._count)
        self._invoke("frame_split_force", self._input(x, self.x, "x"), linear, rest)
        return linear, rest

    def linear_flow(self, h: float, x: Array | None = None, y: Array | None = None) -> None:
        """The exact flow under the linear force for time h, in place. See `needs_linear`."""
        self._invoke("frame_linear_flow", h, *self._state(x, y))

    def time_of(self, x: ArrayLike | None = None) -> float:
        """The time that belongs to x, which may be a stage within the step. See `needs_q`."""
        return float(self._invoke("frame_time", self._input(x, self.x, "x")))

    def displacements(self, x: ArrayLike | None = None) -> Array:
        """The q that belongs to x, for a method that `needs_q`."""
        return self._map("frame_displacements", self._input(x, self.x, "x"))

    def velocities(self, y: ArrayLike | None = None) -> Array:
        """p / m. Given a force in place of y, the accelerations."""
        return self._map("frame_velocities", self._input(y, self.y, "y"))

    def jacobian(self, v: ArrayLike, x: ArrayLike | None = None) -> Array:
        """F'(q) v: how the force at x changes along the displacements v."""
        product = empty(self._count)
        self._invoke("frame_jacobian", self._input(x, self.x, "x"), vector(v, "v", self._count),
                     product)
        return product


Step = Callable[[Frame, float], object]


def take_steps(step: Step, storage: _abi.toda_storage, options: int, address: int, dt: float,
               steps: int) -> None:
    """Runs a method on copies of the library's arrays, which it is then free to keep."""
    given = _abi.toda_frame.from_address(address)
    history = (ctypes.c_void_p * storage.history_arrays).from_address(given.history or 0)
    arrays = [borrow(start, given.count) for start in (given.x, given.y, *history)]
    values = storage.history_values
    arrays.append(borrow(given.values, values) if given.values and values else np.empty(0))

    frame = Frame()
    frame.x, frame.y, *frame.history, frame.values = (array.copy() for array in arrays)
    frame.sites = range(given.first, given.first + given.sites)
    chosen = _abi.toda_stepper_options.from_address(options)
    count = chosen.parameter_count
    frame.parameters = borrow(chosen.parameters, count).copy() if count else np.empty(0)
    frame.error, frame.error_power = given.error, given.error_power
    frame._address, frame._count, frame._lock = address, given.count, threading.Lock()
    try:
        for taken in range(steps):
            frame.time = given.time + taken * dt
            frame.step, frame.age = given.step + taken, given.age + taken
            if step(frame, dt) is not None:
                raise TypeError("a step must change frame.x and frame.y, and return None")
    finally:
        with frame._lock:
            frame._address = None

    for array, result in zip(arrays, (frame.x, frame.y, *frame.history, frame.values), strict=True):
        array[:] = vector(result, "an array of the frame", len(array))
    given.error, given.error_power = frame.error, frame.error_power
