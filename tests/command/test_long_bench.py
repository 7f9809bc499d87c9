"""Benchmarks at long times, which take minutes under a sanitizer."""
import signal

from support import SOURCE, CommandTest, cells, needs_mpfr, powers

PUBLISHED = (SOURCE / "bench/paper/published-errors.csv").read_text()


class LongTest(CommandTest):
    patience = 900


class Bench(LongTest):
    def test_published_cells(self):
        out, err = self.toda("bench --data NoS --method sv2symp,midpoint --convention tables "
                             "--format csv")
        self.assertEqual(out.splitlines()[0], PUBLISHED.splitlines()[0])
        self.assertIn("ist (inverse scattering)", err)
        published = cells(PUBLISHED)
        self.assertEqual(len(cells(out)), 8)
        for key, error in cells(out).items():
            self.assertAlmostEqual(error / published[key], 1, delta=0.01, msg=key)

    @needs_mpfr
    def test_symplectic_errors_grow_as_t_and_others_as_its_square(self):
        found = powers(self.out("bench --ends periodic --particles 8 --data cnoidal --modulus 0.99 "
                                "--regions whole --method srkn6b,rk4 --dt 0.025 "
                                "--time 4e3,8e3,16e3,32e3 --figure growth"))
        self.assertAlmostEqual(float(found["srkn6b"]), 1, delta=0.1)
        self.assertAlmostEqual(float(found["rk4"]), 2, delta=0.2)


class Reproduce(LongTest):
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
