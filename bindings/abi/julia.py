"""Spells the headers' declarations for Julia's ccall."""
import textwrap
from collections.abc import Iterator

from headers import Function, Headers, Variable

SCALARS = {"int": "Cint", "double": "Cdouble", "size_t": "Csize_t", "int64_t": "Int64",
           "uint64_t": "UInt64", "char": "UInt8", "void": "Cvoid"}
RESERVED = {"baremodule", "begin", "catch", "elseif", "end", "export", "false", "finally",
            "function", "global", "import", "in", "let", "local", "macro", "module", "quote",
            "true", "try", "using"}


def identifier(variable: Variable) -> str:
    return variable.name + "_" * (variable.name in RESERVED)


def julia_type(headers: Headers, variable: Variable, is_field: bool = False) -> str:
    base, depth = variable.base, variable.pointers + bool(variable.length and not is_field)
    if base == "char" and variable.const and depth == 1:
        return "Cstring"
    if base in headers.callbacks:
        name = "Ptr{Cvoid}"
    elif base in headers.structs:
        name = "Cvoid" if depth and is_field else base  # it may be declared later
    else:
        name = "Cint" if base in headers.enums else SCALARS.get(base, "Cvoid")
    name = "Ptr{" * depth + name + "}" * depth
    return f"NTuple{{{variable.length}, {name}}}" if variable.length and is_field else name


def zero(headers: Headers, field: Variable) -> str:
    if field.pointers or field.base in headers.callbacks:
        return "C_NULL"
    value = f"{field.base}()" if field.base in headers.structs else "0"
    if field.length:
        item = julia_type(headers, field._replace(length=""), is_field=True)
        return f"ntuple(Returns({item}({value * (value == '0')})), {field.length})"
    return value


def wrapped(text: str, indent: str) -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent + "    ")


def call(headers: Headers, function: Function) -> Iterator[str]:
    name, parameters = function.result.name, function.parameters
    typed = ", ".join(f"{identifier(each)}::{julia_type(headers, each)}" for each in parameters)
    yield wrapped(f"{name}({', '.join(map(identifier, parameters))}) =", "")
    yield wrapped(f"@ccall\0library.{name}({typed})::{julia_type(headers, function.result)}",
                  "    ").replace("\0", " ")


def declarations(headers: Headers) -> Iterator[str]:
    for name, value in headers.constants.items():
        yield f"const {name} = {value}"
    for enum, members in headers.enums.items():
        yield ""
        yield from (f"const {name} = Cint({number})" for name, number in members.items())
        pairs = ", ".join(f'"{key}"=>{name}'
                          for key, name in zip(headers.short_names(enum), members))
        yield textwrap.fill(f"const {enum} = [{pairs}]", 100, subsequent_indent="    ",
                            break_on_hyphens=False)
    for name, fields in headers.structs.items():
        yield f"\nBase.@kwdef struct {name}"
        for field in fields:
            default = f"sizeof({name})" if field.name == "size" else zero(headers, field)
            yield f"    {identifier(field)}::{julia_type(headers, field, True)} = {default}"
        yield "end"
    yield ""
    for function in headers.functions.values():
        yield from call(headers, function)
