"""Checks the site in the folder that is named: its links, its pictures and its search's entries."""

import html
import json
import re
import sys
import unittest
from pathlib import Path

SITE = Path(sys.argv.pop())
PAGES = {page.name: page.read_text() for page in SITE.glob("*.html")}
MANUAL = {name: text for name, text in PAGES.items() if name.startswith(("docs-", "index"))}


def leads_somewhere(url, page=""):
    name, _, anchor = url.partition("#")
    name = name or page
    return (SITE / name).is_file() and (not anchor or f'"{anchor}"' in PAGES[name])


class Site(unittest.TestCase):
    def test_links_and_pictures(self):
        links = [(url, name) for name, text in MANUAL.items()
                 for url in re.findall(r'<(?:a|img) [^>]*(?:href|src)="([^":]+)"', text)]
        self.assertIn(("study-profile.png", "docs-guide-gallery.html"), links)
        self.assertEqual([link for link in links if not leads_somewhere(*link)], [])

    def test_search_covers_the_manual_and_the_api(self):
        script = (SITE / "search/entries.js").read_text()
        entries = json.loads(script[script.index("["):script.rindex(")")])
        self.assertLessEqual({"Gallery: Breathers", "toda_study_run"}, {e[0] for e in entries})
        self.assertEqual([url for _, url, _ in entries if not leads_somewhere(url)], [])

    def test_doxygen_changes_no_code(self):
        docs = Path(__file__).resolve().parents[2] / "docs"
        for page in docs.rglob("*.md"):
            name = "-".join(page.relative_to(docs.parent).with_suffix(".html").parts)
            shown = re.sub(r"<[^>]*>", "", MANUAL[name.replace("docs-index", "index")])
            shown = "".join(html.unescape(shown).split())
            code = re.findall(r"(?ms)^```\w*\n(.*?)^```|`([^`]+)`", page.read_text())
            with self.subTest(page.name):
                self.assertEqual([block or span for block, span in code if "".join(
                    (block or span.replace("\\|", "|")).split()) not in shown], [])


if __name__ == "__main__":
    unittest.main()
