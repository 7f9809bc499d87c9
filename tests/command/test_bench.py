import math

from support import BETA, HOSTILE_METHOD, PLUGIN, CommandTest, cells, needs_mpfr, powers, rows

RING = "--ends periodic --particles 8 --data thermal --temperature 0.5"


class Bench(CommandTest):
    def test_orders_on_alpha_and_beta_chains(self):
        for chain in [BETA, "--potential alpha --alpha 0.25 --ends periodic --particles 9"]:
            out, err = self.toda(f"bench {chain} --data kick --time 10 --dt 0.02,0.01 --format csv "
                                 f"--plugin {PLUGIN}")
            self.assertIn("double-double", err)
            errors = cells(out)
            self.assertNotIn("rk4", {key[3] for key in errors})
            for method, order in [("sv2symp", 2), ("rk4qp", 4), ("heun", 2)]:
                key = ("kick", "chain", "b", method, "10")
                ratio = errors[key + ("0.02",)] / errors[key + ("0.01",)]
                self.assertAlmostEqual(math.log2(ratio), order, delta=0.1)
        self.refuses(f"bench {BETA} --data kick --method rk4", "rk4", 1)

    def test_table_and_csv_agree_for_any_threads(self):
        line = "bench --data PureS,quad --time 5,40 --dt 0.1 --reference extended"
        out = self.out(f"{line} --format csv --threads 1")
        self.assertEqual(self.out(f"{line} --format csv --threads 3"), out)
        table = self.out(line)
        self.assertIn("double-double", table)
        self.assertNotIn("An absolute error", table)
        self.assertEqual(len(rows(out)), 2 * 2 * 7 * 4)
        for error in cells(out).values():
            self.assertIn(f"{error:.3e}", table)

    def test_an_absolute_error_is_marked(self):
        table = self.out("bench --data PureS --time 200 --dt 0.1 --method rk4 --reference extended")
        self.assertIn("* An absolute error", table)

    def test_cells_within_the_reference_error_are_marked(self):
        line = f"bench {BETA} --data kick --time 0.001 --dt 0.001 --method b19"
        self.assertIn("~ Within the reference's own error", self.out(line))
        self.assertIn("within the reference's own error", self.toda(f"{line} --format csv")[1])

    def test_a_blow_up_spoils_no_other_run(self):
        out, err = self.toda("bench --data dirac --time 20 --dt 2,0.1 --method rk4 --format csv "
                             "--reference extended", code=1)
        self.assertIn("dirac, rk4, T = 20, dt = 2: ", err)
        for key, error in cells(out).items():
            self.assertEqual(math.isnan(error), key[5] == "2")

    def test_names_stay_text(self):
        name = '@two\nlines "x".csv'
        (self.folder / name).write_text("n,q,p\n3,0,1\n")
        out = self.out(f"bench {BETA} --time 1 --format csv --plugin {PLUGIN}", "--data", name)
        self.assertEqual({row["data"] for row in rows(out)}, {"'" + name.replace("\n", "\\n")})
        self.assertIn("'" + HOSTILE_METHOD, {row["method"] for row in rows(out)})


class Regions(CommandTest):
    def test_mirrored_data_gets_the_same_whole_score(self):
        (self.folder / "right.csv").write_text("n,a,b\n0,0.5,-4\n")
        line = "bench --data right.csv,dirac --method rk4 --time 30 --dt 0.05"
        out = self.out(f"{line} --regions whole,soliton-right,soliton --format csv")
        errors = {key[:3]: error for key, error in cells(out).items()}
        self.assertEqual([key[1] for key in errors][:6:2], ["whole", "soliton-right", "soliton"])
        for one, other in [("whole", "whole"), ("soliton", "soliton-right")]:
            for variable in "ab":
                ratio = errors["dirac", one, variable] / errors["right.csv", other, variable]
                self.assertAlmostEqual(ratio, 1, delta=1e-9)
        self.assertEqual(self.out(line).count(f"{errors['dirac', 'whole', 'a']:.3e}"), 2)
        self.assertNotIn("whole", self.out(f"{line} --format csv"))

    def test_the_table_has_the_whole_only_where_it_is_cheap(self):
        table = self.out("bench --data dirac --method sv2symp --time 5,1000 --dt 0.1")
        blocks = table.split("\n\n")
        self.assertEqual(["whole" in block for block in blocks[1:3]], [True, False])

    def test_regions_that_are_not_there_are_refused(self):
        self.refuses("bench --regions chain", "use whole")
        self.refuses(f"bench {RING} --regions soliton", "use whole")
        self.refuses("bench --regions left", "dispersive-right")
        self.refuses("bench --regions whole,whole", "twice")


class Growth(CommandTest):
    def test_a_saturated_error_has_no_power(self):
        line = f"bench {RING} --method sv2symp --time 300,400,500 --dt 0.25 --figure growth"
        self.assertEqual(powers(self.out(line)), {"sv2symp": "-"})

    def test_samples_leave_the_run_alone_and_match_shorter_runs(self):
        for sign in ["", "-"]:
            line = f"bench {RING} --method sv2symp,rk4 --dt 0.07 --format csv"
            growth = cells(self.out(f"{line} --time {sign}40 --figure growth"))
            single = cells(self.out(f"{line} --time {sign}20,{sign}40"))
            self.assertEqual(len(growth), 2 * 2 * 6)
            for key, error in single.items():
                self.assertAlmostEqual(growth[key] / error, 1, msg=key,
                                       delta=1e-7 if key[4].endswith("40") else 0.05)
        self.refuses(f"bench {RING} --time 2,1 --figure growth", "away from 0")

    @needs_mpfr
    def test_a_ring_takes_the_quicker_reference_and_names_it(self):
        table = self.out(f"bench {RING} --method sv2symp --time 1,1000 --dt 0.1")
        self.assertIn("T = 1, against extended", table)
        self.assertIn("T = 1000, against ist", table)
        still = "--ends fixed --particles 3 --stiffness 1e-14 --data kick --momentum 1e-7"
        out, err = self.toda(f"bench {still} --method srkn6b --time 1e9 --dt 1e5 --format csv")
        self.assertIn("ist (inverse scattering)", err)
        self.assertTrue(all(0 < error < 1e-8 for error in cells(out).values()))


class Reproduce(CommandTest):
    def test_one_folder_serves_one_command(self):
        line = "reproduce --data PureS --method rk4 --time 1000 --dt 1e-6 --save-every 0"
        self.wait_for("toda-reproduction/*.part", self.start(line))
        self.refuses(line, "another toda reproduce", 1)

    def test_a_damaged_state_is_named(self):
        line = "reproduce --data PureS --method rk4 --time 100 --dt 0.1"
        self.toda(line)
        state, = self.folder.glob("toda-reproduction/*.state")
        state.write_bytes(state.read_bytes()[:100])
        self.refuses(line, f"remove toda-reproduction/{state.name}", 1)
