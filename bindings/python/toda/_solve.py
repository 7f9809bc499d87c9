"""A whole study in one call."""
from __future__ import annotations

import contextlib
import ctypes
import inspect
import itertools
import os
import shutil
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from . import _abi
from ._callbacks import Guard, Progress, fails
from ._chain import Chain, Code, Compiled, Potential
from ._checkpoint import Checkpoint
from ._command import find_command
from ._errors import ArgumentError, FileError, TodaError, UnsupportedError
from ._keywords import Option, is_list, is_table, manual, option_for, options, spell, table_of
from ._lattice import Lattice
from ._meter import Meter, watched_stream
from ._method import Method
from ._native import borrow, call, create, doubles, invoke, name_of, struct
from ._result import Result
from ._state import Access, State, show
from ._statistics import Measure
from ._warnings import raise_warnings


class _Study:
    """The library's study, with all that it points to."""

    def __init__(self, start: State | None, given: Mapping[Option, Any]) -> None:
        self.handle = create(self, "study", "new")
        self._kept: list[object] = []
        self.code = start._access.code if start else Code()
        self.calls_back = self.code.calls_back
        if start:
            with start._open() as address:
                call("study_set_lattice", self.handle, address)
        names = given.get(options()["columns"])
        self._resumes = options()["resume"] in given
        self._names = None if names is None else spell(options()["columns"], names)
        for option, value in given.items():
            self._set(option, value)

    def _set(self, option: Option, value: Any) -> None:
        if isinstance(value, (Potential, Compiled)):
            raise TypeError("a chain's functions go into a toda.Chain, which solve() takes first")
        if option.name in ("data", "coefficients") and is_table(value):
            names, table = table_of(option, value, self._names)
            call("study_set_table", self.handle, option.name, names, table.shape[1], table)
            return
        if option.name == "method" and isinstance(value, Method):
            if value._handle or value._in_python:
                call("study_add_method", self.handle, value._table)
                self.calls_back |= value._in_python
            self._kept.append(value)
            if self._resumes:  # the checkpoint names it
                return
            value = value.name
        if option.name == "plugin":
            self._load_plugin(os.fsdecode(value))
        if (text := spell(option, value)) is not None:
            call("study_set", self.handle, option.name, text)

    def _load_plugin(self, path: str) -> None:
        try:
            method_at = ctypes.CDLL(os.path.abspath(path)).toda_plugin_method
        except (OSError, AttributeError) as error:
            raise FileError(f"cannot load the plugin: {error}") from None
        method_at.restype, method_at.argtypes = ctypes.c_void_p, [ctypes.c_size_t]
        for address in itertools.takewhile(bool, map(method_at, itertools.count())):
            call("study_add_method", self.handle, address)

    def first_lattice(self) -> Lattice | None:
        if saved := self.text("resume"):
            lattice = Checkpoint(saved).lattice(potential=self.code.potential, hook=self.code.hook)
            return lattice if lattice.sites else None  # a scan's is only a placeholder
        made = ctypes.c_void_p()
        with Guard():
            call("study_lattice", self.handle, 0, made)
        return Lattice._adopt(made.value, self.code)

    def add_quantity(self, name: str, function: Measure, count: int) -> None:
        code = self.code

        def evaluate(address: int, values: int) -> None:
            result = doubles(show(function, address, Access(code, address))).ravel()
            if len(result) != count:
                raise ArgumentError(f"{name} gave {len(result)} values, not {count}; say how many, "
                                    f"as in let={{{name!r}: (function, {len(result)})}}")
            borrow(values, count)[:] = result

        callback = _abi.toda_measure_fn(
            lambda address, _first, _count, values, _: fails(evaluate, address, values))
        call("study_add_quantity", self.handle, name, count, callback, None)
        self._kept.append(callback)
        self.calls_back = True

    def text(self, name: str) -> str | None:
        value = invoke("study_get", self.handle, name)
        return None if value is None else os.fsdecode(value)


def _take_functions(given: dict[Option, Any]) -> dict[str, Any]:
    """Leaves names in the place of the functions among the options, and returns those by name."""
    functions: dict[str, Any] = {}

    def named(item: Any) -> Any:
        if not callable(item):
            return item
        name = getattr(item, "__name__", "")
        if not name.isidentifier() or functions.setdefault(name, item) is not item:
            raise ArgumentError('give this function a name of its own, as in let={"f": function}')
        return name

    for option, value in given.items():
        if option.name == "let" and isinstance(value, Mapping):
            own = {name: item for name, item in value.items()
                   if callable(item) or (isinstance(item, tuple) and item and callable(item[0]))}
            functions.update(own)
            for name, item in value.items():
                if name not in own and is_list(item):
                    raise ArgumentError(f"let takes no array; give {name} a value at each site by "
                                        f'coefficients={{"{name}": values}}')
            given[option] = {name: item for name, item in value.items() if name not in own}
        elif option.name in ("observe", "average", "correlate", "power-spectrum"):
            given[option] = [named(item) for item in (value if is_list(value) else [value])]
    return functions


def _add_functions(study: _Study, functions: dict[str, Any],
                   make_sample: Callable[[], Lattice | None]) -> None:
    """A function is tried on the first member to count its values, if the options describe one."""
    sample = None
    if not all(isinstance(item, tuple) for item in functions.values()):
        with contextlib.suppress(TodaError):
            sample = make_sample()
    for name, item in functions.items():
        function, count = item if isinstance(item, tuple) else (
            item, 1 if sample is None else np.size(item(sample)))
        study.add_quantity(name, function, count)


class _SavingGuard(Guard):
    """Lets the first signal stop the study at a place where it can save.

    Raised inside a method or a force in Python, it would fail the step, and the members with it.
    """

    def __init__(self, study: _Study) -> None:
        super().__init__()
        self._study = study
        self._held: BaseException | None = None

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._held:
            super()._on_signal(number, frame)
            return
        try:
            self._handlers[number](number, frame)
        except BaseException as exception:
            self._held = exception
            invoke("study_stop", self._study.handle)

    def __exit__(self, *details: object) -> None:
        self._exception, self._held = self._exception or self._held, None
        super().__exit__(*details)


def _check_files(paths: Mapping[str, str | None], study_paths: list[str | None]) -> None:
    """Refuses now what would otherwise fail after the run, or destroy one of its files."""
    if any(paths.values()):
        find_command()
    if paths["plot"]:
        if not paths["plot"].lower().endswith((".png", ".svg", ".pdf")):
            raise ArgumentError(
                f"plot needs a name that ends in .png, .svg or .pdf, not {paths['plot']}")
        if not shutil.which("gnuplot"):
            raise UnsupportedError("plot needs gnuplot, which is not on the PATH")
    taken = [Path(path).resolve() for path in study_paths if path]
    for name, path in paths.items():
        if not path:
            continue
        file = Path(path).resolve()
        if file in taken:
            raise ArgumentError(f"{name} would overwrite {path}, which the study also uses")
        if file.is_dir() or not os.access(file if file.exists() else file.parent, os.W_OK):
            raise FileError(f"{path} cannot be written")
        taken.append(file)


def _run(study: _Study, progress: Progress | bool | None, saves: bool) -> Result:
    meter = Meter(watched_stream() if progress is None else
                  (watched_stream() or sys.stderr) if progress is True else None)

    def tell(stage: int, fraction: float) -> None:
        activity = name_of(_abi.toda_stage, stage)
        if activity in ("solving", "drawing", "working"):
            meter.show(activity, fraction)
        if callable(progress) and activity in ("solving", "finishing"):
            progress(fraction)

    guard = _SavingGuard(study) if saves else Guard()
    host = struct(_abi.toda_study_host, handles_files=True, progress=_abi.toda_stage_fn(
        lambda stage, fraction, _: guard.fails(tell, stage, fraction)))
    call("study_set_host", study.handle, host)
    result = None
    try:
        try:
            with guard:
                if call("study_prepare", study.handle):
                    paths = {name: study.text(name) for name in ("output", "plot")}
                    _check_files(paths, [study.text(name) for name in (
                        "checkpoint", "resume", "data", "coefficients", "plugin")])
                    call("study_run", study.handle)
        finally:
            meter.erase()
        result = Result(study.handle)
        if paths["output"]:
            result.save(paths["output"])
        if paths["plot"]:
            result.plot(paths["plot"])
        raise_warnings(invoke("study_warnings", study.handle))
        return result
    except BaseException as exception:
        if result is None and invoke("study_rows", study.handle):
            result = Result(study.handle)
        if isinstance(exception, (TodaError, KeyboardInterrupt, Warning)):
            vars(exception)["result"] = result
            raise_warnings(invoke("study_warnings", study.handle), failed=True)
        raise


def solve(start: State | Chain | None = None, /, *, progress: Progress | bool | None = None,
          **keywords: Any) -> Result:
    """Runs a study as `toda solve` does, with a keyword for each flag, and gives its table.

        result = toda.solve(potential="beta", beta=1, ends="fixed", particles=32, data="mode",
                            method="sb3a", dt=0.1, time=1000, observe="energy,modes:4", every=10)
        result["t"], result["energy"], result["modes"]

    A value is the flag's text, a number, a list or an array; True for a switch; a `range` or the
    pair (LO, HI) of sites; tuples for baths, drives and solitons; or a dict for `let` and `scan`.
    None leaves a flag out. `data` and `coefficients` also take a dict of arrays, `data` one of
    formulas, and `method` a `Method`. A function of the `State` may be observed or averaged, or
    given a name in `let`.

    A `Lattice` or a `Chain`, given first, takes the place of the chain's keywords. A lattice's
    state is the data, unless `data` is given, and stays as it is.

    A long run shows its progress in a terminal or a notebook. `progress` may be True, False, or a
    function of the fraction that is done. After Ctrl-C or an error of the library, the exception's
    `result` holds the rows so far, or None.
    """
    given = {option_for(name): value for name, value in keywords.items() if value is not None}
    if start is None and isinstance(keywords.get("data"), State):
        start = given.pop(options()["data"])
    if not isinstance(start, (State, Chain, type(None))):
        raise TypeError(f"solve() takes a Lattice or a Chain first, not {type(start).__name__}")
    state = Lattice(start) if isinstance(start, Chain) else start
    functions = _take_functions(given)
    study = _Study(state, given)
    try:
        _add_functions(study, functions, lambda: _Study(state, given).first_lattice())
        if study.calls_back:  # Python runs one thread at a time, and only this one has the guard
            call("study_set", study.handle, "threads", "1")
        return _run(study, progress, options()["checkpoint"] in given)
    finally:
        study.handle.release()


def _describe_keywords() -> None:
    """For help() and for a notebook's completion."""
    signature = inspect.signature(solve)
    named = [inspect.Parameter(option.keyword, inspect.Parameter.KEYWORD_ONLY, default=None)
             for option in options().values()]
    vars(solve)["__signature__"] = signature.replace(
        parameters=[*list(signature.parameters.values())[:-1], *named])
    solve.__doc__ = (solve.__doc__ or "").rstrip(" ") + manual()


_describe_keywords()
