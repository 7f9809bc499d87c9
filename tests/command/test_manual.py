"""The manual's command lines, shortened."""
import math
import re
import shutil
import unittest

from support import PLUGIN, SOURCE, CommandTest, column, npy_rows, rows

GALLERY = "guide/gallery.md"
CHAIN = "--ends free --particles 8 --data kick --method sb3a --dt 0.1 --observe energy --every 1"


def lines_of(page):
    text = (SOURCE / "docs" / page).read_text().replace("\\\n", "")
    return [" ".join(line.split()) for line in re.findall(r"(?m)^    toda ([^>\n]*)", text)]


def with_flags(line, **flags):
    for name, value in flags.items():
        line = re.sub(rf" --{name} \S+", "", line) + f" --{name} {value}"
    return line


def shortened(line):
    line = line.replace("...", CHAIN).replace("--method mine", "--method weighted")
    command = line.split()[0]
    if command == "check":
        return with_flags(line, method="heun")
    if command == "reproduce":
        return with_flags(line, data="PureS", method="rk4", time=20, dt=0.01)
    if command == "bench":
        return with_flags(line, time=20)
    line = re.sub(r"--time (-?)\S+", r"--time \g<1>30", line)
    return re.sub(r"--members \S+", "--members 3", re.sub(r"--from \S+", "--from 5", line))


@unittest.skipUnless(shutil.which("gnuplot"), "needs gnuplot")
class Manual(CommandTest):
    def test_every_line_of_the_commands_page_runs(self):
        (self.folder / "mine.csv").write_text("n,a,b\n0,0.6,0.1\n")
        (self.folder / "mine.so").symlink_to(PLUGIN)
        lines = lines_of("command.md")
        self.assertGreater(len(lines), 15)
        for line in lines:
            with self.subTest(line):
                out = self.out(shortened(line))
                if "--output" in line:
                    out = (self.folder / re.search(r"--output (\S+)", line)[1]).read_text()
                self.assertGreater(len(out.splitlines()), 1)

    def study(self, picture, **flags):
        (line,) = [line for line in lines_of(GALLERY) if f"--plot {picture}.png" in line]
        out = self.out(with_flags(line, **flags))
        self.assertEqual((self.folder / f"{picture}.png").read_bytes()[:4], b"\x89PNG")
        return out

    def test_there_are_six_studies(self):
        self.assertEqual(len(lines_of(GALLERY)), 6)

    def test_scaling(self):
        out = self.study("scaling", time=4e4, scan="particles=16,64", **{"from": 4e3})
        short, long = column(out, "mean")
        # Between Fourier's law and ballistic flow.
        self.assertAlmostEqual(math.log(long / short, 4), 0.7, delta=0.15)

    def test_spectrum(self):
        table = rows(self.study("spectrum", time=512, particles=32, members=16, segment=32))
        edge = [(float(row["omega"]), float(row["mean"])) for row in table if float(row["k"]) > 3]
        # The mean square frequency is 4 <V''>, where <r^2> = 0.468 by quadrature.
        self.assertAlmostEqual(sum(omega**2 * power for omega, power in edge)
                               / sum(power for _, power in edge), 4 * (1 + 3 * 0.468), delta=1)

    def test_thermalisation(self):
        table = rows(self.study("thermalisation", time=1000, members=8))
        self.assert_close([float(table[0][f"mode_{k}"]) for k in range(1, 64)],
                          [0.25 / 6] * 6 + [0] * 57, 1e-12)
        self.assertAlmostEqual(float(table[0]["entropy"]), math.log(6), 10)
        packet = [math.exp(float(row["entropy"])) for row in table if float(row["t"]) >= 200]
        self.assert_close(packet, [18] * len(packet), 8)
        # More energy reaches equilibrium sooner. Exponential mode energies cost 1 - Euler's gamma.
        hot = self.study("thermalisation", time=1e4, members=8, energy=5, dt=0.2)
        self.assertAlmostEqual(column(hot, "entropy")[-1], math.log(63) - 0.4228, delta=0.1)

    def test_profile(self):
        table = rows(self.study("profile", time=3e4))
        temperature, currents, heat = (
            [float(row["mean"]) for row in table if row["quantity"] == name]
            for name in ["temperature", "currents", "heat"])
        quarters = [1.5] + [sum(temperature[i:i + 16]) / 16 for i in range(0, 64, 16)] + [0.5]
        self.assertEqual(quarters, sorted(quarters, reverse=True))
        # Energy is conserved, and a bath gives friction times its excess of temperature.
        self.assert_close(currents[1:-1] + [-heat[1]], [heat[0]] * 64, 0.003)
        self.assertAlmostEqual(heat[0], 1.5 - temperature[0], delta=0.04)
        self.assertGreater(heat[0], 0.03)

    def test_correlations(self):
        table = rows(self.study("correlations", time=400, members=32))

        def curve(pair, lag):
            return {int(row["n"]): float(row["mean"]) for row in table
                    if row["pair"] == pair and float(row["t"]) == lag}

        # exp(-r) is exponential, so r has the variance pi^2 / 6, and no site knows of another.
        self.assertAlmostEqual(curve("p:p", 0)[0], 1, delta=0.03)
        self.assertAlmostEqual(curve("r:r", 0)[0], math.pi**2 / 6, delta=0.1)
        self.assertLess(max(abs(value) for n, value in curve("p:p", 0).items() if n), 0.02)
        # The heights fall as 1/t.
        self.assertAlmostEqual(max(curve("p:p", 20).values()) / max(curve("p:p", 40).values()), 2,
                               delta=0.5)

    def test_breathers(self):
        self.study("breathers", time=1000)
        table = npy_rows(self.folder / "breathers.npy")
        site = 0.3**2 / 2 + 0.3**4 / 4 + 0.1 * 0.6**2 / 2
        self.assert_close([sum(row[1:-1]) / 128 for row in table], [site] * 101, 1e-4)
        self.assert_close([row[-1] for row in table[:5]], [128] * 5, 0.5)
        self.assertLess(table[-1][-1], 64)
