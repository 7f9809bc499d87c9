"""Solitary waves and periodic orbits: true solutions of chains that need not be integrable."""
from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._callbacks import Guard, fails
from ._chain import Chain
from ._lattice import Lattice
from ._native import Handle, call, choose, create, invoke, real, struct
from ._state import State
from ._warnings import raise_warnings

Polarity = Literal["auto", "compression", "rarefaction"]
Family = Callable[[float], tuple[Chain | State, float]]


def _state_of(chain: Chain | State) -> State:
    return chain if isinstance(chain, State) else Lattice(chain)


class Wave:
    """A solution that is known at any time. `solitary` and `orbit` make one, and it never changes.

    It has the fields of `toda_wave_summary`. Those of the other kind of wave are 0.
    """

    def __init__(self, address: int | None, origin: State) -> None:
        self._handle, self._code = Handle(self, "wave", address), origin._access.code
        summary = _abi.toda_wave_summary.from_address(invoke("wave_describe", address))
        self.amplitude: float = summary.amplitude
        self.energy: float = summary.energy
        self.estimate: float = summary.estimate
        self.speed: float = summary.speed
        self.frequency: float = summary.frequency
        self.residual: float = summary.residual
        self.radius: float = summary.radius
        self.parameter: float = summary.parameter
        self.unstable: int = summary.unstable
        self.marks = frozenset(name for name, bit in _abi.toda_mark.items() if summary.marks & bit)
        raise_warnings(invoke("lattice_warnings", invoke("wave_lattice", address)))

    @staticmethod
    def _find(origin: State, kind: str, *arguments: Any) -> Wave:
        made = ctypes.c_void_p()
        with origin._reporting(None) as address:
            call(f"wave_new_{kind}", made, address, *arguments)
        return Wave(made.value, origin)

    @staticmethod
    def solitary(chain: Chain | State, speed: float, at: float = 0.0,
                 polarity: Polarity = "auto") -> Wave:
        """The solitary wave of this speed, with the crest of r at bond `at` at time 0."""
        return Wave._find(_state_of(chain), "solitary", speed, at,
                          choose(_abi.toda_polarity, polarity, "polarity"))

    @staticmethod
    def orbit(guess: Chain | State, frequency: float) -> Wave:
        """The periodic orbit of this angular frequency near `guess`, by Newton's method."""
        return Wave._find(_state_of(guess), "orbit", frequency)

    def start(self) -> Lattice:
        """A new lattice that holds the wave at its start."""
        made = ctypes.c_void_p()
        call("lattice_clone", made, invoke("wave_lattice", self._handle))
        return Lattice._adopt(made.value, self._code)

    def at(self, time: float) -> tuple[Lattice, float]:
        """The wave at a time, and how far any strain or momentum of `start()` may be from it."""
        made, estimate = ctypes.c_void_p(), ctypes.c_double()
        with Guard():
            call("wave_at", self._handle, time, made, estimate)
            return Lattice._adopt(made.value, self._code), estimate.value

    def multipliers(self) -> NDArray[np.complex128]:
        """An orbit's Floquet multipliers, the largest in size first."""
        parts = np.empty((2, 2 * len(self.start().sites)))
        call("wave_multipliers", self._handle, parts[0], parts[1])
        return np.asarray(parts[0] + 1j * parts[1], dtype=np.complex128)

    def follow(self, to: float, *, family: Family | None = None, start: float | None = None,
               step: float | None = None) -> Iterator[Wave]:
        """Yields the orbits of this one's branch, until the parameter is `to`, if it ever is.

        The parameter is the frequency. Or `family` gives the chain and the frequency for each of
        its values, and `start` is the value at this orbit.
        """
        if (family is None) != (start is None):
            raise TypeError("family and start go together")
        latest: list[State] = [self.start()]

        def answer(value: float, lattice: int, frequency: int) -> None:
            assert family is not None
            chain, rate = family(value)
            latest[0] = _state_of(chain).copy()
            ctypes.c_void_p.from_address(lattice).value = latest[0]._address
            ctypes.c_double.from_address(frequency).value = real(rate)

        callback = _abi.toda_family_fn(lambda *given: fails(answer, *given[:3]))
        options = struct(_abi.toda_branch_options, family=callback if family else None,
                         start=start, to=to, step=step)
        with Guard():
            branch = create(options, "branch", "new", self._handle, options)
        try:
            while True:
                made = ctypes.c_void_p()
                with Guard():
                    call("branch_next", branch, made)
                    orbit = Wave(made.value, latest[0]) if made.value else None
                if orbit is None:
                    return
                yield orbit
        finally:
            branch.release()
