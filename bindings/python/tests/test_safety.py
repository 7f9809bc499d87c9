"""Exceptions in callbacks, signals, lifetimes and threads."""
import contextlib
import gc
import itertools
import signal
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import (QUARTIC, VERLET, Boom, as_verlet, assert_same_bits, boom, kicked, needs_mpfr,
                     verlet_step)

import toda

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


def failing_once(function, at):
    calls = itertools.count()

    def wrapper(*arguments):
        result = function(*arguments)
        if next(calls) == at:
            raise Boom
        return result
    return wrapper


def unbroken(method, steps, chain=None):
    lattice = kicked(chain) if chain else kicked()
    toda.Stepper(lattice, method).run(0.125, steps)
    return lattice


@pytest.mark.parametrize("culprit", ["step", "potential", "observer"])
def test_an_exception_comes_out_and_the_run_can_go_on(culprit):
    def wrap(name, function):
        return failing_once(function, 25) if name == culprit else function

    slope = wrap("potential", QUARTIC.slope)
    lattice = kicked(toda.Chain(toda.Potential(QUARTIC.energy, slope), "fixed", 9))
    stepper = toda.Stepper(lattice, as_verlet(wrap("step", verlet_step)))
    with pytest.raises(Boom):
        stepper.run(0.125, 300, observe=wrap("observer", lambda _: None), every=10)
    chain = toda.Chain(QUARTIC, "fixed", 9)
    assert 0 < lattice.steps < 300
    assert_same_bits(lattice, unbroken(VERLET, lattice.steps, chain))
    stepper.run(0.125, 300 - lattice.steps)
    assert_same_bits(lattice, unbroken(VERLET, 300, chain))


@pytest.mark.parametrize("use", [
    toda.Lattice.energy, toda.Lattice.site_energies, toda.Lattice.heat_currents, toda.Modes,
    lambda x: x.set_thermal(1), lambda x: x.add_mode(1, 1), lambda x: x.add_wave_packet(4, 1, 1, 1),
    lambda x: toda.Stepper(x, "rk4qp").step(0.1),
    lambda x: toda.Stepper(x, "sv2symp").run_arrays(np.zeros(9), np.ones(9), 0.1),
    lambda x: toda.Ensemble([x], "sv2symp", toda.Options(threads=2)).run(0.1, 5)])
def test_a_potentials_exception_comes_out_of_every_call(use):
    with pytest.raises(Boom):
        use(kicked(toda.Chain(toda.Potential(boom, boom, boom), "fixed", 9)))


def test_an_exception_benches_no_member():
    ensemble = toda.Ensemble([kicked(), kicked()], as_verlet(failing_once(verlet_step, 3)))
    with pytest.raises(Boom):
        ensemble.run(0.125, 10)
    ensemble.run(0.125, 10)
    assert not ensemble.failures
    assert_same_bits(ensemble.lattices[1], unbroken(VERLET, 10))


@pytest.mark.parametrize("step, kind", [
    (lambda frame, dt: frame.rhs(), TypeError),
    (lambda frame, dt: frame.kick(dt, y=np.zeros(3)), toda.ArgumentError),
    (lambda frame, dt: setattr(frame, "x", np.zeros(3)), toda.ArgumentError),
    (lambda frame, dt: frame.y.fill(np.nan), toda.BlowupError)])
def test_a_faulty_step_is_refused(step, kind):
    lattice = kicked()
    with pytest.raises(kind):
        toda.Stepper(lattice, toda.integrator(order=1)(step)).run(0.1, 5)
    assert_same_bits(lattice, kicked())


def test_an_observer_cannot_change_the_run():
    stepper = toda.Stepper(kicked(), "sv2symp")
    lattice = stepper.lattice
    for meddle in [lambda: lattice.add_kick(1, 1), lambda: stepper.step(0.1), lattice.clear]:
        with pytest.raises(toda.ArgumentError):
            stepper.run(0.1, 5, observe=lambda _: meddle())
    assert_same_bits(lattice, kicked())


def test_progress_is_heard_and_may_raise():
    heard = []
    toda.Extended(kicked(), progress=heard.append).advance(50)
    assert heard and heard == sorted(heard) and 0 <= heard[0] <= heard[-1] <= 1
    with pytest.raises(Boom):
        toda.Extended(kicked(), progress=boom).advance(50)
    meddler = toda.Extended(kicked(), progress=lambda _: meddler.advance(1))
    with pytest.raises(toda.ArgumentError, match="progress"):
        meddler.advance(50)


@contextlib.contextmanager
def interrupted():
    """Python's handler of Ctrl-C fires after 50 ms, and must end the block."""
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            yield
        assert signal.getsignal(signal.SIGALRM) is signal.default_int_handler
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("method", ["sv2symp", VERLET])
def test_ctrl_c_leaves_a_true_state(method):
    stepper = toda.Stepper(kicked(), method)
    with interrupted():
        stepper.run(0.125, 10**14)
    assert_same_bits(stepper.lattice, unbroken(method, stepper.lattice.steps))


def test_a_real_sigint_in_a_callback():
    stepper = toda.Stepper(kicked(), "sv2symp")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            stepper.run(0.125, 10**14, poll=lambda _: signal.raise_signal(signal.SIGINT))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)


def spin(*_):
    while True:
        pass


@pytest.mark.parametrize("endless", [
    lambda: toda.Stepper(kicked(), "taylor").step(1e11),
    lambda: toda.Stepper(kicked(), "sv2symp").run(0.1, 1, observe=spin),
    lambda: toda.Stepper(kicked(), "sv2symp").run_arrays(np.ones(9), np.ones(9), 0.1, 10**14),
    lambda: toda.Ensemble([kicked()], "sv2symp").advance(1e12, 0.1),
    lambda: toda.Ensemble([kicked()], "taylor").advance(1e11),
    lambda: toda.Ensemble([kicked(), kicked()], "taylor", toda.Options(threads=2)).advance(1e11),
    lambda: toda.Extended(kicked(toda.Chain("harmonic", "fixed", 999))).advance(1e7),
    lambda: toda.Reference(kicked(), 1).run("sv2symp", 1e-14),
    lambda: toda.Scattering(toda.Lattice.named("quad")).solve(1e6, range(10**6)),
    lambda: toda.Stepper(kicked(), "taylor").run_arrays(np.ones(9), np.ones(9), 1e11),
    lambda: at_two_times().advance(1e12, 0.1),
    lambda: at_two_times().advance(1e12, 0.1, event=lambda state: state.p[0]),
    lambda: toda.Scattering(toda.Lattice.named("quad")).transmission(np.full(4 * 10**6, 1j)),
    lambda: toda.exact_solitons([(0.001 * i, 0) for i in range(1, 9)], 0, range(10**7)),
    lambda: long_chain(10**6).set_thermal(1),
    lambda: long_chain(16384, "periodic").lax_spectrum(),
    pytest.param(lambda: toda.Ring(kicked(toda.Chain("toda", "periodic", 1000))).solve(1e12),
                 marks=needs_mpfr)])
def test_ctrl_c_stops_every_long_call(endless):
    with interrupted():
        endless()


def long_chain(particles, ends="fixed"):
    return kicked(toda.Chain("toda", ends, particles))


def at_two_times():
    lattices = [kicked(), kicked()]
    lattices[0].set_clock(1e12)
    return toda.Ensemble(lattices, "sv2symp", toda.Options(threads=2))


def test_a_stopped_draw_changes_nothing():
    lattice = long_chain(10**5)
    with pytest.raises(Boom):
        lattice.set_thermal(1, progress=boom)
    assert_same_bits(lattice, long_chain(10**5))


@pytest.mark.parametrize("work", [
    lambda tell: toda.Stepper(long_chain(1000), "sv2symp").run(0.1, 10**5, progress=tell),
    lambda tell: toda.Stepper(kicked(), "taylor").advance(-300, progress=tell),
    lambda tell: toda.benchmark(kicked(), "rk4qp", 10, 1e-4, progress=tell),
    lambda tell: long_chain(10**4).set_thermal(1, progress=tell),
    lambda tell: long_chain(1000).lax_spectrum(progress=tell)])
def test_long_calls_show_progress(work):
    heard = []
    work(heard.append)
    assert heard == sorted(heard) and 0 <= heard[0] and heard[-1] <= 1
    assert any(0 < fraction < 1 for fraction in heard)


def test_what_a_callback_keeps_is_safe():
    kept = []
    stepper = toda.Stepper(kicked(), toda.integrator(order=1)(lambda frame, _: kept.append(frame)))
    stepper.run(0.1, 1, observe=kept.append)
    del stepper
    state, frame, _ = kept
    assert sorted(frame.y) == [0] * 9 + [1]
    for use in (state.energy, state.copy, frame.force):
        with pytest.raises(toda.ArgumentError, match="ended"):
            use()


@pytest.mark.parametrize("order", list(itertools.permutations(range(4)))[::3])
def test_objects_may_be_dropped_in_any_order(order):
    method = toda.Method.from_splitting("mine", 2, [0, 1], [0.5, 0.5]).tangent()
    lattice = kicked(toda.Chain(QUARTIC, "fixed", 9))
    stepper = toda.Stepper(lattice, method)
    objects = dict(enumerate([method, lattice, stepper, toda.Ensemble.from_steppers([stepper])]))
    watchers = [weakref.ref(item._handle) for item in objects.values()]
    del method, lattice, stepper
    for index in order:
        del objects[index]
        for runner in objects.keys() & {2, 3}:
            objects[runner].run(0.1, 2)
    assert not any(watcher() for watcher in watchers)


def test_a_cycle_is_collected_and_usable_to_the_end():
    times = []

    class Simulation:
        def __init__(self):
            self.stepper = toda.Stepper(kicked(), toda.integrator(order=1)(self.step))

        def step(self, frame, dt):
            frame.drift(dt)

    class Mourner:
        def __del__(self):
            self.stepper.step(0.5)
            times.append(self.stepper.lattice.time)

    simulation = Simulation()
    simulation.mourner = Mourner()
    simulation.mourner.stepper = simulation.stepper
    del simulation
    gc.collect()
    assert times == [0.5]


def test_threads_take_turns_on_one_lattice():
    stepper = toda.Stepper(toda.Lattice.named("double"), "rk4")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: (stepper.run(0.125, 50), stepper.lattice.get()), range(12)))
    alone = toda.Lattice.named("double")
    toda.Stepper(alone, "rk4").run(0.125, 600)
    assert_same_bits(stepper.lattice, alone)
