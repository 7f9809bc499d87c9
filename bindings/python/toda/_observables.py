"""Normal modes, and measures of how energy is spread."""
from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Progress
from ._lattice import Lattice
from ._native import Array, call, call_for_number, create, empty, invoke, vector
from ._state import State


class Modes:
    """The normal modes of a finite chain. Mode k is entry k - 1 of each array."""

    def __init__(self, lattice: State, *, progress: Progress | None = None) -> None:
        with lattice._reporting(progress) as address:
            self._handle = create(self, "modes", "new", address)
        self._chain, self._count = lattice.chain, len(lattice.sites)
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (Lattice(self._chain),)

    def __len__(self) -> int:
        return self._count

    @property
    def frequencies(self) -> Array:
        """The angular frequencies."""
        return np.array([invoke("modes_frequency", self._handle, index + 1)
                         for index in range(self._count)])

    def energies(self, lattice: State, count: int | None = None) -> Array:
        """The harmonic energies of the first `count` modes; by default of all."""
        energies = empty(self._count if count is None else count)
        with lattice._guarded() as address, self._lock:
            call("modes_energies", self._handle, address, len(energies), energies)
        return energies

    def amplitudes(self, lattice: State, count: int | None = None) -> NDArray[np.complex128]:
        """Their complex amplitudes a, which turn as exp(-i omega t). |a|^2 is the energy."""
        real, imaginary = (empty(self._count if count is None else count) for _ in range(2))
        with lattice._guarded() as address, self._lock:
            call("modes_amplitudes", self._handle, address, len(real), real, imaginary)
        return np.asarray(real + 1j * imaginary, np.complex128)


def spectral_entropy(energies: ArrayLike) -> float:
    """-sum of e ln e over the shares e of the energies, which are usually of modes."""
    given = vector(energies, "energies")
    return call_for_number("spectral_entropy", len(given), given)


def participation_number(energies: ArrayLike) -> float:
    """(sum of E)^2 / sum of E^2 over the energies, which are usually of sites."""
    given = vector(energies, "energies")
    return call_for_number("participation_number", len(given), given)
