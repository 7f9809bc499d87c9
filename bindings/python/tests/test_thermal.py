"""Thermal states by site, their warnings, and exact energies."""
import numpy as np
import pytest

import toda


def test_each_site_may_have_its_temperature():
    lattice = toda.Lattice(toda.Chain("beta", "fixed", 4000, beta=1))
    lattice.draw_thermal(np.repeat([2, 0], 2000))
    p = lattice.get("qp")[1]
    assert np.mean(p[:2000]**2) == pytest.approx(2, abs=0.25)
    assert not p[2000:].any()
    with pytest.raises(toda.ArgumentError, match="4000"):
        lattice.draw_thermal([1, 2])


def test_a_doubtful_state_warns():
    lattice = toda.Lattice(toda.Chain("alpha", "fixed", 8, alpha=1))
    with pytest.warns(Warning, match="break"):
        lattice.draw_thermal(0.3)


def test_a_state_scales_to_an_energy():
    lattice = toda.Lattice(toda.Chain("beta", "fixed", 1, beta=2))
    lattice.set("qp", [0.1])
    lattice.scale_energy(20)  # q^2 + q^4
    assert lattice.get("qp")[0] == pytest.approx([2], abs=1e-15)


def test_a_state_may_be_a_formula():
    lattice = toda.Lattice(toda.Chain("beta", "fixed", 3, beta=2))
    lattice.set_formula("q = n^2; p = -n")
    assert np.array_equal(lattice.get("qp"), [[1, 4, 9], [-1, -2, -3]])
