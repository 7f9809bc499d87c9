"""toda score, and the costs that toda bench reports."""
import importlib.util
import math
import os
import shutil
import subprocess
import sys
import unittest

from support import BETA, PLUGIN, SOURCE, CommandTest, column, needs_lapack, rows

RUN = "--method sv2symp --dt 0.1"
RING = "--ends periodic --particles 8 --data thermal --temperature 0.5"


class Score(CommandTest):
    def test_a_state_in_any_view_scores_as_its_run_does(self):
        (self.folder / "d.csv").write_text("n,a,b\n0,0.6,2\n")
        for case, regions in [("--data double", ""), ("--data quad", "whole,soliton-right"),
                              ("--data PureS", "whole"), ("--data d.csv", ""), (RING, ""),
                              (f"{BETA} --masses 1,2 --data kick", "whole"),
                              (f"{BETA} --data 'r=0.1+0.1*sin(n)'", ""),
                              (f"{BETA} --data kick --drive 0:0.3:1,13:0.2:2:1", ""),
                              ("--ends free --particles 5 --data kick", ""),
                              ("--ends window --first -9 --particles 20 --data kick --at 0", "")]:
            case = f"{case} --time 12 {RUN}"
            regions = regions and f"--regions {regions}"
            expected = rows(self.out(f"bench {case} {regions} --format csv"))
            for view, state in [("ab", "s.csv"), ("qp", "s.npy --columns n,q,p"),
                                ("strain", "s.csv"), ("deviation", "s.csv")]:
                with self.subTest(case, view=view):
                    sites = "" if "--ends" in case else "--sites -120:120"
                    self.toda(f"solve {case} --view {view} {sites} --output {state.split()[0]}")
                    found = rows(self.out(f"score {case} {regions} --state {state}"))
                    self.assertEqual(len(found), len(expected))
                    for ours, theirs in zip(found, expected):
                        self.assertAlmostEqual(float(ours["error"]) / float(theirs["error"]), 1, 8)
                        self.assertEqual({**ours, "error": 0}, {**theirs, "error": 0})

    def test_a_bare_table_of_a_stretched_ring_is_scored_against_a_closed_form(self):
        # Two equal masses on a ring swing at omega = 2 about its stretched state of rest.
        q = math.sin(2 * 3) / 2
        state = f"0 {q!r} {1.01 * math.cos(6)!r}\n1 {0.3 - q!r} {-1.01 * math.cos(6)!r}\n"
        out = self.piped("score --potential harmonic --ends periodic --particles 2 --time 3 "
                         "--data 'r=0.3;p=3-2*n' --state - --columns n,q,p --from-zero", state)
        self.assert_close(column(out, "error"), [0, 0.01], 1e-13)

    @unittest.skipUnless(os.environ["TODA_HDF5"] == "true", "built without HDF5")
    def test_hdf5_scores_as_text_does(self):
        case = f"{RING} --time 3 {RUN}"
        self.toda(f"solve {case} --output s.h5")
        self.assertEqual(self.out(f"score {case} --state s.h5"),
                         self.piped(f"score {case} --state -", self.out(f"solve {case}")))

    def test_what_is_missing_is_named(self):
        def without(case, *sites, view="ab", of=""):
            lines = self.out(f"solve {case} {RUN} --view {view} {of}").splitlines()
            (self.folder / "s.csv").write_text(
                "\n".join(line for line in lines if line.split(",")[0] not in map(str, sites)))
            return f"score {case} --state s.csv"

        line, wide = "--data double --time 20", "--sites -150:150"
        self.refuses(without(line, 3, 4, 5, 9, of=wide), "'dispersive' needs the sites -60 to 40, "
                     "but the table lacks sites 3 to 5 and 1 more", 1)
        self.refuses(without(line, of="--sites -25:60"), "'soliton' needs", 1)
        self.refuses(without(line, view="qp", of="--sites -150:40"), "lacks site 41", 1)
        self.toda(without(line, of="--sites -150:40"))
        self.refuses(without(line, of="--sites -150:10") + " --regions whole", "sites 11 to", 1)
        self.refuses(without("--data PureS --time 200", of="--sites 0:9") + " --regions dispersive",
                     "lacks sites -150 to -50", 1)
        self.refuses(without(f"{BETA} --data kick --time 2", 0), "lacks site 0", 1)
        self.refuses(without(f"{RING} --time 2", 8), "lacks site 8", 1)
        self.refuses("score --data double --time 1", "needs --state")
        self.refuses("score --data double --time 1 --state none.csv", "none.csv", 1)

    @unittest.skipUnless(importlib.util.find_spec("scipy"), "needs SciPy")
    def test_the_error_of_scipy_follows_its_tolerance(self):
        for tolerance in [1e-6, 1e-10]:
            state = subprocess.check_output([sys.executable, SOURCE / "examples/score_scipy.py",
                                             "20", str(tolerance)], text=True)
            errors = column(self.piped("score --data dirac --time 20 --state -", state), "error")
            self.assert_close([math.log10(error / tolerance) for error in errors], [2] * 4, 1.5)


class Waves(CommandTest):
    def test_a_solitary_wave_is_its_own_reference(self):
        bond = "--potential alpha-beta --alpha 1 --beta 1 --data solitary"
        for case in [f"{bond} --speed -1.3 --at 2.5", f"{bond} --speed 1.5 --polarity compression",
                     f"{bond} --speed 1.3 --ends periodic --particles 61"]:
            line = f"bench {case} --time 50 {RUN} --regions whole --format csv"
            out, err = self.toda(line)
            self.assertIn("reference: wave", err)
            self.assert_close(column(out, "error"),
                              column(self.out(f"{line} --reference extended"), "error"), 1e-10)
        line = f"bench {bond} --speed 1.3 --time 50 {RUN}"
        self.assertIn("Reference: extended", self.out(f"{line} --ends fixed --particles 61"))
        self.refuses("bench --data double --time 1 --reference wave", "needs a solitary wave", 1)

    @needs_lapack
    def test_an_orbit_is_its_own_reference(self):
        # In q^2/2 + q^4/4, the period at amplitude 1 is 4 K(1/4) / sqrt(2).
        period = 4 * 1.685750354812596 / math.sqrt(2)
        case = ("--potential beta --stiffness 0.5 --beta 0.5 --ends fixed --particles 1 "
                f"--data q=0.9 --frequency {2 * math.pi / period!r} --time {100.5 * period!r}")
        (self.folder / "s.csv").write_text("n,q,p\n1,-1,0\n")
        out, err = self.toda(f"score {case} --regions whole --state s.csv")
        self.assertIn("reference: wave", err)
        self.assertLess(column(out, "error")[0], 1e-12)
        out = self.out(f"bench {case} --regions whole --method srkn11b --format csv")
        self.assertLess(column(out, "error")[0], 1e-10)

    def test_the_conclusions_hold_off_the_toda_lattice(self):
        line = "--time 50 --dt 0.02 --method rk4qp,ab4rk,sv2symp,midpointqp --regions whole"
        for chain in ["alpha-beta --alpha 1 --beta 1", "hertz"]:
            out = self.out(f"bench --potential {chain} --data solitary --speed 1.1 {line} "
                           "--format csv")
            errors = column(out, "error")[:4]
            self.assertEqual(errors, sorted(errors))
            self.assertLess(errors[0], 1e-3)


class Cost(CommandTest):
    def test_the_columns_are_added_to_the_default_ones(self):
        line = f"bench {RING} --time 5 --dt 0.1 --plugin {PLUGIN} --method sv2symp,rk4,heun"
        plain = rows(self.out(f"{line} --format csv"))
        costed = rows(self.out(f"{line} --format csv --cost"))
        self.assertEqual(list(costed[0]), [*plain[0], "seconds", "steps", "forces", "energy_error"])
        self.assertEqual([dict(list(row.items())[:7]) for row in costed], plain)
        self.assertEqual([(row["steps"], row["forces"]) for row in costed[:3]],
                         [("50", "51"), ("50", "200"), ("50", "100")])
        self.assertTrue(all(float(row["seconds"]) > 0 for row in costed))
        energy = column(self.out(f"solve {RING} --time 5 {RUN} --observe energy --every 50"),
                        "energy")
        self.assertAlmostEqual(float(costed[0]["energy_error"]), abs(energy[1] / energy[0] - 1), 13)
        self.assertRegex(self.out(f"{line} --cost"), r"(?m)energy_error\nsv2symp .* 50 +51 ")

    def test_costs_grow_along_one_run(self):
        out = self.out(f"bench {RING} --time 1,2,4 {RUN} --figure growth --cost --format csv")
        self.assertEqual(column(out, "forces")[:3], [11, 21, 41])

    def test_each_tolerance_is_a_run_of_the_adaptive_methods(self):
        line = f"bench {RING} --time 9 --format csv --regions whole"
        table = rows(self.out(f"{line} --method rk4,dopri87 --dt 0.02,0.01 --tol 1e-4,1e-7,1e-10"))
        runs = [(row["method"], float(row["dt"]), float(row["tol"])) for row in table]
        self.assertEqual(runs[:5],
                         [("rk4", 0.02, 0), ("rk4", 0.01, 0), ("dopri87", 0, 1e-4),
                          ("dopri87", 0, 1e-7), ("dopri87", 0, 1e-10)])
        for row in table[2:5]:
            alone = rows(self.out(f"{line} --method dopri87 --tol {row['tol']}"))[0]
            self.assertEqual({**alone, "tol": row["tol"]}, row)
        self.refuses(f"{line} --method rk4 --tol 1e-4,1e-7", "--tol would have no effect")
        self.refuses(f"{line} --method taylor --tol 1e-4,1e-7 --dt 1", "--dt would have no effect")
        self.refuses(f"{line} --method taylor --tol 1e-4,0", "positive")

    def test_plugins_add_up(self):
        other = os.environ["TODA_OTHER_PLUGIN"]
        for command in ["list", f"bench {RING} --time 1"]:
            out = self.out(f"{command} --plugin {PLUGIN} --plugin {other}")
            self.assertRegex(out, r"(?s)heun.*ralston3")
        self.toda(f"solve {RING} --time 0 --dt 1 --plugin {other} --plugin {PLUGIN} --method heun")
        shutil.copy(PLUGIN, self.folder / "a,b.so")
        self.assertIn("heun", self.out("list --plugin a,b.so"))
        shutil.copy(PLUGIN, self.folder / "copy.so")
        self.refuses(f"list --plugin {PLUGIN} --plugin copy.so", "'heun' is taken", 1)

    def test_the_heading_names_the_norm(self):
        line = f"bench {RING} --time 1 {RUN} --regions"
        self.assertIn("errors in the 2-norm,", self.out(f"{line} whole"))
        self.assertIn("errors in the sorted norm,", self.out(f"{line} chain"))

    @unittest.skipUnless(shutil.which("gnuplot"), "needs gnuplot")
    def test_figures_of_cost(self):
        line = f"bench {RING} --time 4 --method rk4,taylor --dt 0.1,0.05 --tol 1e-4,1e-8,1e-12"
        for figure, words in [("forces", "force evaluations"), ("energy", "error of the energy"),
                              ("growth", "taylor, tol = 1e-12"), ("sites", "tol = 1e-08")]:
            self.toda(f"{line} --figure {figure} --plot p.svg")
            self.assertIn(words, (self.folder / "p.svg").read_text())
        self.toda(f"{line} --plot p.pdf")
        self.assertEqual((self.folder / "p.pdf").read_bytes()[:4], b"%PDF")
