"""One exception for each way in which a call can fail, and one warning for each doubt."""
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


class OptionError(ArgumentError):
    """An option of a study is wrong, missing or without effect."""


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


class TodaWarning(UserWarning):
    """The base of every doubt about a result that the library delivered all the same."""


class TableWarning(TodaWarning):
    """A table was read, but may not mean what its author thinks."""


class ViewWarning(TodaWarning):
    """A state was written in a view that cannot hold it."""


class ThermalWarning(TodaWarning):
    """A thermal state may not have its distribution."""


class ErrorBarWarning(TodaWarning):
    """An error bar may be too small."""


class UnstableWarning(TodaWarning):
    """The step is past the method's limit of stability."""


class EnergyWarning(TodaWarning):
    """An energy that should be conserved has run away."""


class AccuracyWarning(TodaWarning):
    """A result may have fewer digits than were asked for."""


WARNING_BY_KIND = {_abi.toda_warning[name]: kind for name, kind in {
    "other": TodaWarning, "table": TableWarning, "view": ViewWarning, "thermal": ThermalWarning,
    "error-bar": ErrorBarWarning, "unstable": UnstableWarning, "energy": EnergyWarning,
    "accuracy": AccuracyWarning}.items()}

_BY_STATUS = {_abi.toda_status["error-" + name]: kind for name, kind in {
    "argument": ArgumentError, "memory": OutOfMemoryError, "limit": LimitError,
    "unknown-name": UnknownNameError, "unsupported": UnsupportedError, "blowup": BlowupError,
    "accuracy": AccuracyError, "io": FileError, "format": FormatError,
    "truncated": TruncatedError, "corrupt": CorruptError, "version": VersionError,
    "option": OptionError}.items()}


def exception_for(error: _abi.toda_error) -> TodaError:
    return _BY_STATUS.get(error.status, TodaError)(error.message.decode(errors="replace"))
