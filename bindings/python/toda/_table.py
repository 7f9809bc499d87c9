"""Tables from text or .npy files, and long output to .npy files."""
from __future__ import annotations

import ctypes
import io
import itertools
import os
import threading
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._callbacks import Progress, Reporter
from ._chain import Chain, Code, chain_from_c, chain_to_c
from ._errors import ArgumentError, TableWarning
from ._native import (FilePath, Handle, call, create, doubles, invoke, invoke_for_range, name_of,
                      refuse_masked, struct)
from ._state import View
from ._warnings import warn

if TYPE_CHECKING:
    from ._lattice import Lattice

Source = Union[FilePath, IO[str], IO[bytes], NDArray[Any]]
Names = Union[str, Sequence[str]]


def _joined(names: Names | None) -> str | None:
    return names if names is None or isinstance(names, str) else ",".join(names)


def _content(source: IO[str] | IO[bytes] | NDArray[Any]) -> bytes:
    if isinstance(source, np.ndarray):
        refuse_masked(source)
        file = io.BytesIO()
        np.save(file, np.asarray(source), allow_pickle=False)
        return file.getvalue()
    if not hasattr(source, "read"):
        raise TypeError(f"a table needs a path, a file or an array, not {type(source).__name__}")
    content = source.read()
    return content.encode(errors="replace") if isinstance(content, str) else content


class Table:
    """A state, coefficients or both, from text or a .npy array; docs/formats.md has the rules.

    `source` is a path, an array, or an open file such as `sys.stdin`. `columns`, such as "n,q,p",
    names the columns where nothing else does. `from_zero` says that the table numbers its particles
    from 0. With `coefficients`, it need hold no state.
    """

    def __init__(self, source: Source, *, columns: Names | None = None, from_zero: bool = False,
                 coefficients: bool = False, progress: Progress | None = None) -> None:
        reporter = Reporter(progress)
        is_path = isinstance(source, (str, bytes, os.PathLike))
        name = getattr(source, "name", None)
        options = struct(_abi.toda_csv_options, columns=_joined(columns), from_zero=bool(from_zero),
                         coefficients=bool(coefficients), progress=reporter.callback,
                         name=name if isinstance(name, str) and not is_path else None)
        arguments: tuple[Any, ...] = ("open_with", source)
        if not isinstance(source, (str, bytes, os.PathLike)):
            data = _content(source)
            arguments = ("parse_with", data, len(data))
        with reporter.turn():
            self._handle = create(self, "csv", *arguments, options)
        self._lock = threading.Lock()

    @property
    def sites(self) -> range:
        """From the lowest site to the highest. Rows without site numbers count from 1."""
        return invoke_for_range("csv_range", self._handle)

    @property
    def numbered(self) -> bool:
        """Whether a column numbers the sites."""
        return bool(invoke("csv_is_numbered", self._handle))

    @property
    def view(self) -> View | None:
        """The variables that it holds, or None if it has coefficients alone."""
        view: View = name_of(_abi.toda_view, invoke("csv_view", self._handle))
        return view if invoke("csv_has_state", self._handle) else None

    def _warnings(self, chain: object) -> list[str]:
        text, found = ctypes.create_string_buffer(_abi.TODA_MESSAGE_SIZE), []
        for index in itertools.count():
            if not invoke("csv_warning", self._handle, chain, index, text):
                break
            found.append(text.value.decode(errors="replace"))
        return found

    def chain(self, chain: Chain) -> Chain:
        """A copy of a finite chain with the table's masses, springs and other coefficients."""
        code = Code(chain.potential, chain.hook)
        given = chain_to_c(chain, code)
        with self._lock:
            call("csv_chain", self._handle, given)
            made, found = chain_from_c(ctypes.addressof(given), code), self._warnings(given)
        for text in found:
            warn(text, TableWarning)
        return made

    def apply(self, lattice: Lattice) -> None:
        """Replaces the state of a lattice, or on failure nothing. The clock stays."""
        self._apply(lattice)

    def _apply(self, lattice: Lattice) -> None:
        with lattice._guarded() as address, self._lock:
            call("csv_apply", self._handle, address)


class NpyWriter:
    """Appends rows to a .npy file, for output that does not fit in memory. Use it in a `with`.

    `shape` is that of one row. With `names`, each entry is a record of those fields, and a row has
    one more dimension for them. `keep` goes on after that many rows of an existing file. A run that
    is killed leaves a file that `numpy.load` opens.
    """

    def __init__(self, path: FilePath, shape: int | Sequence[int] = (), *,
                 names: Names | None = None, keep: int = 0) -> None:
        sizes = np.atleast_1d(shape).tolist()
        if len(sizes) > 3 or min(sizes, default=1) < 1:
            raise ArgumentError(f"a row has up to 3 dimensions of at least 1, not {tuple(sizes)}")
        fields = _joined(names)
        options = struct(_abi.toda_npy_options, shape=tuple(sizes), names=fields, keep=keep)
        self._shape = (*sizes, fields.count(",") + 1) if fields else tuple(sizes)
        self._handle: Handle = create(self, "npy", "new", path, options)
        self._lock = threading.RLock()

    def _call(self, name: str, *arguments: object) -> None:
        with self._lock:
            if not self._handle.address:
                raise ArgumentError("this file has been closed")
            call(name, self._handle, *arguments)

    @property
    def rows(self) -> int:
        """How many rows the array has so far; 0 once it is closed."""
        with self._lock:
            return int(invoke("npy_rows", self._handle))

    def write(self, rows: ArrayLike) -> None:
        """Appends one row, or an array of rows."""
        values = doubles(rows)
        is_one = values.shape == self._shape
        if not is_one and values.shape[1:] != self._shape:
            raise ArgumentError(f"a row has the shape {self._shape}, not {values.shape}")
        self._call("npy_write", 1 if is_one else len(values), values)

    def flush(self) -> None:
        """Puts all rows on the disk."""
        self._call("npy_flush")

    def close(self) -> None:
        """Flushes and closes the file."""
        with self._lock:
            try:
                if self._handle.address:
                    self.flush()
            finally:
                self._handle.release()

    def __enter__(self) -> NpyWriter:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
