#!/usr/bin/env python3
"""Lists what the last `meson test` skipped, inside its programs too.

    skips.py BUILD            prints a line for each skip
    skips.py BUILD PATTERN    also fails if a line does not match that regular expression
"""
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# How CMocka, pytest -rs, unittest and tests/released/released.py tell of a skip. The last is a
# filter that matches no test.
REPORTS = re.compile(r"^\[  SKIPPED \] (\w+)$|^SKIPPED (.*)|^OK \((skipped=\d+)"
                     r"|, ([1-9]\d* left out.*)|\] (0 test\(s\) run)", re.MULTILINE)


def skips(build: Path) -> Iterator[str]:
    for line in (build / "meson-logs/testlog.json").read_text().splitlines():
        test = json.loads(line)
        output = test.get("stdout", "") + "\n" + test.get("stderr", "")
        cases = sorted({"".join(groups) for groups in REPORTS.findall(output)})
        for case in cases or ["all"] * (test["result"] == "SKIP"):
            yield f"{test['name'].split()[-1]}: {case}"


def main() -> "str | None":
    found = list(skips(Path(sys.argv[1])))
    print(f"Skips, inside the programs too: {len(found)}", *found, sep="\n  ")
    unexpected = [line for line in found if sys.argv[2:] and not re.search(sys.argv[2], line)]
    return "\n  ".join(["These should have run:", *unexpected]) if unexpected else None


if __name__ == "__main__":
    sys.exit(main())
