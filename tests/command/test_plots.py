import os
import shutil
import unittest
from xml.etree import ElementTree

from support import BETA, HOSTILE_METHOD, PLUGIN, CommandTest

SOLVE = "solve --time 3 --method sv2symp --dt 0.1"
BENCH = f"bench {BETA} --data kick --time 5 --dt 0.1,0.05"


@unittest.skipUnless(shutil.which("gnuplot"), "needs gnuplot")
class Pictures(CommandTest):
    def words_of(self, line, *words):
        self.toda(f"{line} --plot picture.svg", *words)
        root = ElementTree.parse(self.folder / "picture.svg").getroot()
        return {"".join(text.itertext()).strip() for text in root.findall(".//{*}text")}

    def test_each_kind(self):
        for line, labels in [
            (f"{SOLVE} --data quad", {"quad, sv2symp, t = 3", "a", "b", "n"}),
            (f"{SOLVE} --data rest", {"a", "b"}),
            (f"{SOLVE} {BETA} --data mode --observe modes:2,energy --every 1", {"mode_2", "t"}),
            (f"{SOLVE} {BETA} --data mode --observe energy --every 1 --members 2", {"energy"}),
            (BENCH, {"Error against the step", "dt", "rk4qp"}),
            (f"{BENCH} --figure time", {"seconds", "sv2symp"}),
            (f"{BENCH} --figure sites --method rk4qp", {"sorted", "by site"}),
            ("spectrum --data quad", {"|R|", "eigenvalues"}),
            ("spectrum --data NoS", {"|R|"}),
        ]:
            with self.subTest(line):
                self.assertLessEqual(labels, self.words_of(line))

    def test_labels_stay_text(self):
        self.assertIn(HOSTILE_METHOD, self.words_of(f"{BENCH} --plugin {PLUGIN}"))
        for name in ["`>hit`'\";system('>hit')#", "x_1^{2}@y \\n&#0;&amp;<b> é∂ %s \\U+221E"]:
            (self.folder / name).write_text("n,a,b\n0,0.6,0\n")
            self.assertIn(f"{name}, sv2symp, t = 3", self.words_of(SOLVE, "--data", name))
        name = os.fsdecode(b"two\nlines\xff")
        (self.folder / name).write_text("n,a,b\n0,0.6,0\n")
        self.assertIn("two?lines?, sv2symp, t = 3", self.words_of(SOLVE, "--data", name))
        self.assertFalse((self.folder / "hit").exists())

    def test_file_names_stay_text(self):
        name = "|`>hit` '\".PNG"
        self.toda(f"{SOLVE} --data quad --plot", name)
        self.assertEqual(os.listdir(self.folder), [name])
        self.assertEqual((self.folder / name).read_bytes()[:4], b"\x89PNG")

    def test_an_unwritable_picture_loses_no_number(self):
        out, err = self.toda(f"{SOLVE} --data quad --plot no/where.svg", code=1)
        self.assertEqual(out, self.out(f"{SOLVE} --data quad"))
        self.assertIn("no/where.svg", err)


class WithoutGnuplot(CommandTest):
    def test_numbers_are_still_written(self):
        out, err = self.toda(f"{SOLVE} --data quad --plot picture.png", code=1,
                             env={**os.environ, "PATH": str(self.folder)})
        self.assertEqual(out, self.out(f"{SOLVE} --data quad"))
        self.assertIn("apt-get install gnuplot", err)
        self.assertEqual(os.listdir(self.folder), [])
