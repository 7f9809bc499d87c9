"""Reduces abidw's description of the library to what a program can see.

    abi_view.py HEADER_FOLDER [BASELINE.abi] < WHOLE.abi > VIEW.abi

Structs that the headers do not define become opaque. With a baseline, each struct that starts with
`size` is cut back to its length there, so that the two must not differ at all.

libabigail's own means do not serve. It tells private headers from public ones by base name alone,
and its rule for members added at the end hides every other change to such a struct.
"""

import re
import sys
from pathlib import Path
from typing import Iterator, Optional
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


def hide_private_structs(corpus: Element, headers: Path) -> None:
    public = {name for header in headers.glob("*.h")
              for name in re.findall(r"struct (\w+) \{", header.read_text())}
    for struct in corpus.iter("class-decl"):
        if struct.get("name") not in public:
            struct[:] = []
            struct.attrib.pop("size-in-bits", None)
            struct.set("is-declaration-only", "yes")


def drop_unreachable_types(corpus: Element) -> None:
    types = {node.attrib["id"]: node for node in corpus.iter() if "id" in node.attrib}
    pending = [node for node in corpus.iter() if "elf-symbol-id" in node.attrib]
    reached = set(pending)
    while pending:
        for part in pending.pop().iter():
            used = types.get(part.get("type-id", ""))
            if used is not None and used not in reached:
                reached.add(used)
                pending.append(used)
    for unit in corpus.findall("abi-instr"):
        unit[:] = [node for node in unit if node in reached]
        if len(unit) == 0:
            corpus.remove(unit)


def growable_structs(corpus: Element) -> Iterator[Element]:
    for struct in corpus.iter("class-decl"):
        first = struct.find("data-member/var-decl")
        if first is not None and first.get("name") == "size":
            yield struct


def bits(struct: Element) -> int:
    return int(struct.attrib["size-in-bits"])


def cut_growth(corpus: Element, baseline: Element) -> None:
    lengths = {struct.get("name"): bits(struct) for struct in growable_structs(baseline)}
    for struct in growable_structs(corpus):
        length = min(bits(struct), lengths.get(struct.get("name"), bits(struct)))
        struct.set("size-in-bits", str(length))
        struct[:] = [member for member in struct
                     if int(member.attrib["layout-offset-in-bits"]) < length]


def main(headers: str, baseline: Optional[str] = None) -> None:
    corpus = ElementTree.parse(sys.stdin).getroot()
    hide_private_structs(corpus, Path(headers))
    if baseline:
        cut_growth(corpus, ElementTree.parse(baseline).getroot())
    drop_unreachable_types(corpus)
    ElementTree.indent(corpus)
    # abidiff recognises its input by this kind of quote.
    print(ElementTree.tostring(corpus, encoding="unicode").replace('"', "'"))


if __name__ == "__main__":
    main(*sys.argv[1:])
