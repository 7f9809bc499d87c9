"""The Toda lattice and other FPUT chains: fast steppers, true solutions, and a benchmark.

    result = toda.solve(data="double", method="rk4", dt=0.01, time=100)

    lattice = toda.Lattice.named("double")
    toda.Stepper(lattice, "rk4").advance(100, dt=0.01)
    a, b = lattice.get("ab", range(-110, -90))
"""
from . import _native
from ._benchmark import Cell, Reference, Score, benchmark, sorted_error, sorted_norm
from ._chain import Chain, Compiled, Drive, Hook, Potential
from ._check import Finding, Report, check
from ._checkpoint import Checkpoint
from ._choice import Choice, choose
from ._ensemble import Ensemble
from ._errors import (AccuracyError, AccuracyWarning, ArgumentError, BlowupError, CorruptError,
                      EnergyWarning, ErrorBarWarning, FileError, FormatError, LimitError,
                      OptionError, OutOfMemoryError, TableWarning, ThermalWarning, TodaError,
                      TodaWarning, TruncatedError, UnknownNameError, UnstableWarning,
                      UnsupportedError, VersionError, ViewWarning)
from ._frame import Frame
from ._lattice import Lattice, Soliton, data_names, exact_solitons
from ._method import Method, integrator, methods
from ._observables import Modes, participation_number, spectral_entropy
from ._options import ALL_THREADS, Bath, Options, kernels, member_seed
from ._reference import BoundState, Extended, Scattering, Solution
from ._result import Result
from ._ring import Ring
from ._solve import solve
from ._state import State
from ._statistics import Means, Measurement, Statistics
from ._stepper import Stepper
from ._table import NpyWriter, Table
from ._watch import Event
from ._waves import Wave

__version__ = _native.version()

__all__ = ["ALL_THREADS", "AccuracyError", "AccuracyWarning", "ArgumentError", "Bath",
           "BlowupError", "BoundState", "Cell", "Chain", "Checkpoint", "Choice", "Compiled",
           "CorruptError", "Drive", "EnergyWarning", "Ensemble", "ErrorBarWarning", "Event",
           "Extended", "FileError", "Finding", "FormatError", "Frame", "Hook", "Lattice",
           "LimitError", "Means", "Measurement", "Method", "Modes", "NpyWriter", "OptionError",
           "Options", "OutOfMemoryError", "Potential", "Reference", "Report", "Result", "Ring",
           "Scattering", "Score", "Soliton", "Solution", "State", "Statistics", "Stepper", "Table",
           "TableWarning", "ThermalWarning", "TodaError", "TodaWarning", "TruncatedError",
           "UnknownNameError", "UnstableWarning", "UnsupportedError", "VersionError", "ViewWarning",
           "Wave", "benchmark", "check", "choose", "data_names", "exact_solitons", "integrator",
           "kernels", "member_seed", "methods", "participation_number", "solve", "sorted_error",
           "sorted_norm", "spectral_entropy"]

# Tracebacks name the package, not its private module.
for _name in __all__:
    if _name.endswith(("Error", "Warning")):
        globals()[_name].__module__ = __name__
