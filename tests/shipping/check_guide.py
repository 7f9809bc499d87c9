"""Runs the commands of the guide and the README in the current folder, with the `toda` on PATH."""

import re
import subprocess
import sys
import unittest
from decimal import Decimal
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PAGES = [TOP / "README.md", *sorted((TOP / "docs/guide").glob("*.md"))]
RUNNERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.M | re.S)
FRACTION = r"-?\d+\.\d+(?:e[-+]\d+)?"
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"


def agrees(shown, printed):
    """Whether the text is what was printed, to its last digits; `...` stands for anything."""
    parts = re.split(f"({FRACTION})", " ".join(shown.split()))
    pattern = f"({NUMBER})(?![.\\d])".join(
        re.escape(words).replace(r"\.\.\.", ".*?") for words in parts[::2])
    found = re.fullmatch(pattern, " ".join(printed.split()))
    return bool(found) and all(map(rounds_to, found.groups(), parts[1::2]))


def rounds_to(printed, shown):
    # A whole unit of the last digit, since another processor may round the other way.
    unit = Decimal(1).scaleb(Decimal(shown).as_tuple().exponent)
    return abs(Decimal(printed) - Decimal(shown)) <= unit


class Guide(unittest.TestCase):
    def test_the_comparison_sees_a_wrong_digit(self):
        self.assertTrue(agrees("t,e\n...\n2,1.25e-03", "t,e\n1,7\n2,0.0012534\n"))
        for printed in "t,e\n1,7\n2,0.00127", "t,e\n1,7\n3,0.00125", "t,q\n1,7\n2,0.00125":
            self.assertFalse(agrees("t,e\n...\n2,1.25e-03", printed))

    def test_every_command_prints_what_its_page_shows(self):
        Path("examples").symlink_to(TOP / "examples")
        blocks = [(page, *block) for page in PAGES for block in BLOCK.findall(page.read_text())]
        self.assertGreater(len(blocks), 10)
        for page, language, code, shown in blocks:
            with self.subTest(page=page.name, code=code):
                run = subprocess.run([*RUNNERS[language], code.replace("scripts/run", "toda")],
                                     capture_output=True, text=True)
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assertNotIn("warning", run.stderr)
                self.assertTrue(not shown or agrees(shown, run.stdout), run.stdout)


if __name__ == "__main__":
    unittest.main()
