"""Reads the constants, structs and calls that the public headers declare."""
import os
import re
from pathlib import Path
from typing import NamedTuple

INCLUDE = Path(__file__).resolve().parents[2] / "include" / "toda"
COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)


class Variable(NamedTuple):
    """A field, a parameter, or a function's name with its result."""

    name: str
    base: str
    pointers: int
    const: bool
    length: str  # of an array; otherwise empty


class Function(NamedTuple):
    result: Variable
    parameters: list[Variable]


def parse_variable(text: str) -> Variable:
    declaration, _, length = text.partition("[")
    words = re.findall(r"\w+", declaration)
    base, name = (word for word in words if word not in ("const", "struct"))
    return Variable(name, base, text.count("*"), words[0] == "const", length.strip("] \n"))


def parse_function(head: str, parameters: str) -> Function:
    return Function(parse_variable(head),
                    [parse_variable(text) for text in parameters.split(",") if text != "void"])


class Headers:
    """Everything in include/toda, with each struct after those that it holds."""

    def __init__(self) -> None:
        self.constants: dict[str, str] = {}
        self.enums: dict[str, dict[str, int]] = {}
        self.structs: dict[str, list[Variable]] = {}
        self.callbacks: dict[str, Function] = {}
        self.functions: dict[str, Function] = {}
        self._seen: set[str] = set()
        for path in sorted(INCLUDE.glob("*.h")):
            self._read(path.name)
        del self.functions["toda_plugin_method"]  # plugins define it, not the library

    def short_names(self, enum: str) -> dict[str, int]:
        """An enum's members as the library spells them: "alpha-beta"."""
        start = os.path.commonprefix(list(self.enums[enum])).rfind("_") + 1
        return {name[start:].lower().replace("_", "-"): value
                for name, value in self.enums[enum].items()}

    def _read(self, name: str) -> None:
        if name in self._seen:
            return
        self._seen.add(name)
        text = (INCLUDE / name).read_text(encoding="utf-8")
        for included in re.findall(r"#include <toda/(.*)>", text):
            self._read(included)
        code = COMMENT.sub("", text)
        for head, parameters in re.findall(r"\nTODA_API ([^(]*)\(([^)]*)\);", code):
            function = parse_function(head, parameters)
            self.functions[function.result.name] = function
        self.constants.update(
            re.findall(r"#define (TODA_\w+) (?:U?INT64_C)?\(?(-?\d[\d.e-]*)", code))
        for enum, body in re.findall(r"typedef enum (\w+) \{(.*?)\}", code, re.DOTALL):
            self.enums[enum] = {key: int(value)
                                for key, value in re.findall(r"(\w+) = (\d+)", body)}
        for result, callback, parameters in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\)", code,
                                                       re.DOTALL):
            self.callbacks[callback] = parse_function(f"{result} {callback}", parameters)
        for struct, body in re.findall(r"typedef struct (\w+) \{(.*?);\s*\}", code, re.DOTALL):
            self.structs[struct] = [self._field(field) for field in body.split(";")]

    def _field(self, text: str) -> Variable:
        pointer = re.fullmatch(r"\s*(\w+) \(\*(\w+)\)\((.*)\)", text, re.DOTALL)
        if not pointer:
            return parse_variable(text)
        result, name, parameters = pointer.groups()
        callback = f"toda_{name}_fn"
        self.callbacks[callback] = parse_function(f"{result} {callback}", parameters)
        return Variable(name, callback, 0, False, "")
