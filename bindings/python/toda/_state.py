"""The part of a lattice that can be read."""
from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import guard_if
from ._chain import Chain, Potential, chain_from_c, potential_callback
from ._errors import ArgumentError
from ._native import (Array, FilePath, call, call_for_number, choose, empty, invoke,
                      invoke_for_range, span, vector)

if TYPE_CHECKING:
    from ._lattice import Lattice

View = Literal["ab", "deviation", "qp", "strain"]


def view_to_c(view: View) -> int:
    return choose(_abi.toda_view, view, "view")


class Access:
    """What a lattice shares with the views of it: a lock, and a potential in Python."""

    def __init__(self, potential: Potential | None, callback: Any = None) -> None:
        self.lock = threading.RLock()
        self.potential = potential
        self.callback = callback or (potential and potential_callback(potential))


class State:
    """A chain's state and clock, to be read.

    A `Lattice` is one. So is an observer's argument, which is valid only until the observer
    returns. Every array that comes from here is a copy.
    """

    _address: int | None
    _access: Access

    @contextmanager
    def _open(self) -> Iterator[int]:
        """Gives the address, for calls that the other threads must wait for."""
        with self._access.lock:
            if self._address is None:
                raise ArgumentError("this state ended when its observer returned; keep a copy()")
            yield self._address

    @contextmanager
    def _guarded(self) -> Iterator[int]:
        """Like _open(), for calls that may evaluate the potential."""
        with self._open() as address, guard_if(self._access.potential is not None):
            yield address

    def _call(self, name: str, *arguments: Any) -> None:
        with self._guarded() as address:
            call(name, address, *arguments)

    @property
    def chain(self) -> Chain:
        """The chain, with the defaults of its potential filled in."""
        with self._open() as address:
            return chain_from_c(invoke("lattice_chain", address), self._access.potential)

    @property
    def time(self) -> float:
        """The time of the state."""
        with self._open() as address:
            return float(invoke("lattice_time", address))

    @property
    def steps(self) -> int:
        """How many steps have been taken."""
        with self._open() as address:
            return int(invoke("lattice_steps", address))

    @property
    def sites(self) -> range:
        """The particles; on the infinite lattice, the sites beyond which all is background."""
        with self._open() as address:
            return invoke_for_range("lattice_range", address)

    @property
    def bonds(self) -> range:
        """Like `sites`, for the bonds. Bond n joins particles n and n + 1."""
        with self._open() as address:
            return invoke_for_range("lattice_bonds", address)

    def get(self, view: View = "ab", sites: range | None = None) -> tuple[Array, Array]:
        """(a, b), (a - 1/2, b), (q, p) or (r, p) on any sites; by default on `sites`."""
        with self._open() as address:
            first, count = span(self.sites if sites is None else sites)
            x, y = empty(count), empty(count)
            call("lattice_get", address, view_to_c(view), first, count, x, y)
        return x, y

    def _variable(self, view: View, column: int, on_bonds: bool = False) -> Array:
        with self._open():
            values = self.get(view, self.bonds if on_bonds else self.sites)[column]
        values.flags.writeable = False  # an edit of this copy would be lost
        return values

    @property
    def a(self) -> Array:
        """Flaschka's a on `bonds`."""
        return self._variable("ab", 0, on_bonds=True)

    @property
    def b(self) -> Array:
        """Flaschka's b on `sites`."""
        return self._variable("ab", 1)

    @property
    def q(self) -> Array:
        """The displacements of `sites`."""
        return self._variable("qp", 0)

    @property
    def p(self) -> Array:
        """The momenta of `sites`."""
        return self._variable("strain", 1)

    @property
    def r(self) -> Array:
        """The strains of `bonds`."""
        return self._variable("strain", 0, on_bonds=True)

    def copy(self) -> Lattice:
        """An independent lattice with this chain, state and clock."""
        from ._lattice import Lattice
        made = ctypes.c_void_p()
        with self._open() as address:
            call("lattice_clone", made, address)
        return Lattice._adopt(made.value, Access(self._access.potential, self._access.callback))

    def __copy__(self) -> Lattice:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Lattice:
        return self.copy()

    def energy(self) -> float:
        """The total energy."""
        with self._guarded() as address:
            return call_for_number("lattice_energy", address)

    def momentum(self) -> float:
        """The sum of the momenta."""
        with self._guarded() as address:
            return call_for_number("lattice_momentum", address)

    def _profile(self, name: str, sites: range) -> Array:
        first, count = span(sites)
        values = empty(count)
        self._call(name, first, count, values)
        return values

    def site_energies(self, sites: range | None = None) -> Array:
        """Each particle's kinetic energy and its share of its bonds. They add up to the total."""
        return self._profile("lattice_site_energies", self.sites if sites is None else sites)

    def heat_currents(self, bonds: range | None = None) -> Array:
        """The flow of energy to the right across each bond."""
        return self._profile("lattice_heat_currents", self.bonds if bonds is None else bonds)

    def integrals(self, count: int) -> Array:
        """The integrals J1 to J`count` of the nearest Toda chain."""
        values = empty(count)
        self._call("lattice_integrals", count, values)
        return values

    def lax_spectrum(self) -> Array:
        """The eigenvalues of the nearest Toda chain's Lax matrix, in rising order."""
        count = ctypes.c_size_t()
        with self._open():
            self._call("lattice_lax_spectrum", 0, None, count)
            values = empty(count.value)
            self._call("lattice_lax_spectrum", len(values), values, count)
        return values

    def potential(self, strains: ArrayLike, first: int | None = None) -> tuple[Array, Array, Array]:
        """s V, s V' and s V'' at the given strains of the bonds from `first` on."""
        given = vector(strains, "strains")
        energy, slope, curvature = (empty(len(given)) for _ in range(3))
        self._call("lattice_potential", self.bonds.start if first is None else first, len(given),
                   given, energy, slope, curvature)
        return energy, slope, curvature

    def save_csv(self, path: FilePath, view: View = "ab", sites: range | None = None) -> None:
        """Writes a table whose digits read back exactly; by default of the whole chain."""
        first, count = (0, 0) if sites is None else span(sites)
        if sites is not None and not count:
            raise ArgumentError(f"{sites} has no sites to write")
        self._call("csv_save", view_to_c(view), first, count, path)

    def __repr__(self) -> str:
        if self._address is None:
            return "<toda.State that has ended>"
        chain = self.chain
        return (f"<toda.{type(self).__name__}: {chain.potential!r}, {chain.ends}, "
                f"{len(self.sites)} sites, t = {self.time:g}>")


@contextmanager
def lend(address: int, access: Access) -> Iterator[State]:
    """A state that the library shows to a callback."""
    state = State()
    state._address, state._access = address, access
    try:
        yield state
    finally:
        with access.lock:
            state._address = None
