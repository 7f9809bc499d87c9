"""What a lattice is made of."""
from __future__ import annotations

import ctypes
import operator
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import fails
from ._errors import ArgumentError, UnsupportedError
from ._native import (Array, borrow, choose, doubles, invoke, name_of, optional_vector, struct,
                      struct_array, structs_at, vector)

Ends = Literal["infinite", "window", "fixed", "periodic", "free"]

_PARAMETERS = {name.replace("-", "_"): number for name, number in _abi.toda_parameter.items()}
_SCALARS = ("first", "onsite_period", "onsite_spacing", "tension")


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


@dataclass(frozen=True)
class Hook:
    """An added force of your own. `force(t, q, p)` gives the force on each particle.

    `energies(t, q, p)` gives each particle's share of its potential energy, which then counts in
    the chain's. With `ignores_momenta`, splittings call it once a kick and keep their order.

    On a ring, q gains the sum of the strains in one turn. With `takes_length`, both functions get
    that length as a fourth argument, to add to the q of a neighbour beyond the seam.
    """

    force: Callable[..., ArrayLike]
    energies: Callable[..., ArrayLike] | None = None
    ignores_momenta: bool = False
    takes_length: bool = False


class Drive(NamedTuple):
    """amplitude sin(frequency t + phase): a force on a particle, or the motion of a wall."""

    site: int
    amplitude: float
    frequency: float
    phase: float = 0.0


def _potential_callback(potential: Potential) -> Any:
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


def _hook_callback(hook: Hook) -> Any:
    def evaluate(time: float, count: int, q: int, p: int, *outputs: int | None) -> None:
        length = [float(np.diff(borrow(q, count + 1)[::count])[0])] if hook.takes_length else []
        for function, output in zip((hook.force, hook.energies), outputs):
            if function and output:
                values = function(time, borrow(q, count).copy(), borrow(p, count).copy(), *length)
                borrow(output, count)[:] = doubles(values)

    return _abi.toda_force_fn(lambda *arguments: fails(evaluate, *arguments))


class Code:
    """A chain's functions in Python, and the callbacks through which the library runs them."""

    def __init__(self, potential: str | Potential | None = None, hook: Hook | None = None) -> None:
        if hook is not None and not isinstance(hook, Hook):
            raise TypeError(f"a hook is given as a toda.Hook, not as {type(hook).__name__}")
        self.potential = potential if isinstance(potential, Potential) else None
        self.hook = hook
        self.potential_callback = self.potential and _potential_callback(self.potential)
        self.hook_callback = hook and _hook_callback(hook)
        self.calls_back = bool(self.potential or hook)

    def __reduce__(self) -> tuple[Any, ...]:
        return Code, (self.potential, self.hook)

    def __deepcopy__(self, memo: object) -> Code:
        return self


@dataclass(frozen=True, eq=False)
class Chain:
    """A potential, ends, masses and added forces. The default is the infinite Toda lattice.

    `potential` is a `Potential`, or "toda", "harmonic", "alpha", "beta", "alpha-beta", "quartic",
    "morse", "lennard-jones", "hertz" or "rotor". `particles` counts moving particles, never bonds.
    A parameter of 0 means the default, as in <toda/chain.h>, which has the formulas.

    On a finite chain, each parameter from `stiffness` to `overlap` may be an array with a value for
    each bond, and each from `onsite_k2` to `damping` one with a value for each particle.
    """

    potential: str | Potential = "toda"
    ends: Ends = "infinite"
    particles: int = 0
    _: KW_ONLY
    first: int = 0
    stiffness: ArrayLike = 0
    alpha: ArrayLike = 0
    beta: ArrayLike = 0
    decay: ArrayLike = 0
    spacing: ArrayLike = 0
    exponent: ArrayLike = 0
    overlap: ArrayLike = 0
    masses: ArrayLike | None = None
    springs: ArrayLike | None = None
    onsite_k2: ArrayLike = 0
    onsite_k4: ArrayLike = 0
    onsite_cosine: ArrayLike = 0
    force: ArrayLike = 0
    damping: ArrayLike = 0
    onsite_period: float = 0
    onsite_spacing: float = 0
    tension: float = 0
    drives: Sequence[Drive | tuple[int, float, float] | tuple[int, float, float, float]] = ()
    hook: Hook | None = None


def _count(parameter: str, ends: int, particles: int) -> int:
    return int(invoke("parameter_count", _PARAMETERS[parameter], ends, particles))


def _hook_flags(hook: Hook | None) -> int:
    flags = _abi.toda_hook_flag
    return 0 if hook is None else (flags["has-energy"] * (hook.energies is not None)
                                   + flags["ignores-momenta"] * bool(hook.ignores_momenta))


def chain_to_c(chain: Chain, code: Code) -> _abi.toda_chain:
    name = "callback" if isinstance(chain.potential, Potential) else chain.potential
    if name == "callback" and not code.potential:
        raise ArgumentError("a potential of your own is given as a toda.Potential")
    ends, particles = choose(_abi.toda_ends, chain.ends, "kind of end"), chain.particles

    def length(like: str) -> int | None:
        """None where the library refuses any array, and says why."""
        is_finite = chain.ends != "infinite" and operator.index(particles) > 0
        return _count(like, ends, particles) if is_finite else None

    scalars, coefficients = {key: getattr(chain, key) for key in _SCALARS}, []
    for key, number in _PARAMETERS.items():
        value = getattr(chain, key)
        if isinstance(value, (int, float)) or np.ndim(value) == 0:
            scalars[key] = value
        else:
            coefficients.append(struct(_abi.toda_coefficients, parameter=number,
                                       values=vector(value, key, length(key))))
    drives = [struct(_abi.toda_drive, **Drive(*drive)._asdict()) for drive in chain.drives]
    return struct(
        _abi.toda_chain, potential=choose(_abi.toda_potential, name, "potential"), ends=ends,
        particles=particles, callback=code.potential_callback,
        masses=optional_vector(chain.masses, "masses", length("force")),
        springs=optional_vector(chain.springs, "springs", length("stiffness")),
        coefficients=struct_array(_abi.toda_coefficients, coefficients) or None,
        coefficient_count=len(coefficients), drives=struct_array(_abi.toda_drive, drives) or None,
        drive_count=len(drives), hook=code.hook_callback, hook_flags=_hook_flags(code.hook),
        **scalars)


def chain_from_c(address: int, code: Code) -> Chain:
    chain = _abi.toda_chain.from_address(address)

    def array(values: int | None, like: str) -> Array | None:
        return borrow(values, _count(like, chain.ends, chain.particles)).copy() if values else None

    fields = {key: getattr(chain, key) for key in (*_SCALARS, *_PARAMETERS)}
    for given in structs_at(_abi.toda_coefficients, chain.coefficients, chain.coefficient_count):
        key = name_of(_PARAMETERS, given.parameter)
        fields[key] = array(given.values, key)
    drives = tuple(Drive(*(getattr(drive, key) for key in Drive._fields))
                   for drive in structs_at(_abi.toda_drive, chain.drives, chain.drive_count))
    return Chain(code.potential or name_of(_abi.toda_potential, chain.potential),
                 name_of(_abi.toda_ends, chain.ends), chain.particles,
                 masses=array(chain.masses, "force"), springs=array(chain.springs, "stiffness"),
                 drives=drives, hook=code.hook, **fields)


def callbacks_of(address: int) -> tuple[int | None, ...]:
    """The addresses of a lattice's callbacks, which tell whose `Code` it runs."""
    chain = _abi.toda_chain.from_address(invoke("lattice_chain", address))
    return tuple(ctypes.cast(callback, ctypes.c_void_p).value
                 for callback in (chain.callback, chain.hook))
