"""What a lattice is made of."""
from __future__ import annotations

import ctypes
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._callbacks import fails
from ._errors import ArgumentError, UnsupportedError
from ._native import (Array, borrow, choose, doubles, invoke, name_of, optional_vector, real,
                      struct, struct_array, structs_at, vector)

Ends = Literal["infinite", "window", "fixed", "periodic", "free"]
Formulas = Union[str, Sequence[str], Mapping[Any, Any], None]

_PARAMETERS = {name.replace("-", "_"): number for name, number in _abi.toda_parameter.items()}
_SCALARS = ("first", "onsite_period", "onsite_spacing", "tension", "seed")
# Each keyword for formulas, with its field and what joins a mapping's key to its value.
_FORMULAS = {"onsite": ("onsite_formula", ""), "coupling": ("coupling_formula", ":"),
             "friction": ("friction_formula", ""), "drive": ("drive_formula", ":"),
             "let": ("let", "=")}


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


@dataclass(frozen=True)
class Compiled:
    """A compiled function, as a chain's potential or its hook. It runs without the interpreter.

    `function` is a ctypes function, a Numba `cfunc` or an address. It has the signature of
    toda_potential_fn or toda_force_fn in <toda/chain.h>, and gets `context`, an address. The other
    two fields are a hook's promises.
    """

    function: Any
    context: int = 0
    has_energy: bool = False
    ignores_momenta: bool = False


OwnPotential = Union[Potential, Compiled, None]
OwnHook = Union[Hook, Compiled, None]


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


def _compiled_callback(compiled: Compiled, kind: Any) -> Any:
    function = getattr(compiled.function, "ctypes", compiled.function)
    if not isinstance(function, (int, ctypes._CFuncPtr)) or not function:  # type: ignore
        raise TypeError("a compiled function is a ctypes function, a Numba cfunc or an address, "
                        f"not {function!r}")
    taken = getattr(function, "argtypes", None)
    if taken is not None and len(taken) != len(kind._argtypes_):
        raise TypeError(f"the compiled function takes {len(taken)} arguments, and needs "
                        f"{len(kind._argtypes_)}")
    return ctypes.cast(function, kind)


class Code:
    """A chain's functions in Python, and the callbacks through which the library runs them."""

    def __init__(self, potential: str | OwnPotential = None, hook: OwnHook = None) -> None:
        if hook is not None and not isinstance(hook, (Hook, Compiled)):
            raise TypeError("a hook is given as a toda.Hook or a toda.Compiled, not as "
                            f"{type(hook).__name__}")
        self.potential = own = potential if isinstance(potential, (Potential, Compiled)) else None
        self.hook = hook
        self.potential_callback = own and (
            _compiled_callback(own, _abi.toda_potential_fn) if isinstance(own, Compiled)
            else _potential_callback(own))
        self.hook_callback = hook and (
            _compiled_callback(hook, _abi.toda_force_fn) if isinstance(hook, Compiled)
            else _hook_callback(hook))
        self.calls_back = isinstance(own, Potential) or isinstance(hook, Hook)

    def fields(self) -> dict[str, Any]:
        """What a chain, or the options that restore one, need of this."""
        return {"callback": self.potential_callback, "hook": self.hook_callback,
                "context": getattr(self.potential, "context", None),
                "hook_context": getattr(self.hook, "context", None)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Code, (self.potential, self.hook)

    def __deepcopy__(self, memo: object) -> Code:
        return self


@dataclass(frozen=True, eq=False)
class Chain:
    """A potential, ends, masses and added forces. The default is the infinite Toda lattice.

    `potential` is a formula of r, a `Potential`, a `Compiled`, or "toda", "harmonic", "alpha",
    "beta", "alpha-beta", "quartic", "morse", "lennard-jones", "hertz" or "rotor". `particles`
    counts moving particles, never bonds. A parameter of 0 means the default, as in <toda/chain.h>.

    `onsite`, `coupling`, `force`, `friction`, `drive` and `let` take the formulas of the command's
    flags. Several go in a list, or in a mapping by distance, site or name. A name may also stand
    for an array, whose first value is that of the first particle, or of a fixed chain's left wall
    if it has more values than there are particles. `seed` is that of the formulas' draws.

    On a finite chain, each parameter from `stiffness` to `overlap` may be an array with a value for
    each bond, and each from `onsite_k2` to `damping` one with a value for each particle.
    """

    potential: str | Potential | Compiled = "toda"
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
    hook: OwnHook = None
    onsite: Formulas = None
    coupling: Formulas = None
    friction: Formulas = None
    drive: Formulas = None
    let: Formulas = None
    seed: int = 0


def _count(parameter: str, ends: int, particles: int) -> int:
    return int(invoke("parameter_count", _PARAMETERS[parameter], ends, particles))


def _hook_flags(hook: OwnHook) -> int:
    if hook is None:
        return 0
    has_energy = hook.has_energy if isinstance(hook, Compiled) else hook.energies is not None
    return (_abi.toda_hook_flag["has-energy"] * bool(has_energy)
            + _abi.toda_hook_flag["ignores-momenta"] * bool(hook.ignores_momenta))


def _is_array(value: object) -> bool:
    return not isinstance(value, str) and np.ndim(value) > 0  # type: ignore[arg-type]


def _text_of(formulas: Formulas, mark: str) -> str | None:
    if isinstance(formulas, Mapping) and mark:
        formulas = [f"{key}{mark}{value if isinstance(value, str) else repr(real(value))}"
                    for key, value in formulas.items() if mark != "=" or not _is_array(value)]
    return formulas if formulas is None or isinstance(formulas, str) else "; ".join(formulas)


def _columns_of(chain: Chain) -> list[_abi.toda_site_values]:
    columns = []
    for name, given in chain.let.items() if isinstance(chain.let, Mapping) else ():
        if _is_array(given):
            values = vector(given, name)
            first = (chain.first if chain.ends == "window"
                     else int(chain.ends != "fixed" or len(values) <= chain.particles))
            columns.append(struct(_abi.toda_site_values, name=name, values=values, first=first,
                                  count=len(values)))
    return columns


def _potential_of(chain: Chain, code: Code) -> dict[str, Any]:
    name = "callback" if code.potential else chain.potential
    if name == "callback" and not code.potential:
        raise ArgumentError("a potential of your own is given as a toda.Potential")
    # Words that hyphens join are a name, perhaps misspelt, unless one of them is r.
    if isinstance(name, str) and (not re.fullmatch(r"[A-Za-z_ -]*", name)
                                  or re.search(r"\br\b", name) or chain.let):
        if name and name not in _abi.toda_potential:
            return {"potential_formula": name}
    return {"potential": choose(_abi.toda_potential, name, "potential")}  # type: ignore[arg-type]


def chain_to_c(chain: Chain, code: Code) -> _abi.toda_chain:
    potential = _potential_of(chain, code)
    ends, particles = choose(_abi.toda_ends, chain.ends, "kind of end"), chain.particles

    def length(like: str) -> int | None:
        """None where the library refuses any array, and says why."""
        is_finite = chain.ends != "infinite" and operator.index(particles) > 0
        return _count(like, ends, particles) if is_finite else None

    scalars, coefficients = {key: getattr(chain, key) for key in _SCALARS}, []
    for key, number in _PARAMETERS.items():
        value = getattr(chain, key)
        if key == "force" and isinstance(value, str):
            scalars["force_formula"] = value
        elif isinstance(value, (int, float)) or np.ndim(value) == 0:
            scalars[key] = value
        else:
            coefficients.append(struct(_abi.toda_coefficients, parameter=number,
                                       values=vector(value, key, length(key))))
    drives = [struct(_abi.toda_drive, **Drive(*drive)._asdict()) for drive in chain.drives]
    texts = {field: _text_of(getattr(chain, key), mark) for key, (field, mark) in _FORMULAS.items()}
    columns = _columns_of(chain)
    return struct(
        _abi.toda_chain, ends=ends, particles=particles,
        columns=struct_array(_abi.toda_site_values, columns) or None, column_count=len(columns),
        masses=optional_vector(chain.masses, "masses", length("force")),
        springs=optional_vector(chain.springs, "springs", length("stiffness")),
        coefficients=struct_array(_abi.toda_coefficients, coefficients) or None,
        coefficient_count=len(coefficients), drives=struct_array(_abi.toda_drive, drives) or None,
        drive_count=len(drives), hook_flags=_hook_flags(code.hook), **code.fields(), **potential,
        **texts, **scalars)


def _let_from_c(chain: _abi.toda_chain, text: str | None) -> Formulas:
    columns = structs_at(_abi.toda_site_values, chain.columns, chain.column_count)
    if not columns:
        return text
    pairs = (item.partition("=") for item in (text or "").split(";") if item.strip())
    names: dict[str, Any] = {name.strip(): formula.strip() for name, _, formula in pairs}
    for column in columns:
        names[column.name.decode()] = borrow(column.values, column.count).copy()
    return names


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
    for key, (field, _) in _FORMULAS.items():
        fields[key] = getattr(chain, field) and getattr(chain, field).decode()
    fields["let"] = _let_from_c(chain, fields["let"])
    if chain.force_formula and (np.ndim(fields["force"]) or fields["force"]):
        raise UnsupportedError("a Chain cannot hold both a constant force and a force's formula")
    fields["force"] = chain.force_formula.decode() if chain.force_formula else fields["force"]
    formula = chain.potential_formula and chain.potential_formula.decode()
    return Chain(code.potential or formula or name_of(_abi.toda_potential, chain.potential),
                 name_of(_abi.toda_ends, chain.ends), chain.particles,
                 masses=array(chain.masses, "force"), springs=array(chain.springs, "stiffness"),
                 drives=drives, hook=code.hook, **fields)


def callbacks_of(address: int) -> tuple[int | None, ...]:
    """The addresses of a lattice's callbacks, which tell whose `Code` it runs."""
    chain = _abi.toda_chain.from_address(invoke("lattice_chain", address))
    return tuple(ctypes.cast(callback, ctypes.c_void_p).value
                 for callback in (chain.callback, chain.hook))
