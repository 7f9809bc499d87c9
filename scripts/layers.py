#!/usr/bin/env python3
"""Checks the includes of lib/ against the table in docs/architecture.md, and finds cycles.

A module is a C file with the header of the same name. No two modules of lib/ or tools/ may depend
on each other, directly or through others. No toda_ or todai_ name stands for two types.
"""
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
ROW = re.compile(r"^\| `([\w/]+)` \|[^|]*\|([^|]*)\|$", re.MULTILINE)


def allowed_layers() -> dict[str, set[str]]:
    """Each folder may use itself, those that its row names, and all that those may use."""
    page = (TOP / "docs/architecture.md").read_text()
    allowed: dict[str, set[str]] = {}
    for name, uses in ROW.findall(page.split("## Layers")[1].split("\n## ")[0]):
        folders = {Path(known).name: known for known in allowed}
        allowed[name] = {name}.union(*(allowed[folders[used]] for used in re.findall(r"\w+", uses)))
    return allowed


def includes(root: Path) -> Iterator[tuple[Path, Path]]:
    for path in sorted(root.rglob("*.[ch]")):
        for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            yield path.relative_to(root), Path(name)


def layer_faults() -> Iterator[str]:
    allowed = allowed_layers()

    def layer_of(path: Path) -> str:
        return next((name for name in allowed if path.is_relative_to(name)), "")

    for user, used in includes(TOP / "lib"):
        if len(used.parts) > 1 and layer_of(used) not in allowed.get(layer_of(user), ()):
            yield f"lib/{user} includes {used}, which its layer may not use"
    for user, used in includes(TOP / "tools"):
        if not (TOP / "tools" / used).exists():
            yield f"tools/{user} includes {used}, which is not public"


def cycles(folder: str) -> Iterator[str]:
    graph: dict[str, set[str]] = defaultdict(set)
    for user, used in includes(TOP / folder):
        if user.with_suffix("") != used.with_suffix(""):
            graph[str(user.with_suffix(""))].add(str(used.with_suffix("")))
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][::-1]
            yield f"{folder}/ has the cycle {' -> '.join(cycle)}"
            graph[cycle[0]].remove(cycle[1])


def type_names(text: str) -> set[str]:
    """The tags that a file gives a body, and the names that its typedefs make."""
    text = re.sub(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])+'""", "", text,
                  flags=re.DOTALL)
    names = set(re.findall(r"\b(?:struct|union|enum) (\w+)\s*\{", text))
    text = re.sub(r"typedef (?:struct|union) (\w+) \1;", "", text)  # it only declares
    found = 1
    while found:
        text, found = re.subn(r"\{[^{}]*\}", " @ ", text)
    for declaration in re.findall(r"\btypedef\b([^;]*);", text):
        declaration = re.sub(r"__attribute__.*|\[.*", "", declaration, flags=re.DOTALL)
        name = re.search(r"\(\*(\w+)\)|(\w+)\s*(?:\((?!\*)|$)", declaration)
        if name:
            names.add(name[1] or name[2])
    return names


def twice_defined() -> Iterator[str]:
    """Names without the library's prefix belong to one file or folder, and may recur."""
    places: dict[str, list[Path]] = defaultdict(list)
    for folder in ("include", "lib", "tools"):
        for path in sorted((TOP / folder).rglob("*.[ch]")):
            for name in type_names(path.read_text()):
                places[name].append(path.relative_to(TOP))
    for name, paths in sorted(places.items()):
        if len(paths) > 1 and name.startswith(("toda_", "todai_")):
            yield f"the type {name} is defined in {' and '.join(map(str, paths))}"


if __name__ == "__main__":
    sys.exit("\n".join([*layer_faults(), *cycles("lib"), *cycles("tools"), *twice_defined()])
             or None)
