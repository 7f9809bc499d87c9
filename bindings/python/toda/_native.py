"""Loads the library, and carries values and objects across to it."""
from __future__ import annotations

import ctypes
import functools
import numbers
import operator
import os
import sys
import weakref
from collections.abc import Callable, Hashable, Mapping
from importlib import resources
from typing import Any, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._errors import ArgumentError, LimitError, UnknownNameError, exception_for

Array = NDArray[np.float64]
FilePath = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Struct = TypeVar("Struct", bound=ctypes.Structure)


def bundled(name: str) -> str | None:
    """A compiled file of the package. An editable install keeps it apart from this one."""
    file = resources.files(__package__) / name
    return str(file) if file.is_file() else None


def _load() -> ctypes.CDLL:
    name = "libtoda.1.dylib" if sys.platform == "darwin" else "libtoda.so.1"
    path = os.environ.get("TODA_LIBRARY") or bundled(name) or name
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"cannot load libtoda: {error}; install the package with pip, or set "
                          "TODA_LIBRARY to the library's path") from None


_LIBRARY = _load()


def _whole(lowest: int, highest: int) -> Callable[[Any], int]:
    def convert(value: Any) -> int:
        number = operator.index(value)
        if not lowest <= number <= highest:
            raise ArgumentError(f"{number} is outside the range from {lowest} to {highest}")
        return number
    return convert


def real(value: Any) -> float:
    if isinstance(value, np.ndarray) and not value.ndim:
        refuse_masked(value)
        value = value[()]
    if not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"a real number is needed, not {type(value).__name__}")
    return float(value)


def _text(value: Any) -> Any:
    if isinstance(value, ctypes.Array):  # room for a result
        return value
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ArgumentError(f"{value!r} holds a null character")
    return encoded


def address_of(array: NDArray[Any]) -> int:
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))  # far quicker than below
    except (TypeError, ValueError):  # it is read-only, or empty
        return array.ctypes.data


def _pointer(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return address_of(value)
    if isinstance(value, (ctypes.Structure, ctypes.Array, ctypes._SimpleCData)):
        return ctypes.addressof(value)
    return value.address if isinstance(value, Handle) else value


# ctypes itself would wrap a large integer round, and cut a string at a null.
_CONVERTERS: dict[Any, Callable[[Any], Any]] = {
    ctypes.c_int: _whole(-2**31, 2**31 - 1),
    ctypes.c_int64: _whole(-2**63, 2**63 - 1),
    ctypes.c_uint64: _whole(0, 2**64 - 1),
    ctypes.c_size_t: _whole(0, ctypes.c_size_t(-1).value),
    ctypes.c_double: real,
    ctypes.c_char_p: _text,
    ctypes.c_void_p: _pointer}


@functools.cache
def _bound(name: str) -> tuple[Any, list[Callable[[Any], Any]]]:
    function = _LIBRARY[f"toda_{name}"]
    function.restype, *parameters = _abi.FUNCTIONS[f"toda_{name}"]
    function.argtypes = parameters
    return function, [_CONVERTERS.get(parameter, _pointer) for parameter in parameters]


def unchecked(name: str) -> Any:
    """toda_NAME itself, for calls that must be quick, with arguments that are known to fit."""
    return _bound(name)[0]


def invoke(name: str, *arguments: Any) -> Any:
    """Calls toda_NAME. Arrays and ctypes objects go by address."""
    function, converters = _bound(name)
    return function(*[convert(value) for convert, value in zip(converters, arguments)])


def call(name: str, *arguments: Any) -> bool:
    """Makes a call that can fail. It returns False if a callback stopped it."""
    error = _abi.toda_error()
    status: int = invoke(name, *arguments, error)
    if status > _abi.toda_status["stopped"]:
        raise exception_for(error)
    return status == _abi.toda_status["ok"]


def call_for_number(name: str, *arguments: Any) -> float:
    number = ctypes.c_double()
    call(name, *arguments, number)
    return number.value


def encode(name: str, handle: object, *after: Any) -> bytes:
    """Calls a function that first tells how many bytes it needs."""
    size = ctypes.c_size_t()
    call(name, handle, None, size, *after)
    buffer = ctypes.create_string_buffer(size.value)
    call(name, handle, buffer, size, *after)
    return buffer.raw[:size.value]


def remake(maker: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Unpickles an object that is made again from what it was made of."""
    return maker(*arguments, **keywords)


def _rebuild(kind: type, maker: Callable[..., Any], *arguments: Any) -> Any:
    made = maker(*arguments)
    made.__class__ = kind
    return made


def reduced(thing: object, ours: str, maker: Callable[..., Any],
            *arguments: Any) -> tuple[Any, ...]:
    """A result for __reduce__ that keeps a subclass, and the attributes that `ours` omits."""
    theirs = {name: value for name, value in vars(thing).items() if name not in ours.split()}
    return _rebuild, (type(thing), maker, *arguments), theirs or None


def invoke_for_range(name: str, *arguments: Any) -> range:
    first, count = ctypes.c_int64(), ctypes.c_size_t()
    invoke(name, *arguments, first, count)
    return range(first.value, first.value + count.value)


@functools.cache
def _field_kinds(kind: Any) -> dict[str, Any]:
    return {field[0]: field[1] for field in kind._fields_}


def struct(kind: type[Struct], **fields: Any) -> Struct:
    """A struct with its size set. Fields that are None keep their default."""
    made = kind()
    kinds = _field_kinds(kind)
    if "size" in kinds:
        made.size = ctypes.sizeof(kind)
    for name, value in fields.items():
        if value is not None:
            convert = _CONVERTERS.get(kinds[name])
            setattr(made, name, convert(value) if convert else value)
    made.pointees = fields
    return made


def struct_array(kind: type[Struct], items: list[Struct]) -> ctypes.Array[Struct]:
    array: Any = (kind * len(items))(*items)
    array.pointees = items
    return array  # type: ignore[no-any-return]


def structs_at(kind: type[Struct], address: int | None, count: int) -> list[Struct]:
    return list((kind * count).from_address(address)) if address else []


class Handle:
    """Owns one of the library's objects, and keeps those that it points to alive."""

    address: int | None = None

    def __init__(self, owner: object, kind: str, address: int | None, *needs: object,
                 lender: Handle | None = None) -> None:
        """With a `lender`, the object is part of that one, which frees it."""
        self._free = None if lender else _bound(f"{kind}_free")[0]
        self._needs = needs, lender
        self.address = address
        # The collector finalises a cycle in any order. This keeps the handle out of its owner's.
        weakref.finalize(owner, id, self)

    def release(self) -> None:
        address, self.address = self.address, None
        if address and self._free:
            self._free(address)

    def __del__(self) -> None:
        self.release()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("this object of libtoda cannot be pickled or copied")


def create(owner: object, kind: str, verb: str, *arguments: Any, needs: object = None) -> Handle:
    """Calls the constructor toda_KIND_VERB."""
    address = ctypes.c_void_p()
    call(f"{kind}_{verb}", address, *arguments)
    return Handle(owner, kind, address.value, needs)


def choose(options: Mapping[str, int], name: str, what: str) -> int:
    if not isinstance(name, Hashable):
        raise TypeError(f"the {what} must be one of the names {', '.join(options)}, "
                        f"not of type {type(name).__name__}")
    if name not in options:
        raise UnknownNameError(f"there is no {what} {name!r}; choose from {', '.join(options)}")
    return options[name]


def name_of(options: Mapping[str, int], number: int) -> Any:
    return next(name for name, value in options.items() if value == number)


def refuse_masked(values: object) -> None:
    """NumPy would hand over whatever lies under a mask, also from the rows of a list."""
    if isinstance(values, (list, tuple)):
        if any(issubclass(kind, (list, tuple, np.ndarray)) for kind in set(map(type, values))):
            for row in values:
                refuse_masked(row)
    elif isinstance(values, np.ndarray) and hasattr(values, "mask"):
        if b"\1" in values.mask.tobytes():  # a record's mask has fields
            raise ArgumentError("an array has masked entries; give them values with filled()")


def doubles(values: ArrayLike) -> Array:
    """The values as the library reads them: contiguous, aligned, and never cut from complex."""
    if type(values) is not np.ndarray:
        refuse_masked(values)
    array = np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    return array if array.flags.carray else np.require(array, requirements=("C", "A"))


def vector(values: ArrayLike, what: str, length: int | None = None) -> Array:
    array = doubles(values)
    if array.ndim != 1 or length not in (None, len(array)):
        needed = "one dimension" if length is None else f"the shape ({length},)"
        raise ArgumentError(f"{what} has the shape {array.shape}; it needs {needed}")
    return array


def optional_vector(values: ArrayLike | None, what: str, length: int | None) -> Array | None:
    return None if values is None else vector(values, what, length)


def writable(array: Array, what: str, length: int) -> Array:
    """Checks an array that the library is to change in place."""
    if not isinstance(array, np.ndarray) or array.dtype != np.float64 or not array.flags.carray:
        raise TypeError(f"{what} is changed in place, so it must be a writable, contiguous array "
                        "of float64")
    return vector(array, what, length)


def empty(count: int) -> Array:
    """Room for a result."""
    if not 0 <= operator.index(count) <= 2 * _abi.TODA_MAX_SITES:
        raise LimitError(f"a count of {count} is outside 0 to {2 * _abi.TODA_MAX_SITES}")
    return np.empty(count)


def borrow(address: int, count: int) -> Array:
    """The library's own memory. It must never reach a user."""
    return np.frombuffer(memoryview((ctypes.c_double * count).from_address(address)))


def span(sites: range) -> tuple[int, int]:
    """The first site and the count."""
    if not isinstance(sites, range):
        raise TypeError(f"sites are given as a range, not as {type(sites).__name__}")
    if sites.step != 1:
        raise ArgumentError(f"{sites} must have a step of 1")
    return sites.start, max(sites.stop - sites.start, 0)


def version() -> str:
    return str(invoke("version").decode())
