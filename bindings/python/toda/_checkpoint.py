"""Going on from a saved run."""
from __future__ import annotations

import ctypes

from . import _abi
from ._callbacks import Guard
from ._chain import Potential
from ._lattice import Lattice
from ._method import Method, as_method
from ._native import FilePath, call, create, invoke, struct
from ._options import Kernel, kernel_to_c
from ._state import Access
from ._stepper import Stepper

_TANGENT = "tangent-"


class Checkpoint:
    """A checkpoint that has been read and found whole. `Stepper.save` writes one."""

    def __init__(self, path: FilePath) -> None:
        self._handle = create(self, "checkpoint", "open", path)

    @staticmethod
    def from_bytes(data: bytes) -> Checkpoint:
        """Reads what `Stepper.to_bytes` gave."""
        given = bytes(memoryview(data))
        checkpoint = Checkpoint.__new__(Checkpoint)
        checkpoint._handle = create(checkpoint, "checkpoint", "parse", given, len(given))
        return checkpoint

    @property
    def method_name(self) -> str:
        """The name of the saved method."""
        return str(invoke("checkpoint_method", self._handle).decode(errors="replace"))

    @property
    def note(self) -> bytes:
        """The note that was saved with it."""
        size = ctypes.c_size_t()
        return ctypes.string_at(invoke("checkpoint_note", self._handle, size), size.value)

    def _restore(self, stepper: ctypes.c_void_p | None, potential: Potential | None,
                 **options: object) -> Lattice:
        access, made = Access(potential), ctypes.c_void_p()
        with Guard():
            call("checkpoint_restore", made, stepper, self._handle,
                 struct(_abi.toda_restore_options, callback=access.callback, **options))
            return Lattice._adopt(made.value, access)

    def lattice(self, *, potential: Potential | None = None) -> Lattice:
        """The saved lattice alone."""
        return self._restore(None, potential)

    def stepper(self, *, method: Method | str | None = None, potential: Potential | None = None,
                kernel: Kernel = "auto", threads: int = 1) -> Stepper:
        """A stepper on a new lattice, which goes on with the bits of an unbroken run.

        A `method` or a `potential` of your own must be given again.
        """
        name = self.method_name
        if method is None and name.startswith(_TANGENT):
            method = Method(name.removeprefix(_TANGENT)).tangent()
        found, made = as_method(method or name), ctypes.c_void_p()
        lattice = self._restore(made, potential, method=found._table, kernel=kernel_to_c(kernel),
                                threads=threads)
        stepper = Stepper.__new__(Stepper)
        stepper._own(made.value, lattice, found)
        return stepper
