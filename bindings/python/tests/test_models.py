"""Added forces, baths, initial data and tangent vectors, against closed forms."""
import math

import numpy as np
import pytest
from support import BETA, Boom, assert_near, boom, kicked

import toda


def solved(chain, time, method="rk4qp", dt=1e-3, **options):
    lattice = kicked(chain)
    toda.Stepper(lattice, method, toda.Options(**options)).advance(time, dt)
    return lattice


def test_coefficients_by_bond_and_by_site():
    random = np.random.default_rng(3)
    k, k2, masses = random.uniform(1, 2, 6), random.uniform(0, 1, 5), random.uniform(1, 2, 5)
    chain = toda.Chain("harmonic", "fixed", 5, stiffness=k, onsite_k2=k2, masses=masses)
    matrix = np.diag(k[:-1] + k[1:] + k2) - np.diag(k[1:-1], 1) - np.diag(k[1:-1], -1)
    squares, shapes = np.linalg.eigh(matrix / np.sqrt(np.outer(masses, masses)))
    omega, root = np.sqrt(squares), np.sqrt(masses)
    lattice = solved(chain, 2)
    assert_near(lattice.q, shapes @ (np.sin(2 * omega) / omega * shapes[2]) / root / root[2], 1e-12)
    assert np.array_equal(lattice.chain.stiffness, k) and lattice.chain.onsite_k4 == 0
    with pytest.raises(toda.ArgumentError, match=r"stiffness has the shape \(5,\)"):
        toda.Lattice(toda.Chain("harmonic", "fixed", 5, stiffness=k2))


def test_the_energy_of_each_term():
    q = np.array([0.3, -0.2, 0.9])
    lattice = toda.Lattice(toda.Chain(
        "rotor", "free", 3, stiffness=2, onsite_k4=3, onsite_cosine=0.5, onsite_period=4,
        onsite_spacing=1.5, force=0.25, tension=0.75))
    lattice.set("qp", q)
    onsite = 3 * q**4 / 4 + (1 - np.cos(np.pi / 2 * (q + 1.5 * np.arange(3)))) / 2 - q / 4
    assert lattice.energy() == pytest.approx(
        2 * sum(1 - np.cos(np.diff(q))) + sum(onsite) - 0.75 * (q[2] - q[0]), abs=1e-14)


def test_a_drive_and_damping_move_the_total_momentum():
    chain = toda.Chain("toda", "periodic", 4, damping=0.5, drives=[toda.Drive(2, 3, 2)])
    lattice = solved(chain, 2)
    driven = 3 * (0.5 * math.sin(4) - 2 * math.cos(4) + 2 * math.exp(-1)) / 4.25
    assert lattice.momentum() == pytest.approx(math.exp(-1) + driven, abs=1e-11)
    assert lattice.chain.drives == ((2, 3, 2, 0),)


def test_a_hook_is_like_the_built_in_forces():
    hook = toda.Hook(lambda t, q, p: -2 * q - p / 4 + np.eye(9)[0] * math.sin(t),
                     energies=lambda t, q, p: q**2)
    hooked = solved(toda.Chain("toda", "free", 9, hook=hook), 1, dt=0.02)
    twin = solved(toda.Chain("toda", "free", 9, onsite_k2=2, damping=0.25, drives=[(1, 1, 1)]), 1,
                  dt=0.02)
    assert_near(hooked.get("qp"), twin.get("qp"), 1e-13)
    assert hooked.energy() == pytest.approx(twin.energy(), abs=1e-13) and hooked.chain.hook is hook
    with pytest.raises(Boom):
        solved(toda.Chain("toda", "free", 9, hook=toda.Hook(boom, ignores_momenta=True)), 1, "sb3a")


@pytest.mark.parametrize("method", ["baoab", "obabo", "andersen", "nose-hoover"])
def test_heat_accounts_for_the_energy(method):
    stepper = toda.Stepper(kicked(), method, toda.Options(
        baths=[(9, 2, 1), (1, 0, 1) if method != "nose-hoover" else (1, 0.01, 0.1)], seed=5,
        generator="philox"))
    stepper.advance(20, 0.002)
    heat = stepper.heat()
    assert heat.sum() == pytest.approx(stepper.lattice.energy() - 0.5, abs=1e-3)
    assert heat[1] < 0 < heat[0]


def test_collisions_carry_the_energy_of_free_particles():
    lattice = kicked(toda.Chain("harmonic", "free", 5, springs=np.zeros(4)))
    stepper = toda.Stepper(lattice, "baoab", toda.Options(exchange_rate=1, seed=2))
    power = stepper.average("exchanged")
    for _ in range(50):
        stepper.run(0.1, 5)
        gained = lattice.p**2 / 2 - np.eye(5)[2] / 2
        assert_near(stepper.exchanged(), -np.cumsum(gained)[:-1], 1e-14)
        if gained.any():
            break
    assert gained.any()
    assert_near(power.result().mean * lattice.time, -np.cumsum(gained)[:-1], 1e-13)


def test_reseeding_gives_the_noise_of_a_new_stepper():
    stepper = toda.Stepper(kicked(), "baoab", toda.Options(baths=[(1, 1, 1)], seed=1))
    stepper.reseed(toda.member_seed(8, 2))
    stepper.advance(1, 0.1)
    twin = solved(BETA, 1, "baoab", 0.1, baths=[(1, 1, 1)], seed=toda.member_seed(8) + 2)
    assert np.array_equal(stepper.lattice.p, twin.p)
    assert abs(toda.member_seed(9) - toda.member_seed(8)) > 2**32


def test_initial_data():
    lattice = toda.Lattice(toda.Chain("toda", "periodic", 20000))
    lattice.draw_thermal(0.5, 7, pressure=1.5)  # exp(-r) is Gamma with shape 5 and scale 1/2
    assert_near([np.exp(-lattice.r).mean(), np.exp(-lattice.r).var(), lattice.p.var()],
                [2.5, 1.25, 0.5], 0.05)
    lattice.clear()
    lattice.add_gaussian(0.5, 2, seed=1)
    assert_near([lattice.q.std(), lattice.p.std()], [0.5, 2], 0.04)
    harmonic = toda.Lattice(toda.Chain("harmonic", "fixed", 9))
    harmonic.add_mode(2, energy=0.75, phase=1)
    assert_near(toda.Modes(harmonic).energies(harmonic), 0.75 * np.eye(9)[1], 1e-14)
    with pytest.raises(TypeError):
        harmonic.add_mode(2, 1, energy=1)


def test_the_tangent_matrix_of_an_oscillator():
    chain = toda.Chain("harmonic", "fixed", 1, stiffness=2)  # omega = 2
    stepper = toda.Stepper(toda.Lattice(chain), toda.Method("sb3a").tangents(free=True))
    stepper.advance(1, 1e-3)
    flow = np.array([[math.cos(2), math.sin(2) / 2], [-2 * math.sin(2), math.cos(2)]])
    assert_near(stepper.tangent_matrix(), flow, 1e-11)
    stepper.set_tangent_vectors([[1, 2], [3, 4]])
    stepper.advance(2, 1e-3)
    assert_near(stepper.tangent_vectors(), [flow @ [1, 2], flow @ [3, 4]], 1e-10)
    with pytest.raises(toda.ArgumentError, match="shape"):
        stepper.set_tangent_vectors([1, 2])


def test_the_lyapunov_spectrum_on_a_hilltop():
    chain = toda.Chain("harmonic", "fixed", 2, onsite_k2=-7)  # omega^2 = -6 and -4
    stepper = toda.Stepper(toda.Lattice(chain), toda.Method("sb3a").tangents())
    stepper.advance(1000, 0.02)
    assert_near(stepper.lyapunov_spectrum(), [6**0.5, 2, -2, -6**0.5], 0.01)
    resumed = toda.Checkpoint.from_bytes(stepper.to_bytes()).stepper()
    assert np.array_equal(resumed.lyapunov_spectrum(), stepper.lyapunov_spectrum())


def test_what_a_frame_gives():
    masses, seen = np.arange(1.0, 5), {}

    @toda.integrator(order=1, needs_q=True, parameter_count=2, history_values=1)
    def probe(frame, dt):
        v = np.r_[0, 1, 0, 0, 0, 0]
        seen.update(q=frame.displacements(), v=frame.velocities(), product=frame.jacobian(v),
                    sites=frame.sites)
        frame.drift(dt)
        frame.values[0] = frame.time_of() + frame.parameters[1]

    lattice = toda.Lattice(toda.Chain("harmonic", "periodic", 4, masses=masses, onsite_k2=5))
    lattice.set("qp", [4, 3, 2, 7], [1, 1, 1, 1])
    stepper = toda.Stepper(lattice, probe, toda.Options(parameters=[0, 10]))
    stepper.step(0.5)
    assert seen["sites"] == range(1, 5) and stepper.values.tolist() == [10.5]
    assert_near([seen[key][:4] for key in ("q", "v", "product")],
                [[4, 3, 2, 7], 1 / masses, [1, -7, 1, 0]], 1e-15)
    assert_near(lattice.q, [4, 3, 2, 7] + 0.5 / masses, 1e-15)
    with pytest.raises(toda.UnsupportedError, match="parameter"):
        toda.Stepper(lattice, "sv2symp", toda.Options(parameters=[1]))


def test_a_processed_euler_is_verlet():
    def euler(frame, dt):
        frame.drift(dt)
        frame.kick(dt)

    method = toda.integrator(order=2, preprocess=lambda frame, dt: frame.kick(dt / 2),
                             postprocess=lambda frame, dt: frame.kick(-dt / 2))(euler)
    assert method.processed
    assert_near(solved(BETA, 3, method, 0.1).p, solved(BETA, 3, "sv2symp", 0.1).p, 1e-14)


def test_an_implicit_tableau_keeps_a_quadratic_energy():
    midpoint = toda.Method.from_tableau("implicit", 2, [[0.5]], [1])
    assert midpoint.implicit and not toda.Method("rk4").implicit
    lattice = solved(toda.Chain("harmonic", "fixed", 9), 10, midpoint, 0.25)
    assert lattice.energy() == pytest.approx(0.5, abs=1e-14)


def test_a_null_rule_shortens_the_steps():
    heun = "heun", 2, [[0, 0], [1, 0]], [0.5, 0.5]
    steps = [solved(BETA, 1, toda.Method.from_tableau(*heun, embedded=[1, 0], null_rules=rules), 0,
                    tolerance=1e-5).steps for rules in (None, [[50, -50]])]
    assert steps[1] / steps[0] == pytest.approx(10, rel=0.1)
