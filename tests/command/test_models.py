"""The flags that make a model, each against a closed form."""
import math

from support import CommandTest, column

FINE = "--method b19 --dt 0.02 --view qp"
ALONE = "--potential harmonic --ends free --particles 1"


class Terms(CommandTest):
    def energy(self, chain, rows):
        (self.folder / "state.csv").write_text(f"n,q,p\n{rows}")
        return column(self.out(f"solve {chain} --data state.csv --time 0 --method sv2symp --dt 1 "
                               "--observe energy --every 1"), "energy")

    def test_each_term_has_its_energy(self):
        x, y = 0.3, -0.8
        for terms, added in [
            ("--onsite 3,5", 1.5 * (x**2 + y**2) + 1.25 * (x**4 + y**4)),
            ("--onsite 3", 1.5 * (x**2 + y**2)),
            ("--cosine 2", 4 - 2 * math.cos(x) - 2 * math.cos(y)),
            ("--cosine 2,4,1", 4 - 2 * math.cos(math.pi * x / 2)
             - 2 * math.cos(math.pi * (y + 1) / 2)),
            ("--force 3", -3 * (x + y)), ("--force 3,7", -3 * x - 7 * y),
            ("--tension 3", -3 * (y - x)),
        ]:
            with self.subTest(terms):
                chain = f"--potential rotor --stiffness 2 --ends free --particles 2 {terms}"
                self.assert_close(self.energy(chain, f"1,{x},0\n2,{y},0\n"),
                                  [2 - 2 * math.cos(y - x) + added], 1e-14)

    def test_an_onsite_spring_lifts_the_frequencies(self):
        out = self.out("solve --potential harmonic --onsite 1.7,0 --ends fixed --particles 7 "
                       f"--data mode --mode 3 --time 5 {FINE}")
        k = 3 * math.pi / 8
        omega = math.sqrt(1.7 + 4 * math.sin(k / 2) ** 2)
        self.assert_close(column(out, "q"),
                          [math.sin(k * n) * math.cos(5 * omega) for n in range(1, 8)], 1e-12)

    def test_a_damped_particle_reaches_its_terminal_speed(self):
        out = self.out(f"solve {ALONE} --force 3 --damping 0.5 --data rest --time 2 {FINE}")
        self.assert_close(column(out, "p"), [6 * (1 - math.exp(-1))], 1e-12)
        self.assert_close(column(out, "q"), [12 * math.exp(-1)], 1e-12)

    def test_drives(self):
        out = self.out(f"solve {ALONE} --drive 1:3:2:0.4 --data rest --time 2 {FINE}")
        self.assert_close(column(out, "p"), [1.5 * (math.cos(0.4) - math.cos(4.4))], 1e-12)
        # Between two walls, q'' = -2 q + 0.1 sin 3t.
        out = self.out("solve --potential harmonic --ends fixed --particles 1 --drive 0:0.1:3 "
                       f"--data rest --time 2 {FINE}")
        root = math.sqrt(2)
        self.assert_close(column(out, "q"),
                          [0.1 / (2 - 9) * (math.sin(6) - 3 / root * math.sin(2 * root))], 1e-12)

    def test_coefficients_differ_along_the_chain(self):
        chain, rows = "--potential alpha --ends periodic --particles 2", "1,0,2\n2,0.5,0\n"
        energy = [2 / 5 + (1 + 3) * 0.5**2 / 2 + (2 - 8) * 0.5**3 / 3]
        self.assert_close(self.energy(f"{chain} --stiffness 1,3 --alpha 2,8 --masses 5,1", rows),
                          energy, 1e-15)
        (self.folder / "chain.csv").write_text("n,mass,stiffness,alpha\n1,5,1,2\n2,1,3,8\n")
        self.assert_close(self.energy(f"{chain} --coefficients chain.csv", rows), energy, 1e-15)
        line = f"solve {chain} --coefficients chain.csv --data rest --time 1 {FINE}"
        self.refuses(f"{line} --alpha 1", "the same numbers")
        self.refuses(f"{line} --masses 1", "the same numbers")

    def test_refusals(self):
        line = "solve --data kick --time 1 --method sv2symp --dt 0.1"
        for extra, cause in [
            ("--onsite 1,1", "it needs --ends"), ("--stiffness 1,2", "several values"),
            ("--ends fixed --particles 3 --tension 1", "--ends free"),
            (f"{ALONE} --onsite 1,2,3", "at most 2"), (f"{ALONE} --drive 1:1", "SITE:AMPLITUDE"),
            (f"{ALONE} --damping -1", "at least 0"), (f"{ALONE} --exchange 1", "such as obabo"),
            (f"{ALONE} --parameters 1", "takes parameters"), (f"{ALONE} --spread 1", "two"),
            (f"{ALONE} --first-member 3", "nothing in this run is random"),
        ]:
            self.refuses(f"{line} {extra}", cause)
        self.refuses("solve --ends periodic --particles 4 --onsite 1 --data kick --time 1 "
                     "--method ist", "on-site", 1)


class Data(CommandTest):
    START = "solve --time 0 --method sv2symp --dt 1"

    def test_a_mode_by_its_energy(self):
        line = f"{self.START} --potential harmonic --ends fixed --particles 9 --data mode --mode 2"
        out = self.out(f"{line} --energy 0.7 --observe energy,modes:2 --every 1")
        self.assert_close(column(out, "energy") + column(out, "mode_2"), [0.7, 0.7], 1e-14)
        self.refuses(f"{line} --energy 1 --amplitude 1", "not by both")

    def test_toda_bonds_under_pressure_follow_a_gamma_law(self):
        out = self.out(f"{self.START} --ends periodic --particles 20000 --data thermal "
                       "--temperature 0.5 --pressure 2 --view strain")
        weights = [math.exp(-r) for r in column(out, "r")]
        # The mean is 1 + P and the variance (1 + P) T; these are four standard errors.
        self.assertAlmostEqual(sum(weights) / 20000, 3, delta=0.035)
        self.assertAlmostEqual(sum((w - 3) ** 2 for w in weights) / 20000, 1.5, delta=0.075)

    def test_a_gaussian_ensemble_surrounds_its_state(self):
        out = self.out(f"{self.START} {ALONE} --data kick --momentum 5 --spread 0.1,0.3 "
                       "--members 2500 --mean --view qp")
        self.assert_close(column(out, "p"), [5], 4 * 0.3 / 50)
        self.assert_close(column(out, "q_error"), [0.1 / 50], 0.06 * 0.1 / 50)
        self.assert_close(column(out, "p_error"), [0.3 / 50], 0.06 * 0.3 / 50)

    def test_a_cnoidal_wave_keeps_its_actions(self):
        out = self.out("solve --ends periodic --particles 6 --data cnoidal --mode 2 --modulus 0.8 "
                       "--time 3 --method taylor --observe actions --every 3")
        self.assertEqual(out.splitlines()[0], "t," + ",".join(f"action_{k}" for k in range(1, 6)))
        first, last = column(out, "action_2")
        self.assertGreater(first, 0.1)
        self.assertAlmostEqual(first, last, delta=1e-12)
        self.assert_close(column(out, "action_1") + column(out, "action_3"), [0] * 4, 1e-12)

    def test_streams(self):
        line = (f"solve {ALONE} --data rest --time 1 --method obabo --dt 0.5 --baths 1:1:1 "
                "--view qp")

        def momenta(extra):
            out, err = self.toda(f"{line} {extra}")
            return column(out, "p"), "share members" in err

        (one, warned), (two, _) = (momenta(f"--members 5 --seed {seed}") for seed in (1, 2))
        self.assertEqual((one[1:], warned), (two[:-1], True))
        (one, warned), (two, _) = (momenta(f"--members 5 --seed {seed} --streams independent")
                                   for seed in (1, 2))
        self.assertEqual((len(set(one + two)), warned), (10, False))
        self.assertEqual(momenta("--seed 2 --streams independent --first-member 3")[0], two[3:4])
        self.assertEqual(momenta("--seed 2 --streams independent --first-member 3 --members 2")[0],
                         two[3:])
        self.assertNotEqual(momenta("--generator philox")[0], momenta("--generator splitmix")[0])
