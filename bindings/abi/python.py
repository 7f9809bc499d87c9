"""Spells the headers' declarations for ctypes."""
import textwrap
from collections.abc import Iterator

from headers import Function, Headers, Variable

SCALARS = {"int": "c_int", "double": "c_double", "size_t": "c_size_t", "int64_t": "c_int64",
           "uint64_t": "c_uint64", "char": "c_char"}


def ctype(headers: Headers, variable: Variable, is_field: bool = False) -> str:
    if variable.pointers or (variable.length and not is_field):
        return "c_char_p" if variable.base == "char" else "c_void_p"
    if variable.base == "void":
        return "None"
    name = "c_int" if variable.base in headers.enums else SCALARS.get(variable.base, variable.base)
    return f"{name} * {variable.length}" if variable.length else name


def signature(headers: Headers, function: Function) -> list[str]:
    return [ctype(headers, variable) for variable in (function.result, *function.parameters)]


def listing(start: str, items: list[str], end: str) -> str:
    text = start + ", ".join(item.replace(" ", "\0") for item in items) + end
    return textwrap.fill(text, 100, subsequent_indent=" " * len(start),
                         break_on_hyphens=False).replace("\0", " ")


def declarations(headers: Headers) -> Iterator[str]:
    for name, value in headers.constants.items():
        yield f"{name} = {value}"
    yield ""
    for name in headers.enums:
        members = headers.short_names(name).items()
        yield listing(f"{name} = {{", [f'"{key}": {value}' for key, value in members], "}")
    yield ""
    for name, function in headers.callbacks.items():
        yield listing(f"{name} = CFUNCTYPE(", signature(headers, function), ")")
    for name, fields in headers.structs.items():
        yield f"\n\nclass {name}(Structure):"
        yield listing("    _fields_ = [",
                      [f'("{field.name}", {ctype(headers, field, True)})' for field in fields], "]")
    yield "\n\n# The result, then the parameters.\nFUNCTIONS: dict[str, list[Any]] = {"
    for name, function in headers.functions.items():
        yield listing(f'    "{name}": [', signature(headers, function), "],")
    yield "}"
