"""Raises the library's warnings as Python's."""
from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Sequence
from types import FrameType

from ._errors import WARNING_BY_KIND, TodaWarning
from ._native import unchecked

count = unchecked("warnings_count")
_KIND, _MESSAGE = unchecked("warnings_kind"), unchecked("warnings_message")
_CLEAR = unchecked("warnings_clear")
_PASSED_OVER = (__package__, "contextlib")


def _take(address: int | None) -> list[tuple[int, str]]:
    found = [(_KIND(address, index), _MESSAGE(address, index).decode(errors="replace"))
             for index in range(count(address))]
    _CLEAR(address)
    return found


def warn(text: str, category: type[TodaWarning]) -> None:
    """Warns in the name of the nearest caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and str(frame.f_globals.get("__name__")).split(".")[0] in _PASSED_OVER:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def _raise(found: Sequence[tuple[int, str]], failed: bool) -> None:
    # A filter may make a warning an exception, which must not hide that of a failed call.
    with contextlib.suppress(*[TodaWarning] * failed):
        for kind, text in found:
            warn(text, WARNING_BY_KIND.get(kind, TodaWarning))


def raise_warnings(address: int | None, failed: bool = False) -> None:
    """Raises what a `toda_warnings` holds, and empties it. No other thread may be using it."""
    if count(address):
        _raise(_take(address), failed)


def raise_for_members(addresses: Sequence[int | None], failed: bool = False) -> None:
    """Likewise for a list of each member. The first member with a kind speaks for all."""
    kinds: dict[int, dict[int, list[str]]] = {}
    for member, address in enumerate(addresses):
        if count(address):
            for kind, text in _take(address):
                kinds.setdefault(kind, {}).setdefault(member, []).append(text)
    found = []
    for kind, members in kinds.items():
        first = min(members)
        others = f" and {len(members) - 1} more" if len(members) > 1 else ""
        found += [(kind, f"member {first}{others}: {text}") for text in members[first]]
    _raise(found, failed)
