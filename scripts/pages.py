#!/usr/bin/env python3
"""Checks the Markdown: links and anchors resolve, quoted code matches its file, and the index lists
every page of the manual.

Usage: scripts/pages.py
"""
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[1]
DOCS = TOP / "docs"
INDEX = DOCS / "index.md"

# A fenced block, or an indented one after an empty line.
CODE = re.compile(r"(^ *```.*?^ *```$|(?<=\n\n)(?: {4}[^\n]*\n)+)", re.M | re.S)
SPAN = r"`(?P<code>[^`]+)`"
LINK = r"(?P<image>!?)\[(?P<text>(?:`[^`]+`|[^][`])+)\]\((?P<target>[^()\s]+)\)"
QUOTATION = re.compile(r"^<!-- (\S+) -->\n```\w*\n(.*?)^```", re.M | re.S)


class Section(NamedTuple):
    level: int
    title: str
    anchor: str  # as git hosts make it
    text: str


def sections(page: Path) -> list[Section]:
    found = [Section(0, "", "", "")]
    for i, part in enumerate(CODE.split(page.read_text())):
        text, *rest = [part] if i % 2 else re.split(r"(?m)^(#+) (.*)$", part)
        found[-1] = found[-1]._replace(text=found[-1].text + text)
        for marks, title, text in zip(rest[::3], rest[1::3], rest[2::3]):
            title = re.sub(LINK, r"\g<text>", title).replace("`", "")
            anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            repeats = sum(section.title == title for section in found)
            found.append(Section(len(marks), title, anchor + f"-{repeats}" * (repeats > 0), text))
    return found[1:]


def resolve(page: Path, target: str) -> tuple[Path, str]:
    """The file and the anchor that a relative link names."""
    name, _, anchor = target.partition("#")
    return (page.parent / name).resolve() if name else page, anchor


def links(page: Path, text: str) -> Iterator[tuple[Path, str]]:
    """The relative links in some text of a page, in order."""
    for prose in CODE.split(text)[::2]:
        for found in re.finditer(f"{LINK}|{SPAN}", prose):
            if found["target"] and ":" not in found["target"]:
                yield resolve(page, found["target"])


def is_quoted_from(code: str, file: Path) -> bool:
    lines, count = file.read_text().splitlines(keepends=True), code.count("\n")
    return any(textwrap.dedent("".join(lines[i:i + count])) == code for i in range(len(lines)))


def faults(page: Path) -> Iterator[str]:
    text = page.read_text()
    for file, anchor in links(page, text):
        if not file.exists() or not file.is_relative_to(TOP):
            yield f"links to {file}, which is not in the project"
        elif anchor and anchor not in (section.anchor for section in sections(file)):
            yield f"links to #{anchor}, which is no heading of {file.name}"
    for name, code in QUOTATION.findall(text):
        if not (TOP / name).is_file() or not is_quoted_from(code, TOP / name):
            yield f"quotes lines that {name} does not have"
    if re.search(r"(?m)^ *```c$", QUOTATION.sub("", text)):
        yield "has C that no test runs; quote a file of examples/ instead"
    listed = {INDEX, *(file for file, _ in links(INDEX, INDEX.read_text()))}
    if page.is_relative_to(DOCS) and page not in listed:
        yield "is not in docs/index.md"


def main() -> str:
    pages = [*TOP.glob("*.md"), *(page for folder in TOP.iterdir() for page in folder.rglob("*.md")
                                  if not folder.name.startswith((".", "build")))]
    return "\n".join(f"{page.relative_to(TOP)} {fault}"
                     for page in sorted(pages) for fault in faults(page))


if __name__ == "__main__":
    sys.exit(main() or None)
