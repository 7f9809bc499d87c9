#!/usr/bin/env python3
"""Brings the bindings' declarations up to date with include/toda.

With --check it changes nothing, and fails if they are stale.
"""
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import fortran
import julia
import python
from headers import Headers

BINDINGS = Path(__file__).resolve().parents[1]
SECTION = re.compile(r"(generate\.py writes from here\.\n).*?(?=^ *[#!] generate\.py writes up)",
                     re.DOTALL | re.MULTILINE)


def refreshed(text: str, sections: list[Iterable[str]]) -> str:
    contents = iter(sections)
    return SECTION.sub(lambda found: found[1] + "\n".join(next(contents)) + "\n", text)


def main(check: bool) -> None:
    headers = Headers()
    module = fortran.Module(headers)
    files: dict[Path, list[Iterable[str]]] = {
        BINDINGS / "python" / "toda" / "_abi.py": [python.declarations(headers)],
        BINDINGS / "julia" / "src" / "abi.jl": [julia.declarations(headers)],
        BINDINGS / "fortran" / "toda.f90": [module.specification(), module.procedures()]}
    for path, sections in files.items():
        old = path.read_text(encoding="utf-8")
        new = refreshed(old, sections)
        if new != old:
            if check:
                sys.exit(f"{path} does not match the headers; run {__file__}")
            path.write_text(new, encoding="utf-8")


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit(__doc__)
    main(check=len(sys.argv) > 1)
