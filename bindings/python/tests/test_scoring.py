import csv
import math
import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from support import VERLET, Boom, assert_near, boom, kicked, needs_mpfr

import toda

PYTHON = Path(__file__).resolve().parents[1]
TOP = PYTHON.parents[1]


def test_scattering_data():
    (state,) = toda.Scattering(toda.Lattice.named("PureS")).bound_states
    assert (state.eigenvalue, state.velocity) == pytest.approx(
        (math.cosh(0.4), -math.sinh(0.4) / 0.4))
    dirac = toda.Scattering(toda.Lattice.named("dirac"))
    assert dirac.speed == pytest.approx(4 / math.asinh(4))
    z = np.exp(1j * np.linspace(0.1, 3, 6)).reshape(2, 3).T
    transmitted = 1 / (1 + 16 / z.imag**2)
    assert_near(abs(dirac.transmission(z))**2, transmitted, 1e-13)
    for left in (False, True):
        assert_near(abs(dirac.reflection(z, left=left))**2, 1 - transmitted, 1e-13)


def test_the_two_references_agree():
    data, sites = toda.Lattice.named("double"), range(-12, -8)
    scattering, extended = toda.Scattering(data), toda.Extended(data)
    extended.advance(10)
    solution = scattering.solve(10, sites)
    assert extended.time == 10 and solution.estimate.max() < 1e-11
    assert_near(solution[:2], extended.get(sites=sites)[:2], 1e-12)
    outside = scattering.sites(10, 1e-10).stop
    assert abs(extended.get(sites=range(outside, outside + 9)).y).max() < 1e-10
    points = scattering.solve_points([[0], [10]], sites)
    assert_near(points.y, [data.get("ab", sites)[1], solution.y], 1e-12)
    with pytest.raises(TypeError):
        scattering.solve_points(1, 0.5)
    with pytest.raises(Boom):
        toda.Scattering(data, progress=boom).solve(100, range(-100, 100))


def test_the_benchmark_gives_published_cells():
    with open(TOP / "bench/paper/published-errors.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file)
                if (row["data"], row["method"], float(row["T"]), float(row["dt"]))
                == ("double", "sv2symp", 1000, 0.01)]
    score = toda.benchmark("double", "sv2symp", 1000, 0.01, convention="tables")
    assert (len(rows), score.steps, score.solver, score.convention) == (4, 100_000, "ist", "tables")
    for row in rows:
        assert score[row["region"], row["variable"]] == pytest.approx(float(row["error"]), rel=0.01)


def test_a_method_in_python_is_scored():
    lattice = kicked()
    reference = toda.Reference(lattice, 2)
    coarse, fine = reference.run(VERLET, 0.02), reference.run(VERLET, 0.01)
    assert reference.solver == "extended" and not fine.cells["chain", "b"].unresolved
    assert coarse["chain", "b"] / fine["chain", "b"] == pytest.approx(4, rel=0.01)
    toda.Stepper(lattice, VERLET).advance(2, 0.01)
    assert reference.score(lattice).cells == fine.cells
    sites = reference.sites("chain")
    assert_near(reference.get(sites).y, lattice.get("ab", sites)[1], 1e-4)
    with pytest.raises(Boom):
        reference.run(toda.integrator(order=1)(boom), 0.1)


def test_sorted_norms():
    assert toda.sorted_norm([1, -4, 0, 3], 0.5) == 5
    assert toda.sorted_error([2, 5], [2, 3], 1) == 2
    assert toda.sorted_error([0, 5], [0, 4], 1, background=0) == 0.25


def test_the_check_catches_a_false_claim():
    report = toda.check(toda.Method.from_splitting("boast", 4, [0, 1], [0.5, 0.5]))
    assert "order" in report.failures and report["order"].figure == pytest.approx(2, abs=0.1)
    assert not toda.check("sv2symp").failures
    with pytest.raises(Boom):
        toda.check(toda.integrator(order=1)(boom))


def test_the_recurrence_example(capsys):
    runpy.run_path(PYTHON / "examples" / "recurrence.py")
    assert "97.8% of its energy at 157 periods" in capsys.readouterr().out


def test_the_integrator_example(capsys):
    runpy.run_path(PYTHON / "examples" / "integrator.py")
    printed = capsys.readouterr().out
    assert re.search(r"^order +pass", printed, re.M) and not re.search(r"^\S+ +fail", printed, re.M)
    leapfrog, rk4 = map(float, re.findall(r"  soliton (\S+)", printed))
    assert rk4 < 1e-7 < leapfrog < 1e-2


def test_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (TOP / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(blocks) >= 4
    exec("\n".join(blocks), {})


def test_both_references_give_q():
    data, sites = toda.Lattice.named("double"), range(-8, -2)
    extended, stepped = toda.Extended(data), data.copy()
    extended.advance(4)
    toda.Stepper(stepped, "taylor").advance(4)
    scattering = toda.Scattering(data)
    for solution in (extended.get("qp", sites), scattering.solve(4, sites, "qp"),
                     scattering.solve_points(4, sites, "qp")):
        assert_near(solution[:2], stepped.get("qp", sites), 1e-11)


def test_an_accuracy_error_holds_the_best_values():
    chaotic = toda.Lattice(toda.Chain("beta", "fixed", 9, beta=1))
    chaotic.add_kick(3, 30)
    extended = toda.Extended(chaotic)
    with pytest.raises(toda.AccuracyError) as caught:
        extended.advance(1e4)
    best = pickle.loads(pickle.dumps(caught.value)).solution
    assert 0 < extended.time < 1e4 and np.array_equal(best, extended.get())
    data, sites = kicked(toda.Chain(), 100), range(20, 30)
    with pytest.raises(toda.AccuracyError) as caught:  # doubles near 100 are 1e-14 apart
        toda.Scattering(data, tolerance=1e-15).solve(2, sites, "strain")
    best, extended = caught.value.solution, toda.Extended(data, tolerance=1e-11)
    extended.advance(2)
    assert 1e-15 < best.estimate.max() < 1e-10
    assert_near(best[:2], extended.get("strain", sites)[:2], 1e-10)


@needs_mpfr
def test_the_ring_follows_the_cnoidal_wave():
    lattice = toda.Lattice(toda.Chain("toda", "periodic", 8))
    lattice.set_cnoidal(1, 0.9)
    ring, actions = toda.Ring(lattice), lattice.actions()
    series = ring.solve([50, 100], view="strain")
    assert series.x.shape == (2, 8) and series.estimate.max() < 1e-15
    lattice.set_cnoidal(1, 0.9, time=100)
    assert_near([series.x[1], series.y[1]], [lattice.r, lattice.p], 1e-12)
    assert_near(ring.solve(100, range(9, 11), "strain").y, lattice.p[:2], 1e-12)
    assert len(actions) == 7 and np.count_nonzero(actions > 1e-12) == 1
    references = toda.Reference.at_times(lattice, [101, 102], solver="ist")
    assert_near(references[1].get(range(1, 9))[:2], ring.solve(102)[:2], 1e-12)


def test_small_actions_are_energy_over_frequency():
    lattice = toda.Lattice(toda.Chain("toda", "fixed", 5))
    lattice.add_mode(2, energy=1e-12)
    assert_near(lattice.actions() * 1e12, np.eye(5)[1], 1e-5)  # omega = 2 sin(pi / 6)


def test_mirrored_data_gets_mirrored_scores():
    scores = []
    for momentum in (2, -2):
        data = toda.Lattice()
        data.add_kick(0, momentum)
        reference = toda.Reference(data, 10, regions=["soliton", "soliton-right", "whole"])
        scores.append(reference.run("rk4", 0.1))
    left, right = (reference.sites(region, solved=True) for region in ("soliton", "soliton-right"))
    assert left.stop <= 0 <= right.start and abs(right.start + left[-1]) <= 1
    assert len(scores[0].cells) == 6
    assert scores[0]["whole", "b"] == pytest.approx(scores[1]["whole", "b"], rel=1e-6)
    assert scores[0]["soliton-right", "b"] == pytest.approx(scores[1]["soliton", "b"], rel=1e-6)


def test_an_array_is_scored_and_its_gaps_are_named():
    reference = toda.Reference("double", 10)
    lattice, sites = toda.Lattice.named("double"), range(-90, 90)
    toda.Stepper(lattice, "rk4").advance(10, 0.1)
    run = reference.run("rk4", 0.1)
    assert run.forces == 400 and 0 < run.energy_error < 1e-2
    array = np.column_stack([sites, *lattice.get("ab", sites)])
    score = reference.score(toda.Table(array, columns="n,a,b"))
    assert score["soliton", "a"] == pytest.approx(run["soliton", "a"], rel=1e-9)
    with pytest.raises(toda.ArgumentError, match="lacks sites 30 to 45"):
        reference.score(toda.Table(array[:120], columns="n,a,b"))
