"""Tests the bindings' constants and struct layouts against what the compilers make of them.

    layout.py c|fortran|julia FILE  writes a program that prints them
    layout.py compare C [OTHER]     compares that C program with ctypes, or with the other one
"""
import ctypes
import runpy
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from generate import BINDINGS
from headers import Headers
from julia import identifier

HEADERS = Headers()
CONSTANTS = [*HEADERS.constants, *(name for enum in HEADERS.enums.values() for name in enum)]


def c_program() -> Iterator[str]:
    yield "#include <stdio.h>"
    yield "#include <toda/toda.h>"
    yield '#define SHOW(name, value) printf("%s %.17g\\n", name, (double)(value))'
    yield "int main(void) {"
    for name in CONSTANTS:
        yield f'SHOW("{name}", {name});'
    for struct, fields in HEADERS.structs.items():
        yield f'SHOW("{struct}", sizeof({struct}));'
        for name, *_ in fields:
            yield f'SHOW("{struct}.{name}.offset", offsetof({struct}, {name}));'
            yield f'SHOW("{struct}.{name}.bytes", sizeof((({struct} *)0)->{name}));'
    yield "return 0; }"


def fortran_program() -> Iterator[str]:
    yield "program layout\nuse, intrinsic :: iso_c_binding\nuse toda\nimplicit none"
    for index, struct in enumerate(HEADERS.structs):
        yield f"type({struct}), target :: s{index}"
    for name in CONSTANTS:
        yield f"print *, '{name} ', {name}"
    for index, (struct, fields) in enumerate(HEADERS.structs.items()):
        item = f"s{index}"
        yield f"print *, '{struct} ', c_sizeof({item})"
        if fields[0].name == "size":
            yield f"if ({item}%size /= c_sizeof({item})) error stop '{struct}: wrong default size'"
        for name, *_ in fields:
            yield (f"print *, '{struct}.{name}.offset ', transfer(c_loc({item}%{name}), &\n"
                   f"0_c_intptr_t) - transfer(c_loc({item}), 0_c_intptr_t)")
            yield f"print *, '{struct}.{name}.bytes ', size(transfer({item}%{name}, ['x']))"
    yield "end program"


def julia_program() -> Iterator[str]:
    yield "#!/usr/bin/env -S julia --startup-file=no --compile=min\nusing Toda: ABI"
    for name in CONSTANTS:
        yield f'println("{name} ", ABI.{name})'
    for struct, fields in HEADERS.structs.items():
        yield f'println("{struct} ", sizeof(ABI.{struct}()))'
        for field in fields:
            place = f"ABI.{struct}, Base.fieldindex(ABI.{struct}, :{identifier(field)})"
            yield f'println("{struct}.{field.name}.offset ", fieldoffset({place}))'
            yield f'println("{struct}.{field.name}.bytes ", sizeof(fieldtype({place})))'


def printed_by(program: str) -> dict[str, float]:
    words = subprocess.run([program], check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    return dict(zip(words[::2], map(float, words[1::2])))


def seen_by_ctypes() -> dict[str, float]:
    abi = runpy.run_path(str(BINDINGS / "python" / "toda" / "_abi.py"))
    seen = {name: abi[name] for name in HEADERS.constants}
    for enum, members in HEADERS.enums.items():
        seen.update(zip(members, abi[enum].values()))
    for struct in HEADERS.structs:
        seen[struct] = ctypes.sizeof(abi[struct])
        for name, _ in abi[struct]._fields_:
            seen[f"{struct}.{name}.offset"] = getattr(abi[struct], name).offset
            seen[f"{struct}.{name}.bytes"] = getattr(abi[struct], name).size
    return seen


def compare(truth: dict[str, float], binding: dict[str, float]) -> None:
    faults = [f"{name} is {truth.get(name)} in C and {binding.get(name)} in the binding"
              for name in {**truth, **binding} if truth.get(name) != binding.get(name)]
    if faults:
        sys.exit("\n".join(faults))
    print(len(truth), "figures agree")


def main(action: str, path: str, other: str = "") -> None:
    if action == "compare":
        compare(printed_by(path), printed_by(other) if other else seen_by_ctypes())
    else:
        program = {"c": c_program, "fortran": fortran_program, "julia": julia_program}[action]
        Path(path).write_text("\n".join(program()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
