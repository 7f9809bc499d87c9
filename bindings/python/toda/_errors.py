"""One exception for each way in which a call can fail."""
from __future__ import annotations

from typing import TYPE_CHECKING

from . import _abi

if TYPE_CHECKING:
    from ._reference import Solution


class TodaError(Exception):
    """The base of every error that the library reports."""


class ArgumentError(TodaError, ValueError):
    """An argument is not finite, or out of its domain."""


class OutOfMemoryError(TodaError, MemoryError):
    """An allocation failed."""


class LimitError(ArgumentError):
    """A size, time or count is past a stated limit."""


class UnknownNameError(ArgumentError):
    """Nothing has that name."""


class UnsupportedError(TodaError):
    """This method, chain, processor or build cannot do that."""


class BlowupError(TodaError, ArithmeticError):
    """A step left the finite numbers; the state before it stands."""


class AccuracyError(TodaError, ArithmeticError):
    """The tolerance could not be met."""

    solution: Solution | None = None
    """From a reference: the best values that it reached, with the estimates of their errors."""


class FileError(TodaError, OSError):
    """A file could not be opened, read or written."""


class FormatError(TodaError, ValueError):
    """A file is malformed, or not of the expected kind."""


class TruncatedError(FormatError):
    """A file ends too early."""


class CorruptError(FormatError):
    """A file's checksum is wrong."""


class VersionError(FormatError):
    """A file comes from a newer release."""


class TableWarning(UserWarning):
    """A table was read, but may not mean what its author thinks."""


_BY_STATUS = {_abi.toda_status["error-" + name]: kind for name, kind in {
    "argument": ArgumentError, "memory": OutOfMemoryError, "limit": LimitError,
    "unknown-name": UnknownNameError, "unsupported": UnsupportedError, "blowup": BlowupError,
    "accuracy": AccuracyError, "io": FileError, "format": FormatError,
    "truncated": TruncatedError, "corrupt": CorruptError, "version": VersionError}.items()}


def exception_for(error: _abi.toda_error) -> TodaError:
    return _BY_STATUS.get(error.status, TodaError)(error.message.decode(errors="replace"))
