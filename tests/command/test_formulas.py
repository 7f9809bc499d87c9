"""Formulas in the flags, a user's own quantities, exact energies and power spectra."""
import math
import re
import signal
import time

from support import BETA, HOT, CommandTest, column, needs_lapack, rows
from test_checkpoints import is_in_later_cohort

CHAIN = "solve --ends fixed --particles 6 --method sb3a --dt 0.05 --time 2 --view qp"


class Formulas(CommandTest):
    def test_a_formula_agrees_with_its_built_in_form(self):
        for built_in, formula in [
            ("--potential beta --beta 2", "--potential r^2/2+beta*r^4/4 --beta 2"),
            ("--potential harmonic", "--potential r^2/2+alpha*r^3 --alpha 0"),
            ("--potential harmonic --stiffness 3", "--potential V --let V=k*r^2/2 --let k=3"),
            ("--potential harmonic --stiffness 3", "--potential r^2/2 --coupling 1:r^2"),
            ("--onsite 1,2", "--onsite q^2/2+q^4/2"), ("--force 0.5", "--force 1/2"),
            ("--drive 7:0.1:2,3:1:1", "--drive 'N+1:0.1*sin(2*t)' --drive '3:sin(t)'"),
        ]:
            with self.subTest(formula):
                self.assert_close(column(self.out(f"{CHAIN} --data kick {formula}"), "q"),
                                  column(self.out(f"{CHAIN} --data kick {built_in}"), "q"), 1e-13)

    def test_friction_damps_a_bond(self):
        """r'' = -2 (r + r'), from r = 0 and r' = 1."""
        out = self.out("solve --potential harmonic --ends free --particles 2 --friction v "
                       "--data p=n-1.5 --method taylor --time 1 --view strain --sites 1:1")
        self.assert_close(column(out, "r"), [math.sin(1) / math.e], 1e-12)

    def test_a_gentle_drive_starts_a_chain_from_rest(self):
        """Each begins far below its peak, and some as a small difference of large terms."""
        line = f"solve {BETA} --data rest --time 25 --view qp"
        for drive in ["--drive 0:exp(-(t-20)^2)", "--drive 2:exp(-9*(t-20)^2)",
                      "--drive 0:1+tanh(t-10)", "--drive 2:1-cos(t)", "--drive 0:cos(t)",
                      "--force (1+tanh(t-20))*sin(n)", "--drive 0:(1+erf(t-20))^2/4",
                      "--drive 2:log(1+exp(t-40))"]:
            expected = column(self.out(f"{line} {drive} --method sofroniou10 --dt 0.05"), "q")
            for method in ["dopri87", "dopri87 --tol 1e-14", "fehlberg45 --tol 1e-12", "taylor"]:
                with self.subTest(drive=drive, method=method):
                    self.assert_close(column(self.out(f"{line} {drive} --method {method}"), "q"),
                                      expected, 1e-9)

    def test_taylor_gives_up_at_a_blow_up(self):
        line = "solve --ends free --particles 2 --data p=(1.5-n)*3 --method taylor --time 30"
        for chain in ["-cosh(r)", "-(1+r^2)^2.5 --compensated", "-1/(1+r) --compensated"]:
            self.refuses(f"{line} --potential {chain}", "blew up", 1)

    def test_n_in_capitals_is_the_number_of_particles(self):
        line = "solve --ends fixed --data p=N --method sb3a --dt 0.1 --time 0 --view qp --sites 1:1"
        self.assertEqual(column(self.out(f"{line} --scan particles=2,5"), "p"), [2, 5])
        self.assertEqual(column(self.out(f"{line} --particles 2 --let N=7"), "p"), [7])

    def test_a_quantity_that_would_mislead_is_refused(self):
        line = "solve --data kick --method sb3a --dt 0.1 --time 1 --every 1"
        self.refuses(f"{line} --let energy=sum(p) --observe energy", "a quantity already")
        self.refuses(f"{line} --let z=sum(1+p) --observe z", "not 0 at rest")
        self.assertEqual(column(self.out(f"{line} --let z=sum((n+2)^2*e) --observe z"), "z")[0], 2)

    def test_a_pooled_entropy_warns_of_its_own_errors_only(self):
        _, err = self.toda(f"solve {BETA} --data kick --method sb3a --dt 0.1 --time 1 --every 1 "
                           "--observe mean-entropy --members 2 --mean")
        self.assertEqual(err.count("errors may be too small"), 1)

    def test_a_quantity_sees_its_own_members_draws(self):
        for members in ["--members 3", "--first-member 2", "--seed 5"]:
            out = self.out(f"solve {BETA} --let w=uniform(1,2) --let z=w --data p=w --method sb3a "
                           f"--dt 0.1 --time 0 --times 0 --observe z,p --sites 4:4 {members}")
            self.assertEqual(column(out, "z_4"), column(out, "p_4"))

    def test_data_and_quantities_name_columns_of_a_built_in_chain(self):
        (self.folder / "k.csv").write_text("n,k\n1,2\n2,3\n")
        line = ("solve --potential harmonic --ends free --particles 2 --coefficients k.csv "
                "--method sb3a --dt 0.1 --time 0")
        self.assertEqual(column(self.out(f"{line} --data p=k --view qp"), "p"), [2, 3])
        out = self.out(f"{line} --data kick --at 2 --let z=sum(k*p) --observe z --times 0")
        self.assertEqual(column(out, "z"), [3])

    def test_a_file_wins_over_a_formula(self):
        line = f"{CHAIN} --data p=1".replace("--time 2", "--time 0")
        self.assertEqual(column(self.out(line), "p"), [1] * 6)
        (self.folder / "p=1").write_text("n,q,p\n2,0,5\n")
        self.assertEqual(column(self.out(line), "p"), [0, 5, 0, 0, 0, 0])
        self.refuses(f"{CHAIN} --data beta=1.csv", "no such file", 1)

    @needs_lapack
    def test_each_member_has_its_own_disorder(self):
        line = ("solve --ends fixed --particles 6 --potential w*r^2/2 --let 'w=uniform(0.5,1.5)' "
                "--data mode --method sb3a --dt 0.05 --time 9 --observe modes:2,energy --every 9")
        for ending in ["", "--until mode_2=0.5"]:
            members = rows(self.out(f"{line} --members 3 {ending}"))
            self.assertEqual(len({row["energy"] for row in members[:3]}), 3)
            for row in members:
                self.assertAlmostEqual(float(row["mode_1"]), float(row["energy"]), 9)
            alone = rows(self.out(f"{line} --first-member 2 {ending}"))
            self.assertEqual(members[-1], {**alone[-1], "member": "2"})

    def test_later_cohorts_draw_their_chains_after_a_resume(self):
        (self.folder / "chain.csv").write_text("n,mass\n1,2\n")
        line = ("solve --ends periodic --particles 6 --potential w*r^2/2 --coefficients chain.csv "
                "--let 'w=uniform(1,2)' --data 'p=normal(0,1)' --method sb3a --dt 0.125 "
                "--time 250 --members 256 --threads 1 --mean")
        whole = self.out(line)
        process = self.start(f"{line} --checkpoint saved --save-every 0")
        while process.poll() is None and not is_in_later_cohort(self.folder / "saved"):
            time.sleep(0.001)
        process.send_signal(signal.SIGKILL)
        process.wait()
        (self.folder / "chain.csv").unlink()
        self.assertEqual(self.out("solve --resume saved"), whole)

    def test_a_users_quantity_is_observed_averaged_and_an_event(self):
        line = ("solve --potential harmonic --ends fixed --particles 1 --data mode --method taylor "
                f"--let 'x=sum(q^2)' --time {10 * math.pi / math.sqrt(2)}")  # q = cos(t sqrt 2)
        out = self.out(f"{line} --observe x --every 1")
        self.assert_close(column(out, "x"),
                          [math.cos(t * math.sqrt(2))**2 for t in column(out, "t")], 1e-12)
        self.assert_close(column(self.out(f"{line} --average x --every 0.01"), "mean"), [0.5], 1e-3)
        time_of = re.search(r"t = (\S+)", self.toda(f"{line} --until x=0.25")[1])[1]
        self.assertAlmostEqual(float(time_of), math.pi / 3 / math.sqrt(2), 12)

    def test_a_resumed_run_can_define_a_quantity(self):
        line = f"solve {BETA} --data kick --onsite k*q^2 --let k=1 --method sb3a --dt 0.125"
        question = "--time 2 --let x=sum(k*p^2) --observe x --every 2"
        self.toda(f"{line} --time 1 --checkpoint saved")
        self.assertEqual(self.out(f"solve --resume saved {question}").splitlines()[-1],
                         self.out(f"{line} {question}").splitlines()[-1])
        self.refuses("solve --resume saved --time 2 --let k=2", "cannot change")

    def test_starts(self):
        out = self.out(f"{HOT} --total-energy 7 --members 3 --method taylor --time 0 "
                       "--observe energy --every 1")
        self.assert_close(column(out, "energy"), [7] * 3, 1e-14)
        out = self.out(f"solve {BETA} --data thermal --temperature c*n --let c=2 --members 400 "
                       "--method taylor --time 0 --observe temperature --every 1 --mean")
        (row,) = rows(out)
        for n in range(1, 13):
            self.assertAlmostEqual(float(row[f"temperature_{n}"]) / (2 * n), 1, delta=0.25)

    def test_a_power_spectrum_lies_on_the_dispersion_curve(self):
        out = self.out("solve --potential harmonic --ends periodic --particles 8 --data thermal "
                       "--temperature 2 --members 64 --method sb3a --dt 0.25 "
                       "--time 128 --power-spectrum p --every 0.5 --segment 64")
        self.assertEqual(out.splitlines()[0], "k,omega,quantity,mean,error")
        table = rows(out)
        self.assert_close(sorted(set(column(out, "k"))),
                          [math.pi * j / 4 for j in range(-3, 5)], 1e-15)
        for k in {row["k"] for row in table} - {"0"}:
            peak = max((row for row in table if row["k"] == k), key=lambda row: float(row["mean"]))
            self.assertAlmostEqual(float(peak["omega"]), 2 * abs(math.sin(float(k) / 2)),
                                   delta=math.pi / 64)
        # The variance of p, in a ring without momentum.
        self.assertAlmostEqual(sum(column(out, "mean")), 2 * 7 / 8, delta=0.25)

    def test_refusals(self):
        for extra, cause in [
            ("--potential r^", "the potential"), ("--potential betta", "not one of"),
            ("--potential r^2 --beta 1", "--beta would have no effect"),
            ("--let k=1", "nothing uses"), ("--let k", "--let"), ("--onsite x*q", "unknown"),
            ("--power-spectrum p", "needs --every"), ("--segment 1", "no effect"),
            ("--observe mean-entropy --every 1", "--members and --mean"),
        ]:
            self.refuses(f"{CHAIN.replace('--view qp', '')} --data kick {extra}", cause)
