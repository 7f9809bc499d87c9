#!/usr/bin/env python3
"""Checks the includes of lib/ against the table in docs/architecture.md, and finds cycles.

A module is a C file with the header of the same name. No two modules of lib/ or tools/ may depend
on each other, directly or through others.
"""
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
ROW = re.compile(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", re.MULTILINE)


def allowed_layers() -> dict[str, set[str]]:
    """Each folder may use itself, those that its row names, and all that those may use."""
    page = (TOP / "docs/architecture.md").read_text()
    allowed: dict[str, set[str]] = {}
    for name, uses in ROW.findall(page.split("## Layers")[1].split("\n## ")[0]):
        allowed[name] = {name}.union(*(allowed[used] for used in re.findall(r"\w+", uses)))
    return allowed


def includes(root: Path) -> Iterator[tuple[Path, Path]]:
    for path in sorted(root.rglob("*.[ch]")):
        for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            yield path.relative_to(root), Path(name)


def layer_faults() -> Iterator[str]:
    allowed = allowed_layers()
    for user, used in includes(TOP / "lib"):
        if len(used.parts) > 1 and used.parts[0] not in allowed.get(user.parts[0], ()):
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


if __name__ == "__main__":
    sys.exit("\n".join([*layer_faults(), *cycles("lib"), *cycles("tools")]) or None)
