"""The table that a study gives."""
from __future__ import annotations

import base64
import html
import math
import os
import shlex
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._command import run_command
from ._errors import TodaError
from ._keywords import listed, options
from ._native import FilePath, Handle, borrow, invoke, name_of

_KIND = _abi.toda_column_kind
_ROWS_SHOWN, _COLUMNS_SHOWN = 10, 12
_MOST_DRAWN_UNASKED = 2_000_000  # numbers, which take a few seconds


class Column(NamedTuple):
    name: str
    quantity: str
    axis: str
    place: int
    kind: int


def _column_at(address: int) -> Column:
    column = _abi.toda_column.from_address(address)
    return Column(column.name.decode(), column.quantity.decode(), column.axis.decode(),
                  column.index, column.kind)


def _abridged(count: int, most: int) -> list[int | None]:
    if count <= most:
        return list(range(count))
    return [*range(most // 2), None, *range(count - most // 2, count)]


class Result(dict[str, NDArray[Any]]):
    """A study's table, as a dict of the command's columns. `pandas.DataFrame` takes it.

    A quantity's name gives all its values as one array. In a series, `result["modes"]` has a row
    for each sample and a column for each mode. Among averages, correlations or spectra,
    `result["temperature"]` is that quantity's part of the column "mean". Add "_error" to the name
    for the standard errors, and see `index` for the sites or modes.
    """

    title: str
    """The data and the method."""
    record: dict[str, str]
    """How it was made: the library's version and the options, with the seed and the kernel."""
    time: float | None
    """The time of the final state, if there is just one."""
    event_time: float | None
    """When the event of `until` stopped the one chain, if it did."""
    estimate: float | None
    """A reference's largest estimate of its error."""
    failures: int
    """How many members or cases failed, and are left out."""

    def __init__(self, study: Handle) -> None:
        summary = _abi.toda_summary.from_address(invoke("study_summary", study))
        self._summary = {name: getattr(summary, name) for name, *_ in summary._fields_}
        self._columns = [_column_at(address) for address in listed("study_column", study)]
        self._words = [_column_at(address) for address in listed("study_word", study)]
        self._lines = [os.fsdecode(line) for line in listed("study_record", study)]
        self.record = {line.partition("=")[0]: line.partition("=")[2] for line in self._lines}
        self.title, self.failures = os.fsdecode(summary.title or b""), summary.failures
        self.time, self.event_time, self.estimate = (
            None if math.isnan(number) else number
            for number in (summary.time, summary.event_time, summary.estimate))
        shape = invoke("study_rows", study), len(self._columns)
        rows = borrow(invoke("study_values", study), math.prod(shape)) if shape[0] else np.empty(0)
        self._table = rows.reshape(shape).T.copy()
        names = np.array([word.name for word in self._words], dtype=str)
        for column, values in zip(self._columns, self._table):
            self[column.name] = (values.astype(np.int64) if column.kind == _KIND["integer"] else
                                 names[values.astype(np.intp)] if column.kind == _KIND["word"] else
                                 values)

    def _parts(self, quantity: str, kind: str) -> list[int]:
        return [place for place, column in enumerate(self._columns)
                if column.quantity == quantity and column.kind == _KIND[kind]]

    def _rows_of(self, word: str) -> NDArray[np.bool_] | None:
        for column in self._columns:
            if column.kind == _KIND["word"] and word in (each.name for each in self._words):
                return np.asarray(self[column.name] == word)
        return None

    def __missing__(self, name: str) -> NDArray[Any]:
        quantity = str(name).removesuffix("_error")
        is_error = quantity != name
        parts = self._parts(quantity, "error" if is_error else "value")
        if parts:
            step = parts[1] - parts[0] if len(parts) > 1 else 1
            return self._table[parts[0]:parts[-1] + 1:step].T
        rows = self._rows_of(quantity)
        if rows is not None:
            return self["error" if is_error else "mean"][rows]
        known = dict.fromkeys([*(each.quantity for each in self._columns),
                               *(each.name for each in self._words)])
        raise KeyError(f"there is no {name!r} among {', '.join(known)}")

    def index(self, quantity: str) -> NDArray[Any]:
        """The sites, bonds or modes to which the values in `result[quantity]` belong."""
        rows = self._rows_of(quantity)
        if rows is not None:
            return self[next(name for name in ("index", "n", "k") if name in self)][rows]
        places = [self._columns[part].place for part in self._parts(quantity, "value")
                  if self._columns[part].axis]
        if not places:
            raise KeyError(f"{quantity!r} is no quantity with a value for each site or mode")
        return np.array(places)

    @property
    def table(self) -> str:
        """Its kind, such as "state", "series" or "averages"."""
        return str(name_of(_abi.toda_table, self._summary["table"]))

    @property
    def command(self) -> str:
        """The command that makes it again, unless arrays or Python's functions went into it."""
        flags = [f"--{name}={value}" if value else f"--{name}"
                 for name, value in self.record.items() if name in options()]
        return shlex.join(["toda", "solve", *flags])

    def _description(self) -> Iterator[object]:
        """The fields that `toda render` reads before the rows; see tools/render/render.c."""
        yield self.title
        yield from (self._summary[name] for name in (
            "table", "members", "failures", "start", "time", "event_time", "estimate"))
        for entries in (self._columns, self._words):
            yield len(entries)
            for entry in entries:
                yield from entry
        yield len(self._lines)
        yield from self._lines

    def _render(self, **flags: FilePath | None) -> None:
        head = b"".join(os.fsencode(str(field)) + b"\0" for field in self._description())
        run_command(["render", *(f"--{name}={os.fsdecode(value)}"
                                 for name, value in flags.items() if value is not None)],
                    head + self._table.T.tobytes())

    def save(self, path: FilePath) -> None:
        """Writes the file that the command's `--output` would: CSV, `.npy` or `.h5`."""
        self._render(output=path)

    def plot(self, path: FilePath, *, figure: Literal["curves", "map"] | None = None,
             log: Literal["x", "y", "xy", "none"] | None = None) -> None:
        """Draws the command's picture as a `.png`, `.svg` or `.pdf` file. It needs gnuplot."""
        self._render(plot=path, figure=figure or self.record.get("figure"),
                     log=log or self.record.get("log"))

    def _cells(self) -> list[list[str]]:
        names = list(self)
        shown = [None if at is None else names[at] for at in _abridged(len(names), _COLUMNS_SHOWN)]

        def cell(name: str | None, row: int | None) -> str:
            if name is None or row is None:
                return "..."
            value = self[name][row]
            return f"{value:.6g}" if isinstance(value, float) else str(value)

        return [[name or "..." for name in shown],
                *([cell(name, row) for name in shown]
                  for row in _abridged(self._table.shape[1], _ROWS_SHOWN))]

    def _caption(self) -> str:
        return f"{self.title}: {self._table.shape[1]} rows, {len(self)} columns"

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        return "\n".join([self._caption(),
                          *("  ".join(map(str.rjust, row, widths)) for row in cells)])

    def _repr_png_(self) -> bytes | None:
        if self._table.size > _MOST_DRAWN_UNASKED:
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.png")
            try:
                self.plot(path)
            except TodaError:  # there is no gnuplot, or no picture of such a table
                return None
            return path.read_bytes()

    def _repr_html_(self) -> str:
        return self._html(self._repr_png_())

    def _html(self, picture: bytes | None) -> str:
        rows = ["".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
                for place, row in enumerate(self._cells()) for tag in ["td" if place else "th"]]
        table = f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
        caption = html.escape(self._caption())
        if picture is None:
            return f"<p>{caption}</p>{table}"
        return (f'<img alt="{caption}" src="data:image/png;base64,'
                f'{base64.b64encode(picture).decode()}">'
                f"<details><summary>{caption}</summary>{table}</details>")

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        """A notebook that is given both forms at once does not draw the picture twice."""
        picture = self._repr_png_()
        return {"text/plain": repr(self), "text/html": self._html(picture),
                **({"image/png": base64.b64encode(picture).decode()} if picture else {})}
