"""Samples, events, averages, means and correlations."""
import math
import os
import statistics
import subprocess

from support import BETA, HOT, CommandTest, column, rows

SWING = "solve --potential harmonic --ends fixed --particles 1 --data mode"  # q = cos(t sqrt 2)
PERIOD = 2 * math.pi / math.sqrt(2)


def bessel(order, x):
    """J by its integral, for which the trapezoidal rule converges geometrically."""
    angles = [2 * math.pi * i / 128 for i in range(128)]
    return sum(math.cos(order * angle - x * math.sin(angle)) for angle in angles) / 128


def averages(out, quantity):
    return {int(row["index"]): (float(row["mean"]), float(row["error"]))
            for row in rows(out) if row["quantity"] == quantity}


class Samples(CommandTest):
    def test_the_state_against_time(self):
        line = f"{HOT} --method sb3a --dt 0.1 --time 2"
        for view, x, y in [("qp", "q", "p"), ("deviation", "a_minus_half", "b")]:
            last = rows(self.out(f"{line} --view {view} --observe state --every 1"))[-1]
            state = rows(self.out(f"{line} --view {view}"))
            self.assertEqual(len(last), 1 + len(state) + 12)
            for row in state:
                self.assertEqual(last[f"{x}_{row['n']}"], row[x])
                self.assertEqual(float(last.get(f"{y}_{row['n']}", 0)), float(row[y]))

    def test_log_spaced_and_listed_samples_leave_the_trajectory(self):
        line = f"{HOT} --method sv2symp --dt 0.125 --time 1000"
        final = column(self.out(f"{line} --view qp"), "q")[4]
        for rule, times in [
            ("--every 1 --per-decade 2", [0, 1, 3.25, 10, 31.625, 100, 316.25, 1000]),
            ("--times 0.3,77", [0, 0.375, 77, 1000]),
        ]:
            out = self.out(f"{line} --observe q {rule}")
            self.assertEqual((column(out, "t"), column(out, "q_5")[-1]), (times, final))

    def test_an_ensemble_samples_as_one_chain_does(self):
        for method in ["sv2symp --dt 0.0333333333", "taylor"]:
            line = f"solve {BETA} --data mode --time 2 --observe energy --every 1 --method {method}"
            self.assertEqual([(row["t"], row["energy"]) for row in rows(self.out(line))],
                             [(row["t"], row["energy"])
                              for row in rows(self.out(f"{line} --members 1"))])

    def test_events_are_samples(self):
        for method in ["taylor", "b19 --dt 0.1", "b19 --dt 0.1 --members 1"]:
            line = f"{SWING} --method {method} --time 9 --observe p --event q_1=0.5"
            self.assert_close(column(self.out(line), "t"),
                              [PERIOD * k / 6 for k in (1, 5, 7, 11)], 1e-11)
            self.assert_close(column(self.out(f"{line} --crossing rising"), "p_1"),
                              [math.sqrt(1.5)] * 2, 1e-11)

    def test_an_event_ends_the_run(self):
        line = f"{SWING} --method b19 --dt 0.1 --time 9 --view qp --until"
        out, err = self.toda(f"{line} q_1=0 --crossing rising")
        self.assert_close(column(out, "p"), [math.sqrt(2)], 1e-11)
        self.assertAlmostEqual(float(err.split("t = ")[1]), 0.75 * PERIOD, delta=1e-11)
        self.assert_close(column(self.out(f"{line} q_1=0 --members 2"), "q"), [0, 0], 1e-11)
        self.assertIn("did not come", self.toda(f"{line} mode_1=5")[1])

    def test_refusals(self):
        line = f"{HOT} --method sb3a --dt 0.1 --time 1"
        for extra, cause in [
            ("--observe q --every 1 --times 1", "only one"), ("--observe q --times 2,1", "rise"),
            ("--until q_13=0", "from 1 to 12"), ("--until lyapunov=1", "function of the state"),
            ("--until q_1", "COLUMN=VALUE"), ("--observe q --average q --every 1", "one table"),
            ("--mean", "needs --members"), ("--average lyapunov", "cannot take"),
            ("--average heat", "needs --baths"), ("--average q --from 1", "after --from"),
            ("--correlate x", "'x'"), ("--correlate p,p:p", "twice"),
            ("--correlate p:current", "only with itself"), ("--correlate p --every 2", "<="),
            ("--members 2 --mean --observe q --event q_1=0", "common times"),
            ("--from 0", "needs --average"), ("--log x", "needs --plot"),
        ]:
            self.refuses(f"{line} {extra}", cause)
        self.refuses(f"{line} --correlate p", "ring", 1)
        self.refuses(f"{line} --average lax", "Lax", 1)
        self.refuses(f"{HOT} --method taylor --time 1 --average q", "needs --every")


class Tangents(CommandTest):
    def test_the_matrix_of_an_oscillator(self):
        out = self.out(f"{SWING} --method b19 --dt 0.05 --time 2 --tangent-matrix")
        omega = math.sqrt(2)
        cos, sin = math.cos(2 * omega), math.sin(2 * omega)
        self.assertEqual(out.splitlines()[0], "row,q_1,p_1")
        self.assert_close(column(out, "q_1") + column(out, "p_1"),
                          [cos, -omega * sin, sin / omega, cos], 1e-12)

    def test_the_matrix_at_an_event_is_that_of_its_time(self):
        line = f"solve {BETA} --data mode --mode 5 --method b19 --dt 0.05 --tangent-matrix"
        out, err = self.toda(f"{line} --time 99 --until q_1=0")
        self.assert_close(column(out, "p_2"),
                          column(self.out(f"{line} --time {err.split('t = ')[1]}"), "p_2"), 1e-12)

    def test_exponents_come_in_pairs(self):
        out = self.out("solve --potential beta --beta 1 --ends fixed --particles 4 --data thermal "
                       "--temperature 30 --method sb3a --dt 0.02 --time 2000 --observe exponents "
                       "--every 2000")
        exponents = [column(out, f"exponent_{k}")[-1] for k in range(1, 9)]
        self.assertGreater(exponents[0], 0.1)
        self.assert_close(exponents, [-x for x in reversed(exponents)], 0.005)


class Averages(CommandTest):
    def test_an_average_is_the_mean_of_its_samples(self):
        line = ("solve --potential beta --beta 1 --ends periodic --particles 5 --masses 1,2 "
                "--data kick --method sb3a --dt 0.125 --time 40 --every 0.5")
        quantities = "temperature,currents,site-energies,r,current"
        series = [row for row in rows(self.out(f"{line} --observe {quantities}"))
                  if float(row["t"]) >= 10]
        out = self.out(f"{line} --average {quantities} --from 10")
        self.assertEqual(out.splitlines()[0], "quantity,index,mean,error")
        self.assertEqual(len(rows(out)), 21)
        stems = {"currents": "current", "site-energies": "energy"}
        for row in rows(out):
            name = row["quantity"]
            name = name if name == "current" else f"{stems.get(name, name)}_{row['index']}"
            self.assertAlmostEqual(float(row["mean"]),
                                   statistics.fmean(float(at[name]) for at in series), delta=1e-14)

    def test_an_invariant_is_its_own_average(self):
        line = "solve --ends periodic --particles 4 --data kick --method taylor --time 3 --every 1"
        start = rows(self.out(f"{line} --observe lax:2,actions:1"))[0]
        out = self.out(f"{line} --average lax:2,actions:1 --members 2")
        self.assertEqual([row["index"] for row in rows(out)], ["1", "2", "1"])
        self.assert_close(column(out, "mean"), [float(cell) for cell in list(start.values())[1:]],
                          1e-12)

    def test_heat_flows_as_rieder_lebowitz_and_lieb_found(self):
        line = ("solve --potential harmonic --ends fixed --particles 12 --data rest --method obabo "
                "--dt 0.05 --baths 1:3:0.8,12:1:0.8 --average heat,currents --from 100")
        out, err = self.toda(f"{line} --time 20000")
        v = 1 / 0.8**2
        flux = (1 + v / 2 - v / 2 * math.sqrt(1 + 4 / v)) / 0.8
        heat, currents = averages(out, "heat"), averages(out, "currents")
        self.assertEqual((list(heat), err), ([1, 12], ""))
        for sign, (mean, error) in [(1, heat[1]), (-1, heat[12]), (1, currents[6])]:
            self.assertLess(error, 0.05 * flux)
            self.assertAlmostEqual(sign * mean, flux, delta=4 * error)
        self.assertIn("too short", self.toda(f"{line} --time 103")[1])

    def test_swaps_carry_the_rest_of_the_flux(self):
        out = self.out("solve --potential harmonic --ends fixed --particles 4 --data rest "
                       "--method obabo --dt 0.05 --baths 1:3:1,4:1:1 --exchange 1 --time 4000 "
                       "--average heat,currents,exchanged")
        swapped = averages(out, "exchanged")[2][0]
        self.assertGreater(swapped, 0.1)
        self.assertAlmostEqual(averages(out, "currents")[2][0] + swapped,
                               averages(out, "heat")[1][0], delta=0.01)

    def test_baths_account_for_the_energy(self):
        for method in ["andersen", "nose-hoover", "obabo --exchange 0.5"]:
            out = self.out(f"{HOT} --method {method} --dt 0.002 --time 10 --baths 1:9:1,7:5:1 "
                           "--observe energy,heat --every 10")
            first, last = column(out, "energy")
            given = column(out, "heat_1")[-1] + column(out, "heat_7")[-1]
            self.assertGreater(abs(given), 1)
            self.assertAlmostEqual(last - first, given, delta=0.01)


class Means(CommandTest):
    def check_mean(self, line, key, names):
        members, means = rows(self.out(line)), rows(self.out(f"{line} --mean"))
        self.assertEqual([row[key] for row in means], [row[key] for row in members
                                                       if row["member"] == "0"])
        self.assertEqual(list(means[0]), [key] + [name + end for name in names
                                                  for end in ("", "_error")])
        for mean in means:
            for name in names:
                values = [float(row[name]) for row in members if row[key] == mean[key]]
                self.assert_close([float(mean[name]), float(mean[f"{name}_error"])],
                                  [statistics.fmean(values),
                                   statistics.stdev(values) / math.sqrt(len(values))], 1e-13)

    def test_a_mean_is_that_of_the_members_rows(self):
        # That many members on one thread make three cohorts.
        line = f"{HOT} --method baoab --baths 1:2:1 --dt 0.1 --time 1 --members 150 --threads 1"
        self.check_mean(f"{line} --observe entropy,modes:1 --every 0.3", "t", ["entropy", "mode_1"])
        self.check_mean(f"{line} --view qp", "n", ["q", "p"])

    def test_failed_members_are_named_and_left_out(self):
        line = ("solve --potential alpha --alpha 1 --ends fixed --particles 6 --data modes "
                "--modes 1:6 --energy 0.42 --time 40 --method sb3a --dt 0.1 --members 70 "
                "--threads 1 --view qp --sites 2:2")
        survivors = column(self.out(line, code=1), "q")
        out, err = self.toda(f"{line} --mean", code=1)
        self.assertIn(f"{70 - len(survivors)} of the 70 members failed", err)
        self.assertAlmostEqual(column(out, "q")[0] / statistics.fmean(survivors), 1, delta=1e-13)

    def test_memory_does_not_grow_with_the_members(self):
        def peak(members, mean):
            process = self.start(f"solve {BETA} --data kick --spread 1,1 --method sv2symp --dt 0.1 "
                                 f"--time 0.1 {mean} --threads 1 --members {members}",
                                 stdout=subprocess.DEVNULL,
                                 env={**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"})
            _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            return usage.ru_maxrss

        # In kilobytes. The members would take twice this even at 1 kB each.
        for mean in ["--mean", ""]:
            self.assertLess(peak(20000, mean) - peak(200, mean), 10000)


class Correlations(CommandTest):
    RING = ("solve --potential harmonic --ends periodic --particles 32 --data thermal "
            "--temperature 2 --pressure 0 --method sb3a --dt 0.1")

    def test_a_harmonic_ring_gives_bessel_functions(self):
        out = self.out(f"{self.RING} --members 300 --time 20 --correlate p,r "
                       "--every 1.5 --max-lag 3")
        self.assertEqual(out.splitlines()[0], "t,n,pair,mean,error")
        self.assertEqual(len(rows(out)), 4 * 3 * 32)
        scores = []
        for row in rows(out):
            n, t = int(row["n"]), float(row["t"])
            truth = 2 * {"p:p": bessel(2 * n, 2 * t), "r:r": bessel(2 * n, 2 * t),
                         "r:p": -bessel(2 * n + 1, 2 * t),
                         "p:r": -bessel(2 * n - 1, 2 * t)}[row["pair"]]
            self.assertLess(float(row["error"]), 0.04)
            scores.append((float(row["mean"]) - truth) / float(row["error"]))
        self.assertLess(max(map(abs, scores)), 4.5)
        self.assertGreater(statistics.pstdev(scores), 0.6)

    def test_a_harmonic_ring_keeps_its_current(self):
        out = self.out(f"{self.RING} --members 400 --time 4 --correlate current --every 2")
        self.assertEqual([(row["t"], row["n"], row["pair"]) for row in rows(out)],
                         [(t, "0", "current:current") for t in "024"])
        # The variance of the total current is N T^2 / 2.
        self.assert_close(column(out, "mean"), [64] * 3, 4 * column(out, "error")[0])
        self.assert_close(column(out, "mean"), column(out, "mean")[:1] * 3, 1e-3)
