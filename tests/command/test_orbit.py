import math

from support import CommandTest, column, needs_lapack, rows

WALLS = "--potential beta --beta 1 --springs 0.5 --ends fixed --particles 1"
ONE = "--potential 0 --ends free --particles 1"
QUARTIC = "orbit --data q=0.5 --frequency 1.3177760649655266"  # that of the amplitude 1
CHAIN = "--potential 0.1*r^2/2 --onsite q^2/2+q^4/4 --ends fixed --particles 20"


class Solitary(CommandTest):
    def test_the_crest_is_where_it_is_asked_for(self):
        out = self.out(f"solve --data solitary --speed {math.sinh(1)} --at 7 --method taylor "
                       "--time 0 --view strain --sites 7:7")
        self.assertAlmostEqual(column(out, "r")[0], -2 * math.log(math.cosh(1)), delta=1e-14)


@needs_lapack
class Orbits(CommandTest):
    def test_solve_brings_a_breather_back(self):
        _, err = self.toda(f"orbit {CHAIN} --data q=exp(-(n-10)^2) --frequency 1.5 --view qp "
                           "--output start.csv")
        self.assertIn("0 are unstable", err)
        start = (self.folder / "start.csv").read_text()
        self.assertEqual(set(column(start, "p")), {0})
        end = self.out(f"solve {CHAIN} --data start.csv --method gauss8 --dt 0.02 --view qp "
                       f"--time {2 * math.pi / 1.5}")
        for before, after in zip(column(start, "q"), column(end, "q"), strict=True):
            self.assertAlmostEqual(before, after, delta=1e-13)

    def test_it_follows_a_flag_or_a_name(self):
        for name, flags in [("beta", WALLS),
                            ("k", f"{ONE} --let kk=1 --let k=1 --onsite kk*q^2/2+k*q^4/4")]:
            out = self.out(f"{QUARTIC} {flags} --follow {name} --to 4 --step 0.3")
            self.assertEqual(column(out, name)[-1], 4)
            for value, amplitude in zip(column(out, name), column(out, "amplitude")):
                self.assertAlmostEqual(amplitude, value ** -0.5, delta=1e-13)

    def test_a_name_ties_the_frequency_to_a_drive(self):
        out = self.out(f"orbit {ONE} --onsite q^2/2 --let w=2 --force cos(w*t) --frequency w "
                       "--follow w --to 3 --step 0.3 --print state --view qp")
        self.assertGreater(len(rows(out)), 3)
        for w, q in zip(column(out, "w"), column(out, "q")):
            self.assertAlmostEqual(q, 1 / (1 - w * w), delta=1e-13)

    def test_refusals(self):
        line = f"{QUARTIC} {WALLS}"
        self.refuses(f"{line} --follow alpha --to 2", "'alpha' is not")
        self.refuses(f"{line} --to 2", "needs --follow")
        self.assertIn("--points", self.toda(f"{line} --follow frequency --to 9 --points 2",
                                            code=1)[1])
