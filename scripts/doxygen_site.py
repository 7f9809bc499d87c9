#!/usr/bin/env python3
"""Has Doxygen make one site of the manual and the headers. scripts/docs runs this.

Usage: scripts/doxygen_site.py FOLDER

The pages are written for git hosts, whose anchors, relative links and plain characters Doxygen
reads differently. So it gets translated copies, in which docs/index.md has become the menu.
"""
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from pages import CODE, DOCS, INDEX, LINK, SPAN, TOP, links, resolve, sections

PAGES = sorted(DOCS.rglob("*.md"))
PICTURES = {".png", ".svg"}
LANGUAGES = {"c": "c", "python": "py"}  # those that Doxygen colours without changing them
FUNCTIONS = {name for header in (TOP / "include/toda").glob("*.h")
             for name in re.findall(r"(?m)^TODA_API [^(;]*\b(toda_\w+)\(", header.read_text())}


def label(file: Path, anchor: str = "") -> str:
    if file == INDEX:
        return f"part-{anchor}" if anchor else "index"
    name = re.sub(r"\W", "-", str(file.relative_to(TOP)).removesuffix(".md"))
    return f"{name}_{anchor}" if anchor and anchor != sections(file)[0].anchor else name


def address(file: Path, anchor: str = "") -> str:
    page, section = label(file), label(file, anchor)
    return f"{section}.html" if file == INDEX or section == page else f"{page}.html#{section}"


def translate_prose(page: Path, text: str) -> str:
    def translate(found: re.Match[str]) -> str:
        if found["code"]:
            code = " ".join(found["code"].split())
            if code.removesuffix("()") in FUNCTIONS:
                return f"<tt>{code.removesuffix('()')}()</tt>"
            if "\\|" in code or "%" in code:  # Doxygen would show the backslash, and drop the %
                return "<tt>" + translate_prose(page, code) + "</tt>"
            return f"``{code}``"  # after a single backtick, Doxygen ends the span at a quote
        if not found["target"]:
            return "" if found[0].startswith("<!--") else found["kept"] or "\\" + found[0]
        words = translate_prose(page, " ".join(found["text"].split()))
        if ":" in found["target"]:
            return f"[{words}]({found['target']})"
        file, anchor = resolve(page, found["target"])
        if found["image"]:
            return f'<img src="{file.name}" alt="{found["text"]}">'
        if file.suffix in PICTURES:
            return f'<a href="{file.name}">{words}</a>'
        if file.is_dir():
            return words
        # Unlike @ref, this may hold code. scripts/pages.py has checked the target.
        return f'<a class="el" href="{address(file, anchor)}">{words}</a>'

    special = r"<!--.*?-->|(?P<kept>\\[*_|<]|-{3,})|--|::|[\\@%#<>&$]"
    return re.sub(f"{LINK}|{SPAN}|{special}", translate, text)


def translate_code(block: str) -> str:
    return re.sub(r"^( *```)(\w*)", lambda fence: fence[1] + LANGUAGES.get(fence[2], "unparsed"),
                  block)


def translate(page: Path, text: str) -> str:
    return "".join(translate_code(part) if i % 2 else translate_prose(page, part)
                   for i, part in enumerate(CODE.split(text)))


def heading(level: int, title: str, name: str) -> str:
    commands = {2: "section", 3: "subsection", 4: "subsubsection"}
    return f"# {title} {{#{name}}}\n" if level == 1 else f"@{commands[level]} {name} {title}\n"


def menu(labels: list[str]) -> str:
    """Puts those pages below this one in the menu, and shows nothing."""
    return '\n<div class="menu-only">\n' + "".join(f"@subpage {n}\n" for n in labels) + "</div>\n"


def linked_files() -> list[Path]:
    return sorted({file for page in PAGES for file, _ in links(page, page.read_text())
                   if file.is_file() and file not in PAGES})


def doxygen_pages() -> Iterator[str]:
    """The index, a page for each of its parts, the manual, and the files that it links to."""
    sources = [file for file in linked_files() if file.suffix not in PICTURES]
    sources.sort(key=lambda file: file.parent != TOP / "examples")
    top, *parts = sections(INDEX)
    yield (heading(1, top.title, "mainpage") + translate(INDEX, top.text)
           + "".join(f"<h1>{part.title}</h1>\n{translate(INDEX, part.text)}" for part in parts))
    for part in parts:
        listed = dict.fromkeys(label(file) for file, _ in links(INDEX, part.text) if file in PAGES)
        yield (heading(1, part.title, label(INDEX, part.anchor)) + translate(INDEX, part.text)
               + menu(list(listed)))
    for page in PAGES:
        if page != INDEX:
            yield "".join(heading(section.level, section.title, label(page, section.anchor))
                          + translate(page, section.text) for section in sections(page))
    yield heading(1, "Examples and other files", "sources") + "".join(
        f"\n- @subpage {label(file)}" for file in sources)
    for file in sources:
        language = file.suffix[1:] if file.suffix[1:] in LANGUAGES.values() else "unparsed"
        yield (heading(1, str(file.relative_to(TOP)), label(file))
               + f"\n~~~~{language}\n{file.read_text()}~~~~\n")


def search_entries(folder: Path) -> Iterator[tuple[str, str, str]]:
    """The title, address and text of each section of the manual, and of each name in the API."""
    for page in PAGES:
        top, *rest = sections(page)
        for section in [top] if page == INDEX else [top, *rest]:
            text = re.sub(LINK, r"\g<text>", section.text)
            text = re.sub(r"<!--.*?-->|```\w*|`|(?<!\\)\|[-|]*|\\(?=\|)", "", text)
            if section is top:
                yield top.title, address(page), text
            else:
                yield f"{top.title}: {section.title}", address(page, section.anchor), text
    for entry in ElementTree.parse(folder / "searchdata.xml").getroot():
        fields = {field.get("name"): field.text or "" for field in entry}
        if fields["type"] not in ("page", "source"):
            yield fields["name"], fields["url"], fields["text"]


def main(output: str) -> int:
    folder = Path(output).resolve()
    staged, html = folder / "pages", folder / "html"
    for made in staged, html:
        shutil.rmtree(made, ignore_errors=True)
        made.mkdir(parents=True)
    for number, text in enumerate(doxygen_pages()):
        (staged / f"{number:03}.md").write_text(text)
    settings = f'@INCLUDE = Doxyfile\nOUTPUT_DIRECTORY = "{folder}"\nINPUT += "{staged}"\n'
    if status := subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=TOP).returncode:
        return status
    for file in linked_files():
        if file.suffix in PICTURES:
            shutil.copy(file, html)
    entries = [(title, url, " ".join(text.split())) for title, url, text in search_entries(folder)]
    (html / "search/entries.js").write_text(f"showResults({json.dumps(entries)});\n")
    with (html / "search/search.js").open("a") as script:
        script.write((DOCS / "site/search.js").read_text())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
