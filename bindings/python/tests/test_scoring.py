import csv
import math
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from support import VERLET, Boom, assert_near, boom, kicked, needs_lapack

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


@needs_lapack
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


@needs_lapack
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


@needs_lapack
def test_the_integrator_example(capsys):
    runpy.run_path(PYTHON / "examples" / "integrator.py")
    printed = capsys.readouterr().out
    assert re.search(r"^order +pass", printed, re.M) and not re.search(r"^\S+ +fail", printed, re.M)
    leapfrog, rk4 = map(float, re.findall(r"  soliton (\S+)", printed))
    assert rk4 < 1e-7 < leapfrog < 1e-2


@needs_lapack
def test_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (TOP / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})
