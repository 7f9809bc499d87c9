"""The frame's tensions, fused move and linear part, and the claim to conserve energy."""
import numpy as np
import pytest
import toda

from support import assert_near


def stepped(chain, method, dt, q=(0.4, 0.3, -0.2, 0.7), p=(0.1, 0.0, -0.3, 0.5)):
    lattice = toda.Lattice(chain)
    lattice.set("qp", q, p)
    toda.Stepper(lattice, method).step(dt)
    return lattice


def test_the_pieces_of_the_force():
    seen = {}

    @toda.integrator(order=1, needs_linear=True)
    def probe(frame, dt):
        seen.update(r=frame.x.copy(), tensions=frame.tensions(), energies=frame.bond_energies(),
                    force=frame.force_of_tensions([1, 2, 4, 8]), parts=frame.split_force())
        frame.drift_kick(dt, dt / 2)

    lattice = stepped(toda.Chain("beta", "periodic", 4, beta=2), probe, 0.5)
    r = seen["r"]
    assert_near(seen["tensions"], r + 2 * r**3, 1e-15)
    assert_near(seen["energies"], (r**2 + r**4) / 2, 1e-15)
    assert seen["force"].tolist() == [-7, 1, 2, 4]
    assert_near(seen["parts"][0], r - np.roll(r, 1), 1e-15)
    assert_near(seen["parts"][1], 2 * (r**3 - np.roll(r, 1)**3), 1e-15)
    assert_near(lattice.q, [0.45, 0.3, -0.35, 0.95], 1e-15)
    tensions = lattice.r + 2 * lattice.r**3
    assert_near(lattice.p - [0.1, 0, -0.3, 0.5], (tensions - np.roll(tensions, 1)) / 4, 1e-15)


def test_the_linear_flow_needs_its_flag():
    def flow(frame, dt):
        frame.linear_flow(dt)

    chain = toda.Chain("harmonic", "fixed", 1)
    lattice = stepped(chain, toda.integrator(order=2, needs_linear=True)(flow), 9, [1], [0])
    assert_near(lattice.q, [np.cos(9 * np.sqrt(2))], 1e-14)
    with pytest.raises(toda.UnsupportedError, match="NEEDS_LINEAR"):
        stepped(chain, toda.integrator(order=2)(flow), 9, [1], [0])


def test_the_claim_to_conserve_energy():
    assert toda.Method("avf2").conserves_energy and not toda.Method("trig2").conserves_energy
    assert toda.integrator(order=1, conserves_energy=True)(lambda frame, dt: None).conserves_energy
