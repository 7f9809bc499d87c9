"""Choosing a method and a step."""
import pytest

import toda


def test_a_choice_keeps_its_tolerance_and_is_that_of_solve():
    lattice = toda.Lattice.named("double")
    choice = toda.choose(lattice, 50, 1e-6, interval=5)
    assert lattice.time == 0
    start, seen = lattice.energy(), []
    choice.stepper(lattice).advance(50, choice.dt, observe=lambda s: seen.append(s.energy()))
    assert 1e-8 < max(abs(energy / start - 1) for energy in seen) < 1e-6
    result = toda.solve(data="double", time=50, tol=1e-6, observe="energy", every=5)
    assert result["energy"][-1] == seen[-1]


def test_a_step_that_is_too_long_is_told_before_and_after():
    lattice = toda.Lattice.named("double")
    with pytest.warns(toda.AccuracyWarning, match="at this step"):
        choice = toda.choose([lattice], 50, 1e-14, dt=0.5)
    with pytest.warns(toda.AccuracyWarning, match="past the tolerance"):
        choice.stepper(lattice).advance(50, choice.dt)
