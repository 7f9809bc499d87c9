#!/usr/bin/env python3
"""Writes the flags of toda.1 and docs/options.md from the command's own help, and docs/tables.md
from `toda list`.

Usage: tools/manual.py PATH_OF_TODA [--check]
"""
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[1]
INTRODUCTION = """# Flags

These are the flags of [the command](command.md), as `toda COMMAND --help` lists them. Those of
`toda solve` are also the options of [a study](study.md) in every language. `tools/manual.py` writes
this page.
"""
TABLES = """# Tables of methods and quantities

These are the names that `toda list` prints, and that every language takes. `tools/manual.py` writes
this page.

## Methods

[Methods](methods.md) says which to pick.
The traits are {traits}.

{methods}

## Quantities

`--observe` takes all of these, and [observables](observables.md) defines them.

{quantities}

## Data

`--data` takes these names, and [initial data](initial-data.md) defines them.

{data}
"""


class Flag(NamedTuple):
    name: str
    value: str
    meaning: str


class Command(NamedTuple):
    name: str
    description: str
    groups: dict[str, list[Flag]]
    shared: list[str]  # the headings of groups that an earlier command has too


def output_of(*words: str) -> str:
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def read_flag(line: str) -> Flag:
    parts = re.fullmatch(r"  --(\S+) (\S*) +(.*)", line)
    assert parts, line
    return Flag(*parts.groups())


def read_commands(toda: str) -> Iterator[Command]:
    seen: list[list[Flag]] = []
    for name in re.findall(r"(?m)^  (\w+) ", output_of(toda, "--help").split("Commands:")[1]):
        _, description, *parts = output_of(toda, name, "--help").split("\n\n")
        command = Command(name, description, {}, [])
        for heading, *lines in (part.splitlines() for part in parts):
            flags = [read_flag(line) for line in lines]
            if flags in seen:
                command.shared.append(heading.split(" (")[0].rstrip(":"))
            else:
                command.groups[heading.rstrip(":")] = flags
                seen.append(flags)
        yield command


def also_takes(command: Command) -> str:
    return f"It also takes these groups of flags: {', '.join(command.shared)}."


def roff(text: str) -> str:
    text = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")
    return re.sub(r"(?m)^\.", r"\\&.", text.replace("^", "\\(ha"))


def man_lines(command: Command) -> Iterator[str]:
    yield f'.SH "TODA {command.name.upper()}"\n{roff(command.description)}'
    if command.shared:
        yield roff(also_takes(command))
    for heading, flags in command.groups.items():
        if len(command.groups) > 1:
            yield f'.SS "{roff(heading)}"'
        for flag in flags:
            name = roff("--" + flag.name)
            yield f'.TP\n.BI "{name} " {roff(flag.value)}' if flag.value else f".TP\n.B {name}"
            yield roff(flag.meaning)


def prose(text: str) -> str:
    """Plain text as Markdown, with its flags as code."""
    return re.sub(r"--\w[\w-]*", r"`\g<0>`", re.sub(r"[*<]", r"\\\g<0>", text))


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    head, *body = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
                   for row in [headings, *rows])
    assert body, headings
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def markdown_lines(command: Command) -> Iterator[str]:
    yield f"\n## toda {command.name}"
    if not command.groups:
        yield "\n" + prose(command.description.strip())
    if command.shared:
        yield "\n" + also_takes(command)
    for heading, flags in command.groups.items():
        if len(command.groups) > 1:
            yield f"\n### {heading}"
        yield "\n" + table(["Flag", "Meaning"], (
            [f"`--{flag.name} {flag.value}".rstrip() + "`", prose(flag.meaning)] for flag in flags))


def tables_page(toda: str) -> str:
    lists = {part.split()[0].rstrip(",:"): part for part in output_of(toda, "list").split("\n\n")}

    def entries(title: str, columns: int) -> list[list[str]]:
        return [line.split(maxsplit=columns - 1) for line in lists[title].splitlines()
                if line.startswith("  ")]

    legend = re.findall(r"(\w): ([^,)]+)", lists["Methods"].split("\n  ")[0])
    return TABLES.format(
        traits=", ".join(f"`{letter}` ({prose(' '.join(words.split()))})"
                         for letter, words in legend),
        methods=table(["Name", "Order", "Variables", "Traits", "What it is"], (
            [f"`{name}`", order, variables, f"`{letters}`", prose(summary)]
            for name, order, variables, letters, summary in entries("Methods", 5))),
        quantities=table(["Name", "`--average`", "What it is"], (
            [f"`{name}`", "no" if mark == "-" else "yes", prose(summary)]
            for name, mark, summary in entries("Observables", 3))),
        data=table(["Name", "What it is"], (
            [f"`{name}`", prose(summary)] for name, summary in entries("Data", 2))))


def main(toda: str, *switches: str) -> str:
    commands = list(read_commands(toda))
    man, page = TOP / "tools/toda.1", TOP / "docs/options.md"
    old = man.read_text()
    texts = {man: "\n".join([old[:old.index('\n.SH "TODA ')],
                             *(line for command in commands for line in man_lines(command)),
                             old[old.index('.SH "EXIT STATUS"'):]]),
             page: INTRODUCTION + "".join(line + "\n" for command in commands
                                          for line in markdown_lines(command)),
             TOP / "docs/tables.md": tables_page(toda)}
    for path, text in texts.items():
        if "--check" not in switches:
            path.write_text(text)
        elif path.read_text() != text:
            return f"{path.name} is out of date; run tools/manual.py {toda}"
    return ""


if __name__ == "__main__":
    sys.exit((main(*sys.argv[1:]) or None) if len(sys.argv) > 1 else __doc__)
