"""Spells Python's values as the options of a study, which the library's table lists."""
from __future__ import annotations

import difflib
import functools
import itertools
import numbers
import os
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from keyword import iskeyword
from typing import Any, NamedTuple

import numpy as np

from . import _abi
from ._errors import ArgumentError
from ._native import Array, doubles, invoke, name_of, real, refuse_masked, span, vector


class Option(NamedTuple):
    name: str
    value: str
    kind: str
    help: str
    group: str

    @property
    def keyword(self) -> str:
        return self.name.replace("-", "_") + "_" * iskeyword(self.name)


def listed(call: str, *arguments: object) -> Iterator[Any]:
    """The results of a call that takes an index last, and gives NULL past the end."""
    results = (invoke(call, *arguments, index) for index in itertools.count())
    return itertools.takewhile(lambda result: result is not None, results)


@functools.cache
def options() -> dict[str, Option]:
    entries = map(_abi.toda_option.from_address, listed("option_at"))
    found = [Option(entry.name.decode(), entry.value.decode(),
                    name_of(_abi.toda_option_kind, entry.kind), entry.help.decode(),
                    entry.group.decode()) for entry in entries]
    return {option.name: option for option in found}


def option_for(keyword: str) -> Option:
    option = options().get(keyword.removesuffix("_").replace("_", "-"))
    if option is None:
        close = difflib.get_close_matches(keyword, [each.keyword for each in options().values()], 1)
        raise TypeError(f"solve() has no keyword {keyword!r}; " +
                        (f"did you mean {close[0]!r}?" if close else "help(toda.solve) lists them"))
    return option


def manual() -> str:
    lines = []
    for group, members in itertools.groupby(options().values(), lambda option: option.group):
        lines += ["", f"{group}:", *(f"  {each.keyword:16} {each.help}" for each in members)]
    return textwrap.indent("\n".join(lines), "    ")


def is_text(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def is_list(value: object) -> bool:
    return (isinstance(value, Iterable) and not is_text(value) and not isinstance(value, Mapping)
            and getattr(value, "ndim", 1) > 0)


def is_table(value: object) -> bool:
    """Whether it is arrays, and not a name, a path or formulas."""
    if isinstance(value, Mapping):
        return any(map(is_list, value.values()))
    return not is_text(value)


def _word(option: Option, value: Any) -> str:
    if is_text(value):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, (bool, np.bool_)) or not isinstance(value, numbers.Real):
        raise TypeError(f"{option.keyword} takes numbers or text, not {type(value).__name__}")
    # A seed may have more digits than a double.
    return str(int(value)) if isinstance(value, numbers.Integral) else repr(real(value))


def _words(option: Option, value: Any, separator: str) -> str:
    refuse_masked(value)
    return separator.join(_word(option, item) for item in (value if is_list(value) else [value]))


def spell(option: Option, value: Any) -> str | None:
    """The text of the flag, or None to leave it out."""
    if option.kind == "switch":
        if not isinstance(value, (bool, np.bool_)):
            raise TypeError(f"{option.keyword} is True or False, not {type(value).__name__}")
        return "" if value else None
    if isinstance(value, Mapping):
        is_by_place = option.kind == "items" and "=" not in option.value  # a site or a distance
        mark, within = (":", ":") if is_by_place else ("=", ",")
        return ";".join(f"{name}{mark}{_words(option, item, within)}"
                        for name, item in value.items()) or None
    if option.kind == "range" and isinstance(value, range):
        first, count = span(value)
        return f"{first}:{first + count - 1}"
    if option.kind == "numbers" or not is_list(value):
        return _words(option, value, ",")
    items = list(value)
    if any(isinstance(item, numbers.Real) for item in items):  # one item, such as a bath
        return _words(option, items, ":")
    separator = ";" if option.kind == "items" else ","
    return separator.join(_words(option, item, ":") for item in items) or None


def _without_labels(column: Any) -> Any:
    """Text becomes NaN, which the library refuses only in a column that it uses."""
    if is_list(column) and hasattr(column, "__len__") and all(map(is_text, column)):
        return np.full(len(column), np.nan)
    return column


def table_of(option: Option, value: Any, names: str | None) -> tuple[str, Array]:
    """The names and the columns of a dict, a data frame, records, or an array that has `names`."""
    keys = getattr(getattr(value, "dtype", None), "names", None)
    if keys or hasattr(value, "keys"):
        keys = list(keys or value.keys())
        if not keys or any("," in str(key) for key in keys):
            raise ArgumentError(f"{option.keyword} needs columns whose names have no comma")
        columns = [_without_labels(value[key]) for key in keys]
        rows = len(vector(columns[0], f"the column {keys[0]!r}"))
        return (",".join(map(str, keys)),
                np.array([vector(column, f"the column {key!r}", rows)
                          for key, column in zip(keys, columns)]))
    if not names:
        raise ArgumentError(f'name the columns of {option.keyword}, as in {{"q": q, "p": p}} or '
                            'with columns="q,p"')
    array, width = np.atleast_2d(doubles(value)), names.count(",") + 1
    if array.ndim != 2 or width not in array.shape:
        raise ArgumentError(f"{option.keyword} has the shape {array.shape}, but {width} columns "
                            "are named")
    if array.shape == (width, width) and width > 1:
        raise ArgumentError(f"{option.keyword} is square, so give its columns as a dict")
    return names, doubles(array if len(array) == width else array.T)
