"""A lattice, and the ways to give it a state."""
from __future__ import annotations

import ctypes
import itertools
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress
from ._chain import Chain, Code, chain_to_c
from ._native import (Array, Handle, call, choose, empty, invoke, optional_vector, reduced, span,
                      struct, struct_array)
from ._state import Access, State, View, view_to_c
from ._table import Names, Source, Table

_BRIEF_WORK = 200_000  # sites times solitons cubed, which take a fraction of a second


class Soliton(NamedTuple):
    """A soliton of the standard Toda lattice. It moves left if `kappa` is positive."""

    kappa: float
    position: float = 0.0


def _solitons_to_c(solitons: Iterable[tuple[float, float]]) -> tuple[object, int]:
    items = [struct(_abi.toda_soliton, kappa=kappa, position=position)
             for kappa, position in solitons]
    return struct_array(_abi.toda_soliton, items), len(items)


def exact_solitons(solitons: Iterable[tuple[float, float]], time: float, sites: range, *,
                   progress: Progress | None = None) -> tuple[Array, Array]:
    """(a - 1/2, b) of the exact solution with these solitons."""
    first, count = span(sites)
    x, y, given = empty(count), empty(count), _solitons_to_c(solitons)
    most = _BRIEF_WORK // (given[1] + 1)**3 + 1
    for done in range(0, count or 1, most):  # Ctrl-C can act between the parts
        part = min(count - done, most)
        call("solitons_evaluate", *given, time, first + done, part, x[done:], y[done:])
        if progress:
            progress((done + part) / count if count else 1.0)
    return x, y


def data_names() -> list[str]:
    """The names of the built-in initial data."""
    names = (invoke("data_name", index) for index in itertools.count())
    return [name.decode() for name in itertools.takewhile(bool, names)]


class Lattice(State):
    """A chain with its state and its clock. It starts at rest, at time 0.

    A call that takes `progress` tells it how much is done, from 0 to 1. If Ctrl-C or an exception
    stops such a call, the state is as it was.
    """

    def __init__(self, chain: Chain = Chain()) -> None:
        code, made = Code(chain.potential, chain.hook), ctypes.c_void_p()
        with Guard():
            call("lattice_new", made, chain_to_c(chain, code))
            self._own(made.value, code)
        self._access.raise_warnings()

    def _own(self, address: int | None, code: Code, lender: Handle | None = None) -> None:
        self._handle = Handle(self, "lattice", address, lender=lender)
        self._address, self._access = address, Access(code, address, is_owner=True)

    def __reduce__(self) -> tuple[Any, ...]:
        maker, arguments = super().__reduce__()
        return reduced(self, "_handle _address _access", maker, *arguments)

    @staticmethod
    def _adopt(address: int | None, code: Code) -> Lattice:
        lattice = Lattice.__new__(Lattice)
        lattice._own(address, code)
        return lattice

    @staticmethod
    def named(name: str, chain: Chain = Chain()) -> Lattice:
        """A lattice that holds one of `data_names()`."""
        lattice = Lattice(chain)
        lattice.set_named(name)
        return lattice

    def set(self, view: View, x: ArrayLike | None = None, y: ArrayLike | None = None, *,
            first: int | None = None) -> None:
        """Writes the sites from `first` on. A variable that is None stays as it is.

        On a finite chain `first` is by default the first particle, or the first bond where only
        a or r is written. The infinite lattice has no default.
        """
        number = view_to_c(view)
        new_x = optional_vector(x, "x", None)
        new_y = optional_vector(y, "y", None if new_x is None else len(new_x))
        given = new_x if new_y is None else new_y
        if given is None:
            raise TypeError("set() needs x, y or both")
        if first is None:
            if self.chain.ends == "infinite":
                raise TypeError("on the infinite lattice, set() needs `first`")
            first = (self.bonds if y is None and view != "qp" else self.sites).start
        self._call("lattice_set", number, first, len(given), new_x, new_y)

    def set_clock(self, time: float, steps: int = 0) -> None:
        """Sets the time and the count of steps. The state stays."""
        self._call("lattice_set_clock", time, steps)

    def clear(self) -> None:
        """Puts every particle at rest at q = 0. The clock stays."""
        self._call("lattice_clear")

    def set_named(self, name: str) -> None:
        """Sets the state to one of `data_names()`, at time 0."""
        self._call("lattice_set_named", name)

    def set_formula(self, text: str, seed: int = 0) -> None:
        """Sets the state to formulas of n, such as "q = 0; p = exp(-n^2/4)", at time 0.

        `seed` decides their draws. With the chain's own seed, names from `let` agree with it.
        """
        self._call("lattice_set_formula", text, seed)

    def set_solitons(self, solitons: Iterable[tuple[float, float]], time: float = 0.0, *,
                     progress: Progress | None = None) -> None:
        """Sets the state to the exact solution with these solitons, and the clock to `time`."""
        self._call_long(progress, "lattice_set_solitons", *_solitons_to_c(solitons), time)

    def set_solitary(self, speed: float, at: float = 0.0, polarity: str = "auto") -> None:
        """Sets the state to the chain's solitary wave, as `Wave.solitary` finds it."""
        self._call_long(None, "lattice_set_solitary", speed, at,
                        choose(_abi.toda_polarity, polarity, "polarity"))

    def set_cnoidal(self, mode: int, modulus: float, time: float = 0.0) -> None:
        """Sets a ring to Toda's cnoidal wave with `mode` crests, and the clock to `time`."""
        self._call_long(None, "lattice_set_cnoidal", mode, modulus, time)

    def set_thermal(self, temperature: float, seed: int = 0, *,
                    progress: Progress | None = None) -> None:
        """`draw_thermal` with the "metropolis" sampler, which gives the draws of release 1.0."""
        self._call_long(progress, "lattice_set_thermal", temperature, seed)

    def draw_thermal(self, temperature: ArrayLike, seed: int = 0, *, pressure: float | None = None,
                     sampler: Literal["direct", "metropolis"] = "direct",
                     progress: Progress | None = None) -> None:
        """Draws a finite chain's state from the Gibbs distribution, at time 0.

        A temperature for each particle gives local equilibrium. At a `pressure`, all bonds and
        momenta are independent. The count of steps restarts, and a bath's noise with it, so give
        each sample its own with `Stepper.reseed`.
        """
        by_site = np.ndim(temperature) > 0
        each = optional_vector(temperature if by_site else None, "temperature", len(self.sites))
        self._call_long(progress, "lattice_draw_thermal", struct(
            _abi.toda_thermal, temperature=None if by_site else temperature, temperatures=each,
            seed=seed, pressure=pressure, at_pressure=pressure is not None,
            sampler=choose(_abi.toda_sampler, sampler, "sampler")))

    def scale_energy(self, energy: float, *, progress: Progress | None = None) -> None:
        """Multiplies every q and p by the one factor that gives this total energy."""
        self._call_long(progress, "lattice_scale_energy", energy)

    def add_mode(self, mode: int, amplitude: float | None = None, phase: float = 0.0, *,
                 energy: float | None = None, progress: Progress | None = None) -> None:
        """Adds a normal mode, numbered from 1, by its amplitude or by its harmonic energy.

        At phase 0 a standing mode is at rest.
        """
        if (amplitude is None) == (energy is None):
            raise TypeError("add_mode() needs either an amplitude or an energy")
        if energy is None:
            self._call_long(progress, "lattice_add_mode", mode, amplitude, phase)
        else:
            self._call_long(progress, "lattice_add_mode_energy", mode, energy, phase)

    def add_mode_packet(self, modes: range, energy: float, seed: int = 0, *,
                        progress: Progress | None = None) -> None:
        """Adds these modes with random phases and equal shares of `energy`."""
        lowest, count = span(modes)
        self._call_long(progress, "lattice_add_mode_packet", lowest, lowest + count - 1, energy,
                        seed)

    def add_wave_packet(self, centre: float, width: float, wavenumber: float,
                        amplitude: float) -> None:
        """Adds a Gaussian packet that moves right, or left if `wavenumber` is negative."""
        self._call_long(None, "lattice_add_wave_packet", centre, width, wavenumber, amplitude)

    def add_kick(self, site: int, momentum: float) -> None:
        """Adds momentum to one particle."""
        self._call("lattice_add_kick", site, momentum)

    def add_gaussian(self, q_spread: float, p_spread: float, seed: int = 0) -> None:
        """Adds independent Gaussian numbers with these standard deviations to each q and p."""
        self._call_long(None, "lattice_add_gaussian", q_spread, p_spread, seed)

    def load_csv(self, path: Source, *, columns: Names | None = None, from_zero: bool = False,
                 progress: Progress | None = None) -> None:
        """Replaces the state with that of a `Table`. Absent sites are background."""
        Table(path, columns=columns, from_zero=from_zero, progress=progress)._apply(self)
