import math
import signal

from support import (BETA, HOSTILE_METHOD, PLUGIN, SOURCE, CommandTest, cells, needs_lapack, rows)

PUBLISHED = (SOURCE / "bench/paper/published-errors.csv").read_text()


class Bench(CommandTest):
    @needs_lapack
    def test_published_cells(self):
        out, err = self.toda("bench --data NoS --method sv2symp,midpoint --convention tables "
                             "--format csv")
        self.assertEqual(out.splitlines()[0], PUBLISHED.splitlines()[0])
        self.assertIn("ist (inverse scattering)", err)
        published = cells(PUBLISHED)
        self.assertEqual(len(cells(out)), 8)
        for key, error in cells(out).items():
            self.assertAlmostEqual(error / published[key], 1, delta=0.01, msg=key)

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
        self.assertEqual({row["data"] for row in rows(out)}, {"'" + name})
        self.assertIn("'" + HOSTILE_METHOD, {row["method"] for row in rows(out)})


@needs_lapack
class Reproduce(CommandTest):
    RUNS = "--data PureS --method ab4,sv2symp --time 100,200 --dt 0.1,0.0005 --format csv"

    def test_cells_are_those_of_unbroken_runs_whatever_happens(self):
        expected = self.out(f"bench {self.RUNS} --convention tables")
        line = f"reproduce {self.RUNS} --dir kept --threads 1"
        self.toda("reproduce --data PureS --method ab4,sv2symp --time 100 --dt 5e-4 --dir kept")
        self.toda("reproduce --data PureS --method ab4,sv2symp --time 100,200 --dt 0.1 --dir kept")
        for number, code in [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)]:
            process = self.start(f"{line} --save-every 0")
            self.wait_for("kept/*.part", process)
            process.send_signal(number)
            self.finish(process, code)
            so_far = cells((self.folder / "kept/errors.csv").read_text())
            self.assertEqual(len(so_far), 24)
            self.assertLessEqual(so_far.items(), cells(expected).items())
            self.assertEqual(cells(self.out(f"{line} --score-only")), so_far)
        out, err = self.toda(line)
        self.assertEqual(out, expected)
        self.assertEqual((self.folder / "kept/errors.csv").read_text(), expected)
        self.assertEqual(err.count("finished"), 2)
        self.assertEqual(list(self.folder.glob("kept/*.part")), [])

    def test_dropping_sites_changes_no_cell(self):
        runs = "--data quad --method sv2symp --time 5000 --dt 0.05 --format csv --convention tables"
        whole = cells(self.out(f"bench {runs}"))
        cropped = cells(self.out(f"reproduce {runs}"))
        self.assert_close([cropped[key] / whole[key] for key in whole], [1] * 4, 1e-11)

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
