import numpy as np
import pytest

import toda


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
