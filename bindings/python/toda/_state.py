"""The part of a lattice that can be read."""
from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import Guard, Progress, guard_if, progress_callback
from ._chain import Chain, Code, chain_from_c
from ._errors import ArgumentError
from ._native import (Array, FilePath, address_of, call, call_for_number, choose, empty, encode,
                      invoke, invoke_for_range, span, unchecked, vector)
from ._warnings import raise_warnings

if TYPE_CHECKING:
    from ._lattice import Lattice

View = Literal["ab", "deviation", "qp", "strain"]
Result = TypeVar("Result")

_GET, _TIME = unchecked("lattice_get"), unchecked("lattice_time")
_WARNINGS = unchecked("lattice_warnings")


def view_to_c(view: View) -> int:
    return choose(_abi.toda_view, view, "view")


class Access:
    """How threads take turns at a state, and who raises its warnings."""

    busy = False  # a call is under way, which will raise the warnings of those that it leads to
    owner: Access | None = None  # of the lattice whose sample this is

    def __init__(self, code: Code, address: int | None, is_owner: bool = False) -> None:
        self.lock = threading.RLock()
        self.listening = threading.RLock()  # a lattice and its samples share one progress function
        self.code = code
        self.warnings: int | None = _WARNINGS(address) if is_owner else None
        # A finite chain's never change, and an observer should not pay to ask for them.
        self.sites = self.bonds = None
        if address and _abi.toda_chain.from_address(invoke("lattice_chain", address)).particles:
            self.sites = invoke_for_range("lattice_range", address)
            self.bonds = invoke_for_range("lattice_bonds", address)

    def lent(self) -> Access:
        """For a sample. Its run holds `lock`, so a lock of its own lets other threads read it."""
        made = Access.__new__(Access)
        made.lock, made.listening, made.code = threading.RLock(), self.listening, self.code
        made.owner, made.warnings, made.sites, made.bonds = self, None, self.sites, self.bonds
        return made

    def raise_warnings(self, address: int | None = None, failed: bool = False) -> None:
        """Ends a call, for one who holds the lock. A sample needs its `address`."""
        if self.busy:
            return
        if not self.owner:
            raise_warnings(self.warnings, failed)
        elif self.owner.warnings not in (None, _WARNINGS(address)):
            raise_warnings(_WARNINGS(address), failed)


class State:
    """A chain's state and clock, to be read.

    A `Lattice` is one. So is an observer's argument, which is valid only until the observer
    returns. Every array that comes from here is a copy.
    """

    _address: int | None
    _access: Access

    def _live(self) -> int:
        """The address, for one who holds the lock."""
        if self._address is None:
            raise ArgumentError("this state ended when its observer returned; keep a copy()")
        return self._address

    @contextmanager
    def _open(self, calls_back: bool = False) -> Iterator[int]:
        """Gives the address, for calls that other threads must wait for, and raises warnings."""
        access = self._access
        with access.lock:
            address, was_busy, failed = self._live(), access.busy, True
            try:
                access.busy = True
                with guard_if(calls_back):
                    yield address
                failed = False
            finally:
                access.busy = was_busy
                access.raise_warnings(address, failed)

    def _guarded(self) -> AbstractContextManager[int]:
        """Like _open(), for calls that may evaluate the potential or the hook."""
        return self._open(self._access.code.calls_back)

    @contextmanager
    def _reporting(self, progress: Progress | None) -> Iterator[int]:
        """Like _open(), for calls that may be long, so that Ctrl-C can stop them."""
        with self._open() as address, self._access.listening, Guard() as guard:
            callback = progress_callback(progress, guard)
            call("lattice_set_progress", address, callback, None)
            try:
                yield address
            finally:
                call("lattice_set_progress", address, _abi.toda_progress_fn(0), None)

    def _call_long(self, progress: Progress | None, name: str, *arguments: Any) -> None:
        with self._reporting(progress) as address:
            call(name, address, *arguments)

    def _call(self, name: str, *arguments: Any) -> None:
        with self._guarded() as address:
            call(name, address, *arguments)

    @property
    def chain(self) -> Chain:
        """The chain, with the defaults of its potential filled in."""
        with self._open() as address:
            return chain_from_c(invoke("lattice_chain", address), self._access.code)

    @property
    def time(self) -> float:
        """The time of the state."""
        with self._access.lock:
            return float(_TIME(self._live()))

    @property
    def steps(self) -> int:
        """How many steps have been taken."""
        with self._open() as address:
            return int(invoke("lattice_steps", address))

    @property
    def sites(self) -> range:
        """The particles; on the infinite lattice, the sites beyond which all is background."""
        with self._access.lock:
            address = self._live()
            return self._access.sites or invoke_for_range("lattice_range", address)

    @property
    def bonds(self) -> range:
        """Like `sites`, for the bonds. Bond n joins particles n and n + 1."""
        with self._access.lock:
            address = self._live()
            return self._access.bonds or invoke_for_range("lattice_bonds", address)

    def get(self, view: View = "ab", sites: range | None = None) -> tuple[Array, Array]:
        """(a, b), (a - 1/2, b), (q, p) or (r, p) on any sites; by default on `sites`."""
        with self._access.lock:
            if sites is None:
                x, y = np.empty(len(self.sites)), np.empty(len(self.sites))
                self._read(view_to_c(view), self.sites, address_of(x), address_of(y))
            else:
                first, count = span(sites)
                x, y = empty(count), empty(count)
                call("lattice_get", self._live(), view_to_c(view), first, count, x, y)
        return x, y

    def _read(self, view: int, sites: range, x: int | None, y: int | None) -> None:
        """Reads the chain's own sites, in the least time that ctypes allows."""
        if _GET(self._address, view, sites.start, len(sites), x, y, None):
            call("lattice_get", self._address, view, sites.start, len(sites), x, y)

    def _variable(self, view: View, is_y: bool, on_bonds: bool = False) -> Array:
        with self._access.lock:
            sites = self.bonds if on_bonds else self.sites
            values = np.empty(len(sites))
            room = address_of(values)
            self._read(_abi.toda_view[view], sites, None if is_y else room, room if is_y else None)
        values.setflags(write=False)  # an edit of this copy would be lost
        return values

    @property
    def a(self) -> Array:
        """Flaschka's a on `bonds`."""
        return self._variable("ab", is_y=False, on_bonds=True)

    @property
    def b(self) -> Array:
        """Flaschka's b on `sites`."""
        return self._variable("ab", is_y=True)

    @property
    def q(self) -> Array:
        """The displacements of `sites`."""
        return self._variable("qp", is_y=False)

    @property
    def p(self) -> Array:
        """The momenta of `sites`."""
        return self._variable("strain", is_y=True)

    @property
    def r(self) -> Array:
        """The strains of `bonds`."""
        return self._variable("strain", is_y=False, on_bonds=True)

    def copy(self) -> Lattice:
        """An independent lattice with this chain, state and clock."""
        from ._lattice import Lattice
        made = ctypes.c_void_p()
        with self._open() as address:
            call("lattice_clone", made, address)
        return Lattice._adopt(made.value, self._access.code)

    def __copy__(self) -> Lattice:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        from ._checkpoint import lattice_from_bytes
        return lattice_from_bytes, (self.to_bytes(), self._access.code)

    def save(self, path: FilePath, note: bytes = b"") -> None:
        """Writes a checkpoint of the chain, state and clock; see `Checkpoint.lattice`."""
        data = bytes(memoryview(note))
        self._call("checkpoint_save_lattice", path, data, len(data))

    def to_bytes(self, note: bytes = b"") -> bytes:
        """The checkpoint that `save` would write."""
        data = bytes(memoryview(note))
        with self._open() as address:
            return encode("checkpoint_encode_lattice", address, data, len(data))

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

    def forces(self, sites: range | None = None) -> Array:
        """dp/dt of each particle, from every force of the chain."""
        return self._profile("lattice_forces", self.sites if sites is None else sites)

    def heat_currents(self, bonds: range | None = None) -> Array:
        """The flow of energy to the right across each bond."""
        return self._profile("lattice_heat_currents", self.bonds if bonds is None else bonds)

    def integrals(self, count: int, *, progress: Progress | None = None) -> Array:
        """The integrals J1 to J`count` of the nearest Toda chain."""
        values = empty(count)
        self._call_long(progress, "lattice_integrals", count, values)
        return values

    def actions(self, count: int | None = None, *, progress: Progress | None = None) -> Array:
        """The first `count` actions of the nearest Toda chain; by default all."""
        values = empty(max(len(self.bonds) - 1, 0) if count is None else count)
        self._call_long(progress, "lattice_actions", len(values), values)
        return values

    def lax_spectrum(self, *, progress: Progress | None = None) -> Array:
        """The eigenvalues of the nearest Toda chain's Lax matrix, in rising order."""
        count, values = ctypes.c_size_t(), empty(0)
        with self._reporting(progress) as address:
            if call("lattice_lax_spectrum", address, 0, None, count):
                values = empty(count.value)
                call("lattice_lax_spectrum", address, len(values), values, count)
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


def lend(address: int, access: Access) -> State:
    """A state that the library shows to a callback. Its lender must end() it."""
    state = State()
    state._address, state._access = address, access.lent()
    return state


def end(state: State) -> None:
    with state._access.lock:
        state._address = None


def show(function: Callable[[State], Result], address: int, access: Access) -> Result:
    state = lend(address, access)
    try:
        return function(state)
    finally:
        end(state)
