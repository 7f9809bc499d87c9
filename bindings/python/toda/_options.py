"""How a stepper runs its method."""
from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from . import _abi
from ._native import borrow, choose, invoke, name_of, struct, struct_array, structs_at, vector

Kernel = Literal["auto", "portable", "avx2", "avx512", "neon"]

ALL_THREADS: int = _abi.TODA_ALL_THREADS
"""As a thread count: every core that the process may use, or what OMP_NUM_THREADS says."""


class Bath(NamedTuple):
    """A heat bath on one particle. The method says what kind it is."""

    site: int
    temperature: float
    friction: float


@dataclass(frozen=True, kw_only=True)
class Options:
    """How a stepper runs its method."""

    kernel: Kernel = "auto"
    """The instruction set."""
    threads: int = 1
    """It never changes a bit."""
    compensated: bool = False
    """Add up the steps with compensated summation."""
    fixed_step: bool = False
    """Run an adaptive method at dt, without error control."""
    tolerance: float | None = None
    """An adaptive method's local error per step, relative to the largest entry of the state."""
    baths: Sequence[tuple[int, float, float]] = ()
    """For "baoab", "obabo", "andersen" and "nose-hoover"."""
    seed: int = 0
    """Of the baths' noise and the tangent vectors. See `member_seed` and `Stepper.reseed`."""
    generator: Literal["splitmix", "philox"] = "splitmix"
    """The source of the noise. "philox" is faster."""
    exchange_rate: float = 0.0
    """The rate at which neighbours collide at random, under a method that honours baths."""
    parameters: ArrayLike = ()
    """Numbers for a method that takes some."""
    energy_tolerance: float | None = None
    """A conserved energy whose relative error passes this gives an `AccuracyWarning`."""


def member_seed(seed: int, member: int = 0) -> int:
    """The seed of one member in the family of streams that `seed` names.

    Families do not overlap, as the seeds 1 + i and 2 + i do. Give an ensemble `member_seed(seed)`.
    """
    return int(invoke("member_seed", seed, member))


def kernel_to_c(kernel: Kernel) -> int:
    return choose(_abi.toda_kernel, kernel, "kernel")


def kernels() -> list[Kernel]:
    """The instruction sets that run here, with the one that "auto" stands for first."""
    best = invoke("kernel_best")
    others = [number for number in _abi.toda_kernel.values()
              if number not in (0, best) and invoke("kernel_available", number)]
    return [name_of(_abi.toda_kernel, number) for number in (best, *others)]


def options_to_c(options: Options) -> _abi.toda_stepper_options:
    baths = [struct(_abi.toda_bath, site=site, temperature=temperature, friction=friction)
             for site, temperature, friction in options.baths]
    parameters = vector(options.parameters, "parameters")
    return struct(_abi.toda_stepper_options, kernel=kernel_to_c(options.kernel),
                  threads=options.threads, compensated=bool(options.compensated),
                  fixed_step=bool(options.fixed_step), tolerance=options.tolerance,
                  baths=struct_array(_abi.toda_bath, baths) if baths else None,
                  bath_count=len(baths), seed=options.seed,
                  generator=choose(_abi.toda_generator, options.generator, "generator"),
                  exchange_rate=options.exchange_rate,
                  parameters=parameters if len(parameters) else None,
                  parameter_count=len(parameters), energy_tolerance=options.energy_tolerance)


def options_from_c(given: _abi.toda_stepper_options) -> Options:
    baths = structs_at(_abi.toda_bath, given.baths, given.bath_count)
    count = given.parameter_count
    return Options(
        kernel=name_of(_abi.toda_kernel, given.kernel), threads=given.threads,
        compensated=bool(given.compensated), fixed_step=bool(given.fixed_step),
        tolerance=given.tolerance or None, seed=given.seed,
        baths=tuple(Bath(bath.site, bath.temperature, bath.friction) for bath in baths),
        generator=name_of(_abi.toda_generator, given.generator), exchange_rate=given.exchange_rate,
        parameters=tuple(borrow(given.parameters, count).tolist()) if count else (),
        energy_tolerance=given.energy_tolerance or None)
