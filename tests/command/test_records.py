"""Every result says how it was made, and `toda info` prints a command that makes it again."""
import json
import os
import shutil
import struct
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree
import zlib

from support import BETA, HOT, SOURCE, TODA, CommandTest

RUN = f"{HOT} --method sb3a --dt 0.125"
SERIES = f"{RUN} --observe energy,q --every 1"
ODD_NAMES = ["a b'c\"d$(touch hit)`touch hit`\\n%s!*", "é€😀<&>]]>", "--x", "a\x1b[2J\tb\nc\\\n\n",
             "d\n", "\udcff\udce9\u202e\x7f\x85"]

needs_gnuplot = unittest.skipUnless(shutil.which("gnuplot"), "gnuplot is not installed")


class RecordTest(CommandTest):
    def again(self, name):
        """Moves a file away, and checks that its command brings the same bytes back."""
        path = self.folder / name
        script, before = self.out("info", f"./{name}"), path.read_bytes()
        path.unlink()
        self.shell(script)
        self.assertEqual(path.read_bytes(), before)
        return script

    def shell(self, script):
        search = os.path.dirname(os.path.abspath(TODA)) + os.pathsep + os.environ["PATH"]
        return subprocess.run(["sh", "-c", script], cwd=self.folder, check=True, text=True,
                              stdout=subprocess.PIPE, env={**os.environ, "PATH": search}).stdout

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())


class Records(RecordTest):
    def test_a_table_keeps_its_bytes_and_has_its_record_beside_it(self):
        self.out(f"{SERIES} --time 3 --output a.csv")
        self.assertEqual((self.folder / "a.csv").read_text(), self.out(f"{SERIES} --time 3"))
        self.assertEqual(self.names(), ["a.csv", "a.csv.json"])
        record = json.loads((self.folder / "a.csv.json").read_text())
        self.assertIn(record["version"], self.out("--version"))
        self.assertEqual(record["options"]["seed"], "0")
        self.assertIn(record["options"]["kernel"], ["portable", "avx2", "avx512", "neon"])
        self.assertEqual(self.out("info a.csv").splitlines()[-1], record["command"])
        self.assertEqual(self.out("info a.csv.json"), self.out("info a.csv"))

    def test_the_command_makes_the_same_bytes(self):
        formulas = ("solve --ends fixed --particles 6 --potential 'r^2/2 + c*r^4' --let c=0.3 "
                    "--let 'm2=sum(n^2*e)' --data 'q = sin(n); p = 0' --method sb3a --dt 0.125")
        for line, name in [(f"{SERIES} --time -2 --members 3 --mean --seed 7", "a.npy"),
                           (f"{formulas} --time 2 --observe m2 --every 1", "b.csv"),
                           (f"{RUN} --time 1 --scan seed=1,2 --scan total-energy=3,4", "c.csv")]:
            self.out(f"{line} --output {name}")
            self.again(name)

    def test_text_stays_text(self):
        for name in ODD_NAMES:
            with self.subTest(ascii(name)):
                self.out(f"{RUN} --time 1 --view qp", f"--output={name}")
                self.out(f"solve {BETA} --method sb3a --dt 0.5 --time 1 --output b.csv",
                         f"--data={name}")
                record = json.loads((self.folder / "b.csv.json").read_text())
                self.assertEqual(record["options"]["data"], name)
                self.again(name)
                self.assertTrue(self.again("b.csv").replace("\n", "").isprintable())
        self.assertNotIn("hit", self.names())

    def test_no_record_for_streams_and_none_over_other_files(self):
        os.symlink("/dev/null", self.folder / "null")
        self.assertEqual(self.toda(f"{RUN} --time 1 --output null")[1], "")
        with open(self.folder / "shown", "w") as shown:
            self.toda(f"{RUN} --time 1 --output /dev/stdout", stdout=shown)
        self.assertEqual(self.names(), ["null", "shown"])
        (self.folder / "a.csv.json").write_text('{"program": "mine"}')
        self.assertEqual(self.toda(f"{SERIES} --time 2 --output a.csv")[1].count("no record"), 1)
        self.assertEqual((self.folder / "a.csv.json").read_text(), '{"program": "mine"}')
        self.assertIn("another flag", self.toda(
            f"{SERIES} --time 2 --output b.csv --checkpoint b.csv.json")[1])
        self.out("solve --resume b.csv.json")
        self.assertIn("is not written", self.toda(f"{RUN} --time 1 --output {'x' * 254}")[1])

    def test_a_record_follows_its_file(self):
        self.out(f"{SERIES} --time 2 --output a.csv --checkpoint c")
        self.out("solve --resume c --time 4 --output later.csv --checkpoint d")
        self.out("solve --resume d --time 6 --output later.csv")
        self.assertIn("lacks the rows from before the run was resumed at t = 2",
                      self.out("info later.csv"))
        self.out("solve --resume c --time 4 --output a.csv")
        self.assertNotIn("lacks", self.again("a.csv"))
        self.out("solve --resume c --time 4 --dt 0.25 --output a.csv")
        self.assertIn("may give another result", self.out("info a.csv"))
        (self.folder / "a.csv").write_text("n,q,p\n")
        self.assertIn("has changed", self.toda("info a.csv")[1])

    def test_checkpoints(self):
        printed = self.out(f"{RUN} --time 2 --members 2 --checkpoint c")
        self.assertEqual(self.shell(self.out("info c")), printed)
        for release in ["1.0", "1.1"]:
            old = SOURCE / "tests/released" / release / "stored/members.ckpt"
            script = self.out("info", old)
            for words in [f"toda {release}", "--members", "--method", "--time"]:
                self.assertIn(words, script)
            self.assertEqual(self.shell(script), self.out("solve --resume", old))

    def test_refusals(self):
        self.out(f"{RUN} --time 1 --output a.csv --checkpoint c")
        record = (self.folder / "a.csv.json").read_text()
        for text in [record[:size] for size in range(0, len(record) - 2, 41)] + [
                record.replace("solve", bad, 1) for bad in ["\\u0000", "\\ud800", "\\u12", "\\q"]]:
            (self.folder / "a.csv.json").write_text(text)
            self.refuses("info a.csv", "cannot be read as a record", 1)
        (self.folder / "c").write_bytes((self.folder / "c").read_bytes()[:200])
        (self.folder / "empty").touch()
        self.refuses("info c", "truncated", 1)
        self.refuses("info empty", "is empty", 1)
        self.refuses("info a.csv.json", "cannot be read as a record", 1)
        self.refuses("info absent", "No such file", 1)
        self.refuses("info .", "not a regular file", 1)
        self.refuses("info", "needs a FILE")
        self.refuses("info a.csv b.csv", "unexpected argument")

    @needs_gnuplot
    def test_pictures(self):
        name = ODD_NAMES[1]
        self.out(f"{RUN} --time 1 --view qp --output", name)
        line = f"solve {BETA} --method sb3a --dt 0.5 --time 1"
        self.out(f"{line} --plot a.svg --data", name)
        found = ElementTree.parse(self.folder / "a.svg").find("{*}metadata").text
        self.assertEqual(json.loads(found)["options"]["data"], name)
        self.again("a.svg")
        self.out(f"{line} --plot a.png --data", name)
        image, chunks = (self.folder / "a.png").read_bytes()[8:], {}
        while image:
            size = struct.unpack_from(">I", image)[0]
            self.assertEqual(zlib.crc32(image[4:8 + size]).to_bytes(4, "big"),
                             image[8 + size:12 + size])
            chunks[image[4:8]], image = image[8:8 + size], image[12 + size:]
        self.assertEqual(json.loads(chunks[b"tEXt"].split(b"\0")[1])["options"]["data"], name)
        self.again("a.png")
        self.out(f"{line} --plot a.pdf --data", name)
        self.assertRegex((self.folder / "a.pdf").read_bytes(),
                         rb"(?s)^%PDF.*\nstartxref\n\d+\n%%EOF\n$")
        self.assertEqual(self.out("info a.pdf"), self.out("info a.png").replace("png", "pdf"))
        self.out("spectrum --data=double --plot b.svg")
        self.assertIn("toda spectrum --data double", self.again("b.svg"))
