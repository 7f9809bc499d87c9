"""A lattice, and the ways to give it a state."""
from __future__ import annotations

import ctypes
import itertools
from collections.abc import Iterable
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard
from ._chain import Chain, Potential, chain_to_c
from ._native import (Array, FilePath, Handle, call, empty, invoke, optional_vector, span, struct,
                      struct_array)
from ._state import Access, State, View, view_to_c


class Soliton(NamedTuple):
    """A soliton of the standard Toda lattice. It moves left if `kappa` is positive."""

    kappa: float
    position: float = 0.0


def _solitons_to_c(solitons: Iterable[tuple[float, float]]) -> tuple[object, int]:
    items = [struct(_abi.toda_soliton, kappa=kappa, position=position)
             for kappa, position in solitons]
    return struct_array(_abi.toda_soliton, items), len(items)


def exact_solitons(solitons: Iterable[tuple[float, float]], time: float,
                   sites: range) -> tuple[Array, Array]:
    """(a - 1/2, b) of the exact solution with these solitons."""
    first, count = span(sites)
    x, y = empty(count), empty(count)
    call("solitons_evaluate", *_solitons_to_c(solitons), time, first, count, x, y)
    return x, y


def data_names() -> list[str]:
    """The names of the built-in initial data."""
    names = (invoke("data_name", index) for index in itertools.count())
    return [name.decode() for name in itertools.takewhile(bool, names)]


class Lattice(State):
    """A chain with its state and its clock. It starts at rest, at time 0."""

    def __init__(self, chain: Chain = Chain()) -> None:
        access = Access(chain.potential if isinstance(chain.potential, Potential) else None)
        made = ctypes.c_void_p()
        with Guard():
            call("lattice_new", made, chain_to_c(chain, access.callback))
            self._own(made.value, access)

    def _own(self, address: int | None, access: Access) -> None:
        self._handle = Handle(self, "lattice", address)
        self._address, self._access = address, access

    @staticmethod
    def _adopt(address: int | None, access: Access) -> Lattice:
        lattice = Lattice.__new__(Lattice)
        lattice._own(address, access)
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
        new_x = optional_vector(x, "x", None)
        new_y = optional_vector(y, "y", None if new_x is None else len(new_x))
        given = new_x if new_y is None else new_y
        if given is None:
            raise TypeError("set() needs x, y or both")
        if first is None:
            if self.chain.ends == "infinite":
                raise TypeError("on the infinite lattice, set() needs `first`")
            first = (self.bonds if y is None and view != "qp" else self.sites).start
        self._call("lattice_set", view_to_c(view), first, len(given), new_x, new_y)

    def set_clock(self, time: float, steps: int = 0) -> None:
        """Sets the time and the count of steps. The state stays."""
        self._call("lattice_set_clock", time, steps)

    def clear(self) -> None:
        """Puts every particle at rest at q = 0. The clock stays."""
        self._call("lattice_clear")

    def set_named(self, name: str) -> None:
        """Sets the state to one of `data_names()`, at time 0."""
        self._call("lattice_set_named", name)

    def set_solitons(self, solitons: Iterable[tuple[float, float]], time: float = 0.0) -> None:
        """Sets the state to the exact solution with these solitons, and the clock to `time`."""
        self._call("lattice_set_solitons", *_solitons_to_c(solitons), time)

    def set_thermal(self, temperature: float, seed: int = 0) -> None:
        """Draws a finite chain's state from the Gibbs distribution, at time 0."""
        self._call("lattice_set_thermal", temperature, seed)

    def add_mode(self, mode: int, amplitude: float, phase: float = 0.0) -> None:
        """Adds a normal mode, numbered from 1. At phase 0 a standing mode is at rest."""
        self._call("lattice_add_mode", mode, amplitude, phase)

    def add_mode_packet(self, modes: range, energy: float, seed: int = 0) -> None:
        """Adds these modes with random phases and equal shares of `energy`."""
        lowest, count = span(modes)
        self._call("lattice_add_mode_packet", lowest, lowest + count - 1, energy, seed)

    def add_wave_packet(self, centre: float, width: float, wavenumber: float,
                        amplitude: float) -> None:
        """Adds a Gaussian packet that moves right, or left if `wavenumber` is negative."""
        self._call("lattice_add_wave_packet", centre, width, wavenumber, amplitude)

    def add_kick(self, site: int, momentum: float) -> None:
        """Adds momentum to one particle."""
        self._call("lattice_add_kick", site, momentum)

    def load_csv(self, path: FilePath) -> None:
        """Replaces the state with that of a table. Absent sites are background."""
        self._call("csv_load", path)
