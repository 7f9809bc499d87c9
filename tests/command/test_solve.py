import math

from support import BETA, HOT, PLUGIN, CommandTest, column, needs_lapack, needs_mpfr, rows


def soliton(kappa, time, sites):
    return [math.sqrt(1 + (math.sinh(kappa) / math.cosh(kappa * n + time * math.sinh(kappa))) ** 2)
            / 2 for n in sites]


class States(CommandTest):
    def check_soliton(self, method, tolerance, time=5):
        out = self.out(f"solve --data PureS --kappa 0.7 --time {time} --sites -20:20 {method}")
        self.assertEqual(out.splitlines()[0], "n,a,b")
        self.assertEqual(column(out, "n"), list(range(-20, 21)))
        self.assert_close(column(out, "a"), soliton(0.7, time, range(-20, 21)), tolerance)

    def test_methods_follow_a_soliton(self):
        self.check_soliton("--method rk4 --dt 0.01", 1e-9)
        self.check_soliton("--method rk4 --dt -0.01 --kernel portable --threads 2", 1e-9, time=-5)
        self.check_soliton("--method sb3a --dt 0.01 --compensated", 1e-9)
        self.check_soliton("--method dopri87 --tol 1e-13", 1e-11)
        self.check_soliton("--method fehlberg78 --fixed-step --dt 0.05", 1e-11)
        self.check_soliton("--method taylor", 1e-14)
        self.check_soliton("--method extended", 1e-14)
        self.check_soliton(f"--method heun --plugin {PLUGIN} --dt 0.001", 1e-6)

    def test_ist_follows_a_soliton(self):
        self.check_soliton("--method ist", 1e-12)

    def test_references_agree_and_are_named(self):
        line = "solve --data quad --time 10 --view deviation --estimate --sites -30:30 --method"
        ist, ist_note = self.toda(f"{line} ist")
        extended, extended_note = self.toda(f"{line} extended")
        self.assertIn("inverse scattering", ist_note)
        self.assertIn("double-double", extended_note)
        self.assert_close(column(ist, "a_minus_half"), column(extended, "a_minus_half"), 1e-12)
        self.assertLess(max(column(ist, "estimate")), 1e-11)
        self.refuses(f"solve --data kick {BETA} --time 1 --method ist", "Toda", 1)

    def check_references(self, chain, view):
        line = f"solve {chain} --data kick --momentum 1.5 --time 7 --view {view} --method"
        ist, extended, taylor = (rows(self.out(f"{line} {name}"))
                                 for name in ["ist", "extended", "taylor"])
        for name in ist[0]:
            for other in [extended, taylor]:
                self.assert_close([float(row[name]) for row in ist],
                                  [float(row[name]) for row in other], 1e-12)

    def test_references_give_q_and_r(self):
        for view in ["qp", "strain"]:
            self.check_references("--sites -12:12", view)

    @needs_mpfr
    def test_ist_solves_rings_and_fixed_chains(self):
        self.check_references("--ends periodic --particles 5 --decay 2", "qp")
        self.check_references("--ends fixed --particles 4", "ab")

    def test_parameters_reach_a_plugin(self):
        line = "solve --data quad --time 1 --dt 0.1 --sites -3:3 --method"
        weighted = f"{line} weighted --plugin {PLUGIN} --parameters"
        self.assert_close(column(self.out(f"{weighted} 1"), "a"),
                          column(self.out(f"{line} midpointqp"), "a"), 1e-14)
        self.refuses(f"{weighted} 1,2", "parameter", 1)

    def test_default_sites_hold_the_whole_disturbance(self):
        b = column(self.out("solve --data dirac --time 20 --method rk4 --dt 0.01"), "b")
        self.assertAlmostEqual(sum(b), 4, delta=1e-12)

    def test_output_reads_back_exactly(self):
        for chain, view in [("", "deviation"), ("", "ab"), (BETA, "strain")]:
            method = "sv2symp" if chain else "rk4"
            line = f"solve {chain} --view {view} --method {method} --dt 0.1 --sites 0:12"
            first = self.out(f"{line} --data kick --time 3")
            (self.folder / "state.csv").write_text(first)
            self.assertEqual(self.out(f"{line} --data state.csv --time 0"), first)

    def test_a_harmonic_mode_swings_at_its_frequency(self):
        out = self.out("solve --potential harmonic --stiffness 3 --springs 2 --masses 1.5 "
                       "--ends fixed --particles 7 --data mode --mode 2 --amplitude 0.3 "
                       "--phase 0.2 --time 4 --method b19 --dt 0.05 --view qp")
        omega = 2 * math.sqrt(3 * 2 / 1.5) * math.sin(math.pi / 8)
        self.assert_close(column(out, "q"), [0.3 * math.sin(math.pi * j / 4) *
                                             math.cos(4 * omega + 0.2) for j in range(1, 8)], 1e-12)

    def test_parameters_reach_each_potential(self):
        r = -0.3
        (self.folder / "bond.csv").write_text(f"n,r,p\n1,{r},0\n")
        for chain, energy in [
            ("toda --decay 2 --stiffness 3", 3 / 4 * (math.exp(-2 * r) + 2 * r - 1)),
            ("alpha --alpha 2", r**2 / 2 + 2 * r**3 / 3),
            ("alpha-beta --alpha 2 --beta 5", r**2 / 2 + 2 * r**3 / 3 + 5 * r**4 / 4),
            ("quartic --beta 5", 5 * r**4 / 4),
            ("morse --decay 2", (1 - math.exp(-2 * r)) ** 2 / 8),
            ("lennard-jones --spacing 2", 4 / 72 * ((2 / (2 + r)) ** 6 - 1) ** 2),
            ("hertz --exponent 3 --overlap 0.5", ((0.5 - r) ** 3 - 0.5**3) / 3 + 0.25 * r),
        ]:
            out = self.out(f"solve --potential {chain} --ends free --particles 2 --data bond.csv "
                           "--time 0 --method sv2symp --dt 1 --observe energy --every 1")
            self.assert_close(column(out, "energy"), [energy], 1e-14)

    def test_families_of_data(self):
        line = "solve --time 0 --method sv2symp --dt 1"
        out = self.out(f"{line} --data solitons --solitons 0.7:3 --sites -5:5")
        self.assert_close(column(out, "a"), soliton(0.7, 0, range(-8, 3)), 1e-15)
        out = self.out(f"{line} --data kick --at -2 --momentum 3 --view qp --ends window "
                       "--first -3 --particles 3")
        self.assertEqual((column(out, "n"), column(out, "p")), ([-3, -2, -1], [0, 3, 0]))
        out = self.out(f"{line} --data packet --at 1 --width 2 --wavenumber 0.5 --amplitude 0.1 "
                       "--view qp --sites -4:6")
        self.assert_close(column(out, "q"), [0.1 * math.exp(-x * x / 8) * math.cos(x / 2)
                                             for x in range(-5, 6)], 1e-15)
        out = self.out(f"{line} {BETA} --data modes --modes 2:3 --energy 4 --observe modes:4 "
                       "--every 1")
        self.assert_close([column(out, f"mode_{k}")[0] for k in range(1, 5)], [0, 2, 2, 0], 1e-13)


class Series(CommandTest):
    def test_observables_of_a_kicked_ring(self):
        out = self.out("solve --ends periodic --particles 4 --data kick --momentum 2 --time 2.5 "
                       "--method taylor --every 1 --observe energy,momentum,site-energies,"
                       "current,currents,modes,entropy,participation,integrals:3")
        self.assertEqual(column(out, "t"), [0, 1, 2, 2.5])
        for name in ["energy", "momentum", "integral_1", "integral_2"]:
            self.assert_close(column(out, name), [2] * 4, 1e-13)
        self.assertEqual(column(out, "participation")[0], 1)
        self.assertAlmostEqual(column(out, "entropy")[0], math.log(4), delta=1e-14)
        for row in rows(out):
            for total in ["energy", "current"]:
                parts = [float(row[f"{total}_{n}"]) for n in range(1, 5)]
                self.assertAlmostEqual(sum(parts), float(row[total]), delta=1e-14)

    @needs_lapack
    def test_the_modes_of_a_diatomic_chain_hold_its_energy(self):
        out = self.out("solve --potential harmonic --ends fixed --particles 4 --masses 1,3 "
                       "--data kick --at 2 --time 1 --method taylor --observe modes --every 1")
        self.assertAlmostEqual(sum(column(out, f"mode_{k}")[-1] for k in range(1, 5)), 1 / 6,
                               delta=1e-14)

    def test_lax_spectrum_is_constant(self):
        out = self.out("solve --data dirac --time 4 --method taylor --observe lax --every 2")
        self.assert_close(column(out, "eigenvalue_1"), [math.sqrt(17)] * 3, 1e-12)

    def test_a_hot_beta_chain_is_chaotic(self):
        out = self.out(f"solve {BETA} --data thermal --temperature 10 --time 1000 --method sb3a "
                       "--dt 0.05 --observe lyapunov --every 1000")
        self.assertGreater(column(out, "lyapunov")[-1], 0.1)

    def test_baths_bring_their_temperature(self):
        out = self.out("solve --potential harmonic --ends fixed --particles 200 --data rest "
                       "--time 100 --method baoab --dt 0.1 --baths all:3:1 --seed 5 "
                       "--observe energy --every 5")
        energies = column(out, "energy")[4:]
        self.assertAlmostEqual(sum(energies) / len(energies) / 200, 3, delta=0.25)

    def test_what_a_chain_lacks_is_refused_before_any_row(self):
        line = "solve --data kick --time 1 --method sv2symp --dt 0.1 --every 1 --observe"
        self.refuses(f"{line} modes", "finite", 1)
        self.refuses(f"{line} site-energies", "--sites")
        self.refuses(f"{line} energy:2", "count")


class Ensembles(CommandTest):
    def member(self, out, index):
        return [{name: cell for name, cell in row.items() if name != "member"}
                for row in rows(out) if row["member"] == str(index)]

    def test_a_member_is_the_run_with_its_seed(self):
        for method in ["sb3a --dt 0.07 --observe energy,modes:2,lyapunov --every 1.5",
                       "sb3a --dt 0.1 --observe modes:1 --every 0.3", "sb3a --dt 0.07",
                       "baoab --dt 0.1 --baths 1:2:1,12:1:1", "taylor"]:
            for time in [6, -1] if "baths" not in method else [6]:
                line = f"{HOT} --time {time} --method {method}"
                with self.subTest(line):
                    out = self.out(f"{line} --members 11 --seed 40 --threads 2")
                    self.assertEqual(self.member(out, 9), rows(self.out(f"{line} --seed 49")))

    def test_a_span_past_the_limit_is_refused_at_once(self):
        self.refuses("solve --data NoS --method rk4 --dt 0.1 --time 1e12 --members 2", "limit", 1)

    def test_a_blow_up_spoils_no_other_member(self):
        line = ("solve --potential alpha --alpha 1 --ends fixed --particles 6 --data modes "
                "--modes 1:6 --energy 0.42 --time 40 --method sb3a --dt 0.1")
        out, err = self.toda(f"{line} --members 16", code=1)
        survivors = {int(row["member"]) for row in rows(out)}
        self.assertTrue(0 < len(survivors) < 16)
        for index in set(range(16)) - survivors:
            self.assertIn(f"member {index}: ", err)
        last = max(survivors)
        self.assertEqual(self.member(out, last), rows(self.out(f"{line} --seed {last}")))


class Spectrum(CommandTest):
    def test_the_soliton_of_dirac(self):
        out = self.out("spectrum --data dirac")
        kappa = math.acosh(math.sqrt(17))
        self.assert_close(column(out, "eigenvalue"), [math.sqrt(17)], 1e-14)
        self.assert_close(column(out, "velocity"), [-4 / kappa], 1e-14)

    def test_no_solitons(self):
        out, err = self.toda("spectrum --data NoS")
        self.assertEqual(rows(out), [])
        self.assertIn("no eigenvalues", err)

    def test_reflection_off_one_site(self):
        out = self.out("spectrum --data dirac --reflection 9")
        self.assert_close(column(out, "abs_R"), [4 / math.hypot(4, math.sin(theta))
                                                 for theta in column(out, "theta")], 1e-14)
