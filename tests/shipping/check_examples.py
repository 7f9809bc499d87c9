"""Runs the examples that were built in the current folder."""

import math
import re
import subprocess
import unittest


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def figures(*command):
    return [[float(word) for word in re.findall(r"\d+\.\d+(?:e[-+]\d+)?", line)]
            for line in run(*command).splitlines()]


class Examples(unittest.TestCase):
    def test_a_reversed_chain_comes_back(self):
        there, back = figures("./link_fput")
        self.assertGreater(there[0], 0.1)
        self.assertLess(there[1], 1e-10)
        self.assertLess(back[0], 1e-11)

    def test_the_driver_measures_the_soliton_speed(self):
        [[measured, _]] = figures("./custom_driver")
        self.assertAlmostEqual(measured, math.sinh(0.8) / 0.8, delta=2e-6)

    def test_both_scored_methods_have_order_four(self):
        rows = figures("./new_integrator")
        self.assertEqual([len(row) for row in rows], [5] * 4)
        for coarse, fine in (rows[:2], rows[2:]):
            for before, after in zip(coarse[1:], fine[1:]):
                self.assertAlmostEqual(math.log2(before / after), 4, delta=0.25)

    def test_mode_one_recurs(self):
        verlet, converged = figures("./fpu_recurrence")
        self.assertEqual([verlet[1], round(verlet[2])], [97.8, 157])
        self.assertEqual(converged[1:], [98.1, 146.4])

    def test_added_forces_agree_with_their_theory(self):
        rows = figures("./force_neighbours") + figures("./force_contact")
        self.assertEqual(len(rows), 3)
        for measured, expected in rows:
            self.assertAlmostEqual(measured, expected, delta=1e-7)

    def test_pendulums_swing_to_the_other_side(self):
        self.assertAlmostEqual(float(run("./own_formula").split()[-1]), -math.pi / 2, delta=1e-9)

    def test_the_study_finds_equipartition(self):
        rows = figures("./study")
        self.assertEqual(len(rows), 4)
        for mean, error in rows:
            self.assertLess(error, 0.03)
            self.assertAlmostEqual(mean, 0.5, delta=4 * error)

    def test_the_plugin_passes_the_check_and_is_scored(self):
        self.assertIn("ralston3", run("toda", "check", "--plugin", "./plugin.so"))
        table = run("toda", "bench", "--plugin", "./plugin.so", "--method", "ralston3",
                    "--data", "double", "--time", "50", "--format", "csv")
        self.assertEqual(table.count("ralston3"), 4)


if __name__ == "__main__":
    unittest.main()
