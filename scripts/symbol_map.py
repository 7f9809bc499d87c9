#!/usr/bin/env python3
"""Prints lib/toda.map: each function goes in the node of the release that its @since names."""
import re
from collections import defaultdict
from pathlib import Path

HEADERS = Path(__file__).resolve().parents[1] / "include/toda"
FUNCTION = re.compile(r"@since (\d+)\.(\d+)\s*\*/\s*TODA_API[^(;]*?(\w+)\s*\(")


def main() -> None:
    releases: dict[tuple[int, int], list[str]] = defaultdict(list)
    for header in HEADERS.glob("*.h"):
        for major, minor, name in FUNCTION.findall(header.read_text()):
            releases[int(major), int(minor)].append(name)
    print("/* scripts/symbol_map.py writes this file. Visibility decides what is exported, and a\n"
          " * name takes precedence over the pattern. */\n"
          "TODA_1.0 {\n    global: toda_*;\n    local: *;\n};")
    order = sorted(releases)
    for before, release in zip(order, order[1:]):
        names = "".join(f"        {name};\n" for name in sorted(releases[release]))
        print("\nTODA_{}.{} {{\n    global:\n{}}} TODA_{}.{};".format(*release, names, *before))


if __name__ == "__main__":
    main()
