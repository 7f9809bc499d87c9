import os
import shutil
import unittest
from xml.etree import ElementTree

from support import BETA, HOSTILE_METHOD, PLUGIN, CommandTest

SOLVE = "solve --time 3 --method sv2symp --dt 0.1"
RING = f"{SOLVE} --ends periodic --particles 16 --data thermal --temperature 1"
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
            (f"{RING} --observe site-energies --every 1", {"site-energies", "n", "t"}),
            (f"{RING} --observe modes:3 --every 0.1 --per-decade 4 --figure map", {"k", "modes"}),
            (f"{RING} --observe entropy --every 1 --members 2 --mean --log y", {"entropy"}),
            (f"{RING} --observe p --sites 1:2 --event q_1=99", {"p"}),
            (f"{RING} --members 2 --mean", {"thermal, sv2symp, mean of 2 members, t = 3"}),
            (f"{RING} --average temperature,energy", {"temperature", "energy", "n"}),
            (f"{RING} --correlate p,r,current --every 1", {"p:r", "current:current", "t = 3"}),
            (f"{RING} --correlate p --figure map", {"p:p over its peak at each t"}),
            (BENCH, {"Error against the step", "dt", "rk4qp"}),
            (f"{BENCH} --figure time", {"seconds", "sv2symp"}),
            (f"{BENCH} --figure sites --method rk4qp", {"sorted", "by site"}),
            ("spectrum --data quad", {"|R|", "eigenvalues"}),
            ("spectrum --data NoS", {"|R|"}),
        ]:
            with self.subTest(line):
                self.assertLessEqual(labels, self.words_of(line))

    def test_a_long_series_makes_a_small_picture_that_keeps_its_extremes(self):
        words = self.words_of("solve --potential harmonic --ends free --particles 1 --force -1 "
                              "--data kick --momentum 1000 --method sv2symp --dt 0.02 --time 2000 "
                              "--observe q --every 0.02")
        self.assertIn("500000", words)
        self.assertLess((self.folder / "picture.svg").stat().st_size, 100_000)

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


class WithoutGnuplot(CommandTest):
    def test_numbers_are_still_written(self):
        out, err = self.toda(f"{SOLVE} --data quad --plot picture.png", code=1,
                             env={**os.environ, "PATH": str(self.folder)})
        self.assertEqual(out, self.out(f"{SOLVE} --data quad"))
        self.assertIn("apt-get install gnuplot", err)
        self.assertEqual(os.listdir(self.folder), [])
