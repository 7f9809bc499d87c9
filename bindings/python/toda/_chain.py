"""What a lattice is made of."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import fails
from ._errors import ArgumentError, UnsupportedError
from ._native import borrow, choose, doubles, name_of, optional_vector, struct

Ends = Literal["infinite", "window", "fixed", "periodic", "free"]

_PARAMETERS = ("stiffness", "alpha", "beta", "decay", "spacing", "exponent", "overlap")


@dataclass(frozen=True)
class Potential:
    """A potential of your own: V, V' and V'' as functions of an array of strains.

    V'' serves normal modes, correctors and tangent dynamics. With `by_bond`, each function also
    gets the array of the bonds' numbers.
    """

    energy: Callable[..., ArrayLike]
    slope: Callable[..., ArrayLike]
    curvature: Callable[..., ArrayLike] | None = None
    by_bond: bool = False


def potential_callback(potential: Potential) -> Any:
    def evaluate(first: int, count: int, strain: int, *outputs: int | None) -> None:
        bonds = [np.arange(first, first + count)] if potential.by_bond else []
        functions = (potential.energy, potential.slope, potential.curvature)
        for function, output in zip(functions, outputs):
            if not output:
                continue
            if function is None:
                raise UnsupportedError("this call needs the potential's curvature")
            values = function(borrow(strain, count).copy(), *bonds)
            borrow(output, count)[:] = doubles(values)

    return _abi.toda_potential_fn(lambda *arguments: fails(evaluate, *arguments))


@dataclass(frozen=True, eq=False)
class Chain:
    """A potential, ends, masses and springs. The default is the infinite Toda lattice.

    `potential` is a `Potential`, or "toda", "harmonic", "alpha", "beta", "alpha-beta", "quartic",
    "morse", "lennard-jones" or "hertz". `particles` counts moving particles, never bonds. A
    parameter of 0 means the default, as in <toda/chain.h>, which has the formulas.
    """

    potential: str | Potential = "toda"
    ends: Ends = "infinite"
    particles: int = 0
    _: KW_ONLY
    first: int = 0
    stiffness: float = 0
    alpha: float = 0
    beta: float = 0
    decay: float = 0
    spacing: float = 0
    exponent: float = 0
    overlap: float = 0
    masses: ArrayLike | None = None
    springs: ArrayLike | None = None


def _bond_count(ends: str, particles: int) -> int:
    return particles + {"fixed": 1, "free": -1}.get(ends, 0)


def chain_to_c(chain: Chain, callback: Any) -> _abi.toda_chain:
    name = "callback" if isinstance(chain.potential, Potential) else chain.potential
    if name == "callback" and not callback:
        raise ArgumentError("a potential of your own is given as a toda.Potential")
    is_finite = chain.ends != "infinite"
    return struct(
        _abi.toda_chain, potential=choose(_abi.toda_potential, name, "potential"),
        ends=choose(_abi.toda_ends, chain.ends, "kind of end"), particles=chain.particles,
        first=chain.first, callback=callback,
        masses=optional_vector(chain.masses, "masses", chain.particles if is_finite else None),
        springs=optional_vector(chain.springs, "springs",
                                _bond_count(chain.ends, chain.particles) if is_finite else None),
        **{name: getattr(chain, name) for name in _PARAMETERS})


def chain_from_c(address: int, potential: Potential | None) -> Chain:
    chain = _abi.toda_chain.from_address(address)
    ends = name_of(_abi.toda_ends, chain.ends)
    bonds = _bond_count(ends, chain.particles)
    return Chain(potential or name_of(_abi.toda_potential, chain.potential), ends, chain.particles,
                 first=chain.first,
                 masses=chain.masses and borrow(chain.masses, chain.particles).copy(),
                 springs=chain.springs and borrow(chain.springs, bonds).copy(),
                 **{name: getattr(chain, name) for name in _PARAMETERS})
