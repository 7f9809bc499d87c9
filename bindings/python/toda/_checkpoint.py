"""Going on from a saved run."""
from __future__ import annotations

import ctypes
from collections.abc import Iterable, Sequence
from typing import Any

from . import _abi
from ._callbacks import Guard
from ._chain import Code, OwnHook, OwnPotential
from ._ensemble import Ensemble
from ._errors import ArgumentError
from ._lattice import Lattice
from ._measuring import Measures
from ._method import Method, as_method, saved_method
from ._native import FilePath, call, create, invoke, span, struct
from ._options import Kernel, kernel_to_c
from ._statistics import Measure
from ._stepper import Stepper


class Checkpoint:
    """A checkpoint that has been read and found whole. The `save` methods write one.

    Code cannot be saved, so a method, potential, hook or measured functions of your own must be
    given again.
    """

    def __init__(self, path: FilePath) -> None:
        self._handle = create(self, "checkpoint", "open", path)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Checkpoint cannot be pickled; send its path, or what it restores")

    @staticmethod
    def from_bytes(data: bytes) -> Checkpoint:
        """Reads what a `to_bytes` method gave."""
        given = bytes(memoryview(data))
        checkpoint = Checkpoint.__new__(Checkpoint)
        checkpoint._handle = create(checkpoint, "checkpoint", "parse", given, len(given))
        return checkpoint

    @staticmethod
    def save_joined(parts: Iterable[bytes], path: FilePath, note: bytes = b"") -> None:
        """Saves what `Ensemble.to_bytes` gave in several processes as one ensemble, in order."""
        joined, data = b"".join(parts), bytes(memoryview(note))
        call("checkpoint_save_joined", joined, len(joined), path, data, len(data))

    @property
    def method_name(self) -> str:
        """The name of the saved method; empty for a lattice alone."""
        return str(invoke("checkpoint_method", self._handle).decode(errors="replace"))

    @property
    def note(self) -> bytes:
        """The note that was saved with it."""
        size = ctypes.c_size_t()
        return ctypes.string_at(invoke("checkpoint_note", self._handle, size), size.value)

    @property
    def members(self) -> int:
        """How many members it holds: 1 for a stepper, and 0 for a lattice alone."""
        return int(invoke("checkpoint_members", self._handle))

    def _lattice(self, code: Code) -> Lattice:
        made = ctypes.c_void_p()
        with Guard():
            call("checkpoint_restore", made, None, self._handle, _options(code))
            return Lattice._adopt(made.value, code)

    def _stepper(self, lattice: Lattice, method: Method, measures: Iterable[Measure],
                 **options: object) -> Stepper:
        """Restores the stepper onto a copy of the saved lattice."""
        made, stepper = ctypes.c_void_p(), Stepper.__new__(Stepper)
        code = lattice._access.code
        known = Measures(code, measures)
        with lattice._open() as address, Guard():
            call("checkpoint_restore", ctypes.c_void_p(), made, self._handle, _options(
                code, lattice=address, method=method._table,
                measure=known.callback if known.functions else None, **options))
            stepper._own(made.value, lattice, method, known)
        return stepper

    def _method(self, method: Method | str | None) -> Method:
        if not self.members:
            raise ArgumentError("this checkpoint holds a lattice alone")
        return as_method(method) if method else saved_method(self.method_name)

    def lattice(self, *, potential: OwnPotential = None, hook: OwnHook = None) -> Lattice:
        """The saved lattice alone."""
        return self._lattice(Code(potential, hook))

    def stepper(self, *, method: Method | str | None = None, potential: OwnPotential = None,
                hook: OwnHook = None, measures: Sequence[Measure] = (),
                kernel: Kernel = "auto", threads: int = 1) -> Stepper:
        """A stepper on a new lattice, which goes on with the bits of an unbroken run."""
        return self._stepper(self.lattice(potential=potential, hook=hook), self._method(method),
                             measures, kernel=kernel_to_c(kernel), threads=threads)

    def ensemble(self, members: range | None = None, *, method: Method | str | None = None,
                 potential: OwnPotential = None, hook: OwnHook = None,
                 measures: Sequence[Measure] = (), kernel: Kernel = "auto",
                 threads: int = 1) -> Ensemble:
        """An ensemble of some of the saved members, or by default of all."""
        first, count = (0, self.members) if members is None else span(members)
        if members is not None and not count:
            raise ArgumentError(f"{members} has no members")
        found, code = self._method(method), Code(potential, hook)
        known = Measures(code, measures)
        calls_back = code.calls_back or found._in_python or measures
        options = _options(code, method=found._table, kernel=kernel_to_c(kernel),
                           measure=known.callback if measures else None,
                           threads=1 if calls_back else threads)
        ensemble, made = Ensemble.__new__(Ensemble), ctypes.c_void_p()
        with Guard():
            call("checkpoint_restore_ensemble", made, self._handle, first, count, options)
            ensemble._adopt(made.value, found, code, known, threads)
        return ensemble


def _options(code: Code, **others: object) -> _abi.toda_restore_options:
    return struct(_abi.toda_restore_options, **code.fields(), **others)


def lattice_from_bytes(data: bytes, code: Code) -> Lattice:
    return Checkpoint.from_bytes(data)._lattice(code)


def stepper_from_bytes(data: bytes, lattice: Lattice, method: Method, measures: Iterable[Measure],
                       threads: int) -> Stepper:
    return Checkpoint.from_bytes(data)._stepper(lattice, method, measures, threads=threads)
