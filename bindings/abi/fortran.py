"""Spells the headers' declarations for iso_c_binding."""
import textwrap
from collections.abc import Iterator

import nullable
from headers import Function, Headers, Variable

# Each C type's Fortran type, its zero and its bytes.
SCALARS = {"int": ("integer(c_int)", "0", 4),
           "size_t": ("integer(c_size_t)", "0", 8),
           "int64_t": ("integer(c_int64_t)", "0", 8),
           "uint64_t": ("integer(c_int64_t)", "0", 8),
           "double": ("real(c_double)", "0", 8),
           "char": ("character(kind=c_char)", "c_null_char", 1)}
POINTER = ("type(c_ptr)", "c_null_ptr", 8)
FUNCTION_POINTER = ("type(c_funptr)", "c_null_funptr", 8)

# Pointers that lead to one item, and to an array, where the C type does not tell.
SINGLE_DOUBLES = {"momentum", "entropy", "number", "norm", "absolute", "relative", "exponent",
                  "log_length", "value"}
SINGLE_IN_CALL = {("toda_lattice_energy", "energy"), ("toda_wave_at", "estimate"),
                  ("toda_family_fn", "frequency")}
ARRAYS = {"sites", "solitons", "lattices", "steppers", "arrays"}
OUTPUT_ARRAYS = {"references", "too_short"}


def line(depth: int, text: str) -> str:
    indent = "    " * depth
    return " &\n".join(textwrap.wrap(text, 98, initial_indent=indent,
                                     subsequent_indent=indent + "        "))


class Module:
    """The two generated parts of toda.f90."""

    def __init__(self, headers: Headers) -> None:
        nullable.check(headers)
        self.headers = headers

    def specification(self) -> Iterator[str]:
        yield from self._constants()
        for name in self.headers.structs:
            yield from self._struct(name)
        yield "\n    abstract interface"
        for callback in self.headers.callbacks.values():
            yield from self._interface(callback, 2, is_callback=True)
        yield "    end interface\n\n    interface"
        for function in self.headers.functions.values():
            if not self._needs_wrapper(function):
                yield from self._interface(function, 2)
        yield "    end interface"

    def procedures(self) -> Iterator[str]:
        for function in filter(self._needs_wrapper, self.headers.functions.values()):
            yield from self._wrapper(function)

    def _constants(self) -> Iterator[str]:
        for name, value in self.headers.constants.items():
            if not value.lstrip("-").isdigit():
                yield f"    real(c_double), parameter :: {name} = {value}_c_double"
            elif int(value) >= 2**31:
                yield f"    integer(c_int64_t), parameter :: {name} = {value}_c_int64_t"
            else:
                yield f"    integer(c_int), parameter :: {name} = {value}"
        for members in self.headers.enums.values():
            yield ""
            for name, number in members.items():
                yield f"    integer(c_int), parameter :: {name} = {number}"

    def _type(self, base: str) -> tuple[str, str, int]:
        if base in self.headers.structs:
            return f"type({base})", f"{base}()", self._bytes(base)
        if base in self.headers.callbacks:
            return FUNCTION_POINTER
        return SCALARS.get("int" if base in self.headers.enums else base, POINTER)

    def _value(self, variable: Variable) -> tuple[str, str, int]:
        return POINTER if variable.pointers else self._type(variable.base)

    def _bytes(self, struct: str) -> int:
        total = 0
        for field in self.headers.structs[struct]:
            size = self._value(field)[2]
            length = int(self.headers.constants.get(field.length, field.length or 1))
            total += -total % min(size, 8) + size * length
        return total

    def _struct(self, name: str) -> Iterator[str]:
        yield f"\n    type, bind(c) :: {name}"
        for field in self.headers.structs[name]:
            kind, zero, _ = self._value(field)
            shape = f"({field.length})" if field.length else ""
            default = self._bytes(name) if field.name == "size" else zero
            yield f"        {kind} :: {field.name}{shape} = {default}"
        yield "    end type"

    def _is_struct_pointer(self, variable: Variable, depth: int) -> bool:
        return variable.base in self.headers.structs and variable.pointers == depth

    def _needs_wrapper(self, function: Function) -> bool:
        return (is_string(function.result) or self._is_struct_pointer(function.result, 1)
                or any(is_string(parameter) or self._is_struct_pointer(parameter, 2)
                       for parameter in function.parameters))

    def _dummy(self, function: Function, parameter: Variable, is_callback: bool = False) -> str:
        name, base = parameter.name, parameter.base
        kind = self._type(base)[0]
        depth = parameter.pointers + bool(parameter.length)
        if depth == 0 or (depth == 1 and kind == POINTER[0]):
            return f"{kind}, value :: {name}"
        is_single = name in SINGLE_DOUBLES or (function.result.name, name) in SINGLE_IN_CALL
        is_array = name in ARRAYS | OUTPUT_ARRAYS or (base in ("double", "char") and not is_single)
        shape = ("(count)" if is_callback else "(*)") if is_array else ""
        is_input = parameter.const or name in ARRAYS
        if depth == 2:
            return f"type(c_ptr), intent({'in' if name in ARRAYS else 'out'}) :: {name}{shape}"
        is_optional = nullable.is_optional(function.result.name, name, is_callback)
        return (f"{kind}, intent({'in' if is_input else 'inout'})"
                f"{', optional' if is_optional else ''} :: {name}{shape}")

    def _interface(self, function: Function, depth: int, is_callback: bool = False,
                   alias: str = "") -> Iterator[str]:
        result = function.result
        kind, name = procedure_kind(result), alias or result.name
        binding = f'bind(c, name="{result.name}")' if alias else "bind(c)"
        yield line(depth, f"{kind} {name}({dummy_names(function)}) {binding}")
        yield line(depth + 1, "import")
        for parameter in function.parameters:
            yield line(depth + 1, self._dummy(function, parameter, is_callback))
        if kind == "function":
            yield line(depth + 1, f"{self._value(result)[0]} :: {name}")
        yield line(depth, f"end {kind}")

    def _wrapper(self, function: Function) -> Iterator[str]:
        """A procedure that gives and takes Fortran's strings and pointers."""
        result = function.result
        kind = procedure_kind(result)
        ending = " result(answer)" if kind == "function" else ""
        yield "\n" + line(1, f"{kind} {result.name}({dummy_names(function)}){ending}")
        arguments, made = [], None
        for parameter in function.parameters:
            if is_string(parameter):
                yield line(2, f"character(*), intent(in) :: {parameter.name}")
                arguments.append(f"trim({parameter.name})//c_null_char")
            elif self._is_struct_pointer(parameter, 2):
                yield line(2, f"type({parameter.base}), pointer, intent(out) :: {parameter.name}")
                arguments.append("address")
                made = parameter.name
            else:
                yield line(2, self._dummy(function, parameter))
                arguments.append(parameter.name)
        alias = f"c_{result.name}"
        value = f"{alias}({', '.join(arguments)})"
        if is_string(result):
            answer, value = "character(:), allocatable", f"toda_string({value})"
        elif self._is_struct_pointer(result, 1):
            answer, made = f"type({result.base}), pointer", "answer"
        else:
            answer = self._value(result)[0]
        if kind == "function":
            yield line(2, f"{answer} :: answer")
        if made:
            yield line(2, "type(c_ptr) :: address")
        yield line(2, "interface")
        yield from self._interface(function, 3, alias=alias)
        yield line(2, "end interface")
        target = "address" if made == "answer" else "answer"
        yield line(2, f"{target} = {value}" if kind == "function" else f"call {value}")
        if made:
            yield line(2, f"nullify ({made})")
            succeeded = "c_associated(address)" if made == "answer" else "answer == TODA_OK"
            yield line(2, f"if ({succeeded}) call c_f_pointer(address, {made})")
        yield line(1, f"end {kind}")


def is_string(variable: Variable) -> bool:
    return variable.base == "char" and variable.const


def procedure_kind(result: Variable) -> str:
    return "subroutine" if result.base == "void" and not result.pointers else "function"


def dummy_names(function: Function) -> str:
    return ", ".join(parameter.name for parameter in function.parameters)
