import copy
import math

import numpy as np
import pytest
from support import BETA, QUARTIC, assert_near, assert_same_bits, kicked

import toda


def test_views_follow_flaschkas_change_of_variables():
    q, p = np.random.default_rng(1).normal(size=(2, 9))
    lattice = toda.Lattice(BETA)
    lattice.set("qp", q, p)
    r = np.diff(q, prepend=0, append=0)
    assert (lattice.sites, lattice.bonds) == (range(1, 10), range(10))
    for seen, expected in [(lattice.q, q), (lattice.p, p), (lattice.r, r), (lattice.b, -p / 2),
                           (lattice.a, np.exp(-r / 2) / 2)]:
        assert_near(seen, expected, 1e-14)
    assert lattice.energy() == pytest.approx(sum(p**2) / 2 + sum(r**2 / 2 + r**4 / 4))
    assert lattice.momentum() == pytest.approx(sum(p))
    assert sum(lattice.site_energies()) == pytest.approx(lattice.energy())
    assert_near(lattice.heat_currents()[1:-1], -(r + r**3)[1:-1] * (p[1:] + p[:-1]) / 2, 1e-13)
    assert_near(lattice.potential([2.0]), [[6], [10], [13]], 0)


@pytest.mark.parametrize("values", [[1, 2, 3], np.arange(1, 4, dtype=">f4"),
                                    np.arange(0.5, 3.5, 0.5)[1::2], np.arange(3, 0, -1.0)[::-1]])
def test_any_real_array_is_accepted(values):
    lattice = toda.Lattice()
    lattice.set("strain", y=values, first=np.int32(-1))
    assert list(lattice.get("strain", range(-2, 3))[1]) == [0, 1, 2, 3, 0]


@pytest.mark.parametrize("ends, bonds", [("fixed", 4), ("periodic", 3), ("free", 2), ("window", 3)])
def test_a_chain_reads_back(ends, bonds):
    springs = np.arange(1.0, bonds + 1)
    chain = toda.Lattice(toda.Chain("morse", ends, 3, masses=[1, 2, 3], springs=springs)).chain
    assert (chain.potential, chain.ends, chain.particles, chain.decay) == ("morse", ends, 3, 1)
    assert list(chain.masses) == [1, 2, 3] and list(chain.springs) == list(springs)
    assert len(toda.Lattice(chain).bonds) == bonds
    with pytest.raises(toda.ArgumentError, match="springs has the shape"):
        toda.Lattice(toda.Chain("morse", ends, 3, springs=springs[1:]))


@pytest.mark.parametrize("misuse, kind, cause", [
    (lambda x: x.set("ab", [0.5, -1]), toda.ArgumentError, "positive"),
    (lambda x: x.set("qp", [math.nan]), toda.ArgumentError, "finite"),
    (lambda x: x.set("qp", [1, 2], [1]), toda.ArgumentError, "shape"),
    (lambda x: x.set("qp", [[1]]), toda.ArgumentError, "shape"),
    (lambda x: x.set("qp", [1j]), TypeError, "complex"),
    (lambda x: x.set("pq", [1]), toda.UnknownNameError, "pq"),
    (lambda x: x.set(x.q, x.p), TypeError, "view must be one of the names"),
    (lambda x: x.get("ab", range(0, 9, 2)), toda.ArgumentError, "step of 1"),
    (lambda x: x.get("ab", range(10**15)), toda.LimitError, "count"),
    (lambda x: x.add_kick(2**64 + 1, 1), toda.ArgumentError, "outside the range"),
    (lambda x: x.add_kick(1.5, 1), TypeError, "integer"),
    (lambda x: x.add_kick(1, "1"), TypeError, "real number"),
    (lambda x: x.set_named("double\0"), toda.ArgumentError, "null"),
    (lambda x: x.set_named("triple"), toda.UnknownNameError, "triple"),
    (lambda x: x.load_csv("no such file"), OSError, "no such file"),
    (lambda x: x.q.fill(0), ValueError, "read-only"),
    (lambda x: toda.Lattice(toda.Chain("beta", "fixed", 10**12)), toda.LimitError, "limit"),
    (lambda x: toda.Stepper(x, "rk4"), toda.UnsupportedError, "Toda"),
    (lambda x: toda.Stepper(x, "sv2symp").step(0), toda.ArgumentError, "dt"),
    (lambda x: toda.Stepper(x, "sv2symp").run(0.1, -1), toda.ArgumentError, "-1")])
def test_bad_input_names_its_cause_and_changes_nothing(misuse, kind, cause):
    lattice = kicked()
    with pytest.raises(kind, match=cause):
        misuse(lattice)
    assert_same_bits(lattice, kicked())


@pytest.mark.parametrize("duplicate", [toda.Lattice.copy, copy.copy, copy.deepcopy])
def test_copies_are_independent(duplicate):
    lattice = kicked(toda.Chain(QUARTIC, "fixed", 9))
    lattice.set_clock(2.5, 7)
    twin = duplicate(lattice)
    lattice.clear()
    assert (lattice.energy(), twin.energy(), twin.time, twin.steps) == (0, 0.5, 2.5, 7)


def test_solitons():
    assert toda.data_names() == ["NoS", "PureS", "double", "quad", "dirac"]
    sites = range(-20, 20)
    a = np.sqrt(1 + (math.sinh(0.4) / np.cosh(0.4 * np.array(sites) + 3 * math.sinh(0.4)))**2) / 2
    assert_near(toda.exact_solitons([toda.Soliton(0.4)], 3, sites)[0], a - 0.5, 1e-15)
    lattice = toda.Lattice()
    lattice.set_solitons([(0.4, 0)], time=3)
    assert_near(lattice.get("ab", sites)[0], a, 1e-15)
    assert_near(lattice.lax_spectrum(), [math.cosh(0.4)], 1e-12)
    assert_near(lattice.integrals(2), [lattice.momentum(), lattice.energy()], 1e-13)


def test_modes_and_packets():
    lattice = toda.Lattice(toda.Chain("harmonic", "fixed", 15))
    modes = toda.Modes(lattice)
    assert_near(modes.frequencies, 2 * np.sin(np.pi * np.arange(1, 16) / 32), 1e-15)
    lattice.add_mode_packet(range(2, 6), energy=4, seed=3)
    energies = modes.energies(lattice)
    assert_near(energies, [0, 1, 1, 1, 1] + [0] * 10, 1e-13)
    assert toda.spectral_entropy(energies) == pytest.approx(math.log(4))
    assert toda.participation_number(energies) == pytest.approx(4)
    lattice.clear()
    lattice.add_wave_packet(centre=8, width=1, wavenumber=1, amplitude=0.5)
    assert lattice.q[7:9] == pytest.approx([0.5, 0.5 * math.exp(-0.5) * math.cos(1)])


def test_thermal_states_are_seeded():
    lattice = toda.Lattice(toda.Chain("beta", "periodic", 2000, beta=1))
    twin = lattice.copy()
    lattice.set_thermal(0.3, seed=5)
    twin.set_thermal(0.3, seed=5)
    assert_same_bits(lattice, twin)
    assert np.mean(lattice.p**2) == pytest.approx(0.3, rel=0.15)


def test_a_ring_at_rest_has_the_free_spectrum():
    ring = toda.Lattice(toda.Chain("toda", "periodic", 4))
    assert_near(ring.lax_spectrum(), [-1, 0, 0, 1], 1e-14)


def test_tables(tmp_path):
    path, lattice, loaded = tmp_path / "état.csv", toda.Lattice.named("quad"), toda.Lattice()
    lattice.save_csv(path, "deviation")
    loaded.load_csv(path)
    assert np.array_equal(loaded.get("deviation", lattice.sites), lattice.get("deviation"))
    np.savetxt(path, [[3, 0.75, 0.25]], header="n a b")
    loaded.load_csv(str(path))
    assert_near(loaded.get("ab", range(2, 4)), [[0.5, 0.75], [0, 0.25]], 0)
    path.write_text("n,a,b\n1,0.5,x\n")
    with pytest.raises(toda.FormatError, match="line 2"):
        loaded.load_csv(path)
