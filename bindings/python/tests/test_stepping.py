import math

import numpy as np
import pytest
from support import BETA, QUARTIC, VERLET, assert_near, assert_same_bits, kicked

import toda


def advanced(method, chain=BETA, time=5, dt=0.05, **options):
    lattice = kicked(chain)
    toda.Stepper(lattice, method, toda.Options(**options)).advance(time, dt)
    return lattice


@toda.integrator(order=2, adaptive=True, tolerance=1e-6)
def heun_euler(frame, dt):
    first = np.array(frame.rhs())
    second = np.array(frame.rhs(frame.x + dt * first[0], frame.y + dt * first[1]))
    frame.x, frame.y = np.array([frame.x, frame.y]) + dt / 2 * (first + second)
    frame.error, frame.error_power = abs(dt / 2 * (second - first)).max(), 2


def test_the_catalogue():
    assert [method.name for method in toda.methods()[:7]] == [
        "midpoint", "midpointqp", "sv2symp", "ab4", "rk4", "rk4qp", "rkf45"]
    rk4, verlet = toda.Method("rk4"), toda.Method("sv2symp")
    assert (rk4.order, rk4.variables, rk4.symplectic, rk4.adaptive) == (4, "ab", False, False)
    assert verlet.symplectic and verlet.reversible and verlet.summary


@pytest.mark.parametrize("kernel", toda.kernels())
def test_own_arrays_follow_a_harmonic_mode(kernel):
    shape, omega = np.sin(2 * np.pi * np.arange(1, 10) / 10), 2 * math.sin(np.pi / 10)
    q, p = shape.copy(), np.zeros(9)
    lattice = toda.Lattice(toda.Chain("harmonic", "fixed", 9))
    stepper = toda.Stepper(lattice, "rk4qp", toda.Options(kernel=kernel))
    stepper.run_arrays(q, p, 1e-3, 1000)
    q *= 2
    p *= 2
    stepper.run_arrays(q, p, 1e-3, 1000)
    assert_near(q, 2 * shape * math.cos(2 * omega), 1e-12)
    for bad in [list(q), q[:8], q.astype("f4"), np.zeros(18)[::2], lattice.q, p]:
        with pytest.raises((TypeError, toda.ArgumentError)):
            stepper.run_arrays(bad, p, 1e-3)


def test_observers_sample_and_stop():
    stepper, times = toda.Stepper(kicked(), "sv2symp"), []
    assert stepper.advance(1, 0.125, observe=lambda state: times.append(state.time), interval=0.5)
    assert times == [0, 0.5, 1]
    assert not stepper.run(0.125, 99, observe=lambda state: np.int64(state.steps) >= 19, every=5)
    assert stepper.lattice.steps == 20
    assert stepper.run(0.125, 3, observe=lambda state: state.get())


def test_an_adaptive_method_is_observed_between_its_steps():
    seen = []
    toda.Stepper(kicked(), "taylor").advance(2, observe=lambda s: seen.append(s.copy()), interval=1)
    assert [state.time for state in seen] == [0, 1, 2]
    assert_near(seen[1].p, advanced("rk4qp", time=1, dt=1e-3).p, 1e-11)


@pytest.mark.parametrize("method, twin", [
    (VERLET, "sv2symp"),
    (toda.Method.from_splitting("mine", 2, [0, 1], [0.5, 0.5]), "sv2symp"),
    (toda.Method.from_tableau("mine", 2, [[0, 0], [0.5, 0]], [0, 1]), "midpointqp")])
@pytest.mark.parametrize("chain", [BETA, toda.Chain(), toda.Chain("toda", "periodic", 5)])
def test_own_methods_match_built_in_ones(method, twin, chain):
    sites = range(-9, 12)
    assert_near(advanced(method, chain).get("qp", sites), advanced(twin, chain).get("qp", sites),
                1e-13)


def test_an_adaptive_method_in_python():
    lattice = advanced(heun_euler, time=1, dt=0)
    assert 100 < lattice.steps < 5000
    assert_near(lattice.p, advanced("taylor", time=1, dt=0).p, 1e-5)


def test_a_frame_tells_the_time_and_keeps_values():
    seen = []

    @toda.integrator(order=1, history_values=1)
    def counter(frame, dt):
        seen.append((frame.time, frame.step, frame.age, frame.values[0], frame.sites))
        frame.values += 1

    lattice = kicked()
    lattice.set_clock(1, 10)
    stepper = toda.Stepper(lattice, counter)
    stepper.run(0.5, 2)
    stepper.step(0.5)
    assert seen == [(1 + i / 2, 10 + i, i, i, range(10)) for i in range(3)]


def test_potentials_in_python():
    quartic = toda.Chain(QUARTIC, "fixed", 9)
    assert_near(advanced("sv2symp", quartic).q, advanced("sv2symp").q, 1e-13)
    graded = toda.Potential(lambda r, n: (1 + n) * r**2 / 2, lambda r, n: (1 + n) * r, by_bond=True)
    springs = toda.Chain("harmonic", "fixed", 9, springs=range(1, 11))
    assert_near(advanced("rk4qp", toda.Chain(graded, "fixed", 9)).q, advanced("rk4qp", springs).q,
                1e-13)
    with pytest.raises(toda.UnsupportedError, match="curvature"):
        toda.Modes(toda.Lattice(toda.Chain(graded, "fixed", 9)))


def test_cropping():
    stepper = toda.Stepper(toda.Lattice.named("double"), "rk4")
    stepper.advance(200, 0.1)
    kept = stepper.lattice.get("ab", range(-220, -150))
    stepper.crop(range(-220, -150))
    assert np.array_equal(stepper.lattice.get("ab", range(-220, -150)), kept)
    assert not stepper.lattice.get("ab", range(-150, 300))[1].any()


def test_a_blow_up_says_when():
    lattice = kicked(momentum=5)
    with pytest.raises(toda.BlowupError, match="t = "):
        toda.Stepper(lattice, "sv2symp").run(2, 1000)
    assert 0 < lattice.steps < 20 and np.isfinite(lattice.p).all()


def test_the_tangent_vector_is_the_derivative_of_the_run():
    dp, nudge = np.eye(9)[2], 1e-7
    stepper = toda.Stepper(kicked(), toda.Method("sv2symp").tangent())
    stepper.set_tangent(dp=dp)
    stepper.advance(5, 0.05)
    _, unit_dp, log_length = stepper.tangent()
    nudged = kicked(momentum=1 + nudge)
    toda.Stepper(nudged, "sv2symp").advance(5, 0.05)
    assert_near(unit_dp * math.exp(log_length), (nudged.p - stepper.lattice.p) / nudge, 1e-5)
    assert stepper.lyapunov() == pytest.approx(log_length / 5)


@pytest.mark.parametrize("method, dt, time, options", [
    ("sv2symp", 0.03, 20, {"threads": 2}), ("sv2symp", 0.1, -20, {}), ("ab4", 0.01, 3, {}),
    ("taylor", 0, 5, {"threads": 2}), ("taylor", 0, 5, {}), (VERLET, 0.1, 5, {"threads": 2}),
    ("baoab", 0.1, 20, {"baths": [toda.Bath(1, 0.5, 1)]})])
def test_members_have_the_bits_of_single_runs(method, dt, time, options):
    chain = toda.Chain("toda", "fixed", 9)
    ensemble = toda.Ensemble([kicked(chain) for _ in range(9)], method,
                             toda.Options(seed=7, **options))
    ensemble.advance(time, dt)
    assert len(ensemble) == 9 and not ensemble.failures
    for index in (0, 8):
        assert_same_bits(ensemble.lattices[index],
                         advanced(method, chain, time, dt, seed=7 + index, **options))


def test_a_blown_up_member_spoils_no_other():
    ensemble = toda.Ensemble([kicked(), kicked(momentum=1e3)], "sv2symp")
    ensemble.run(0.05, 100)
    assert list(ensemble.failures) == [1] and isinstance(ensemble.failures[1], toda.BlowupError)
    ensemble.advance(10, 0.05)
    assert_same_bits(ensemble.lattices[0], advanced("sv2symp", time=10))
    with pytest.raises(toda.ArgumentError, match="distinct"):
        toda.Ensemble.from_steppers(ensemble.steppers * 2)


@pytest.mark.parametrize("method, chain, options, again", [
    ("baoab", BETA, toda.Options(baths=[(1, 0.5, 1)], seed=3), {}),
    (toda.Method("sv2symp").tangent(), BETA, toda.Options(), {}),
    (VERLET, toda.Chain(QUARTIC, "free", 9), toda.Options(),
     {"method": VERLET, "potential": QUARTIC})])
def test_checkpoints_resume_with_the_same_bits(tmp_path, method, chain, options, again):
    stepper = toda.Stepper(kicked(chain), method, options)
    stepper.run(0.1, 20)
    stepper.save(tmp_path / "run", note=b"a\0b")
    saved = [toda.Checkpoint(tmp_path / "run"),
             toda.Checkpoint.from_bytes(stepper.to_bytes(b"a\0b"))]
    assert_same_bits(saved[0].lattice(potential=again.get("potential")), stepper.lattice)
    stepper.run(0.1, 20)
    for checkpoint in saved:
        assert (checkpoint.note, checkpoint.method_name) == (b"a\0b", stepper.method.name)
        resumed = checkpoint.stepper(**again)
        resumed.run(0.1, 20)
        assert_same_bits(resumed.lattice, stepper.lattice)


def test_damaged_checkpoints_are_named():
    data = toda.Stepper(kicked(), "sv2symp").to_bytes()
    with pytest.raises(toda.TruncatedError):
        toda.Checkpoint.from_bytes(data[:-9])
    with pytest.raises(toda.CorruptError):
        toda.Checkpoint.from_bytes(data[:-40] + bytes([data[-40] ^ 1]) + data[-39:])
