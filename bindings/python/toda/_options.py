"""How a stepper runs its method."""
from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from . import _abi
from ._native import choose, invoke, name_of, struct, struct_array

Kernel = Literal["auto", "portable", "avx2", "avx512", "neon"]

ALL_THREADS: int = _abi.TODA_ALL_THREADS
"""As a thread count: every core, or what OMP_NUM_THREADS says."""


class Bath(NamedTuple):
    """A Langevin bath on one particle."""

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
    """For a method that honours them, such as "baoab"."""
    seed: int = 0
    """Of the baths' noise and the tangent vector."""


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
    return struct(_abi.toda_stepper_options, kernel=kernel_to_c(options.kernel),
                  threads=options.threads, compensated=bool(options.compensated),
                  fixed_step=bool(options.fixed_step), tolerance=options.tolerance,
                  baths=struct_array(_abi.toda_bath, baths) if baths else None,
                  bath_count=len(baths), seed=options.seed)
