"""Pickles and copies go on with the same bits, in this process and in others."""
import copy
import dataclasses
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from support import BETA, VERLET, assert_same_bits, kicked, needs_mpfr

import toda


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


def cosh_energy(r):
    return np.cosh(r) - 1


def pinning(t, q, p):
    return -q * np.cos(t)


def mean_square(state):
    return np.mean(state.p**2)


@toda.integrator(order=1, parameter_count=1)
def decorated(frame, dt):
    frame.kick(dt * frame.parameters[0])
    frame.drift(dt)


COSH = toda.Potential(cosh_energy, np.sinh, np.cosh)
EVERYTHING = toda.Chain("beta", "free", 9, beta=np.arange(8) / 8, masses=np.arange(1, 10),
                        onsite_k2=0.5, damping=0.01, drives=[(1, 0.1, 1.3)], tension=0.1)
BATHS = toda.Options(baths=[(1, 0.5, 1)], seed=3, generator="philox", exchange_rate=0.1)
RUNS = [
    ("sv2symp", BETA, toda.Options()), ("ab4", toda.Chain(), toda.Options(threads=2)),
    ("dopri87", BETA, toda.Options(tolerance=1e-9)), ("sb3a", BETA, toda.Options(compensated=True)),
    ("obabo", BETA, BATHS), ("takahashi4", BETA, toda.Options()),
    ("rk4qp", EVERYTHING, toda.Options()),
    (VERLET, toda.Chain(COSH, "periodic", 9), toda.Options()),
    ("sv2symp", toda.Chain("toda", "fixed", 9, hook=toda.Hook(pinning)), toda.Options()),
    (decorated, BETA, toda.Options(parameters=[0.5])),
    (toda.Method.from_tableau("mine", 2, [[0.5]], [1]), BETA, toda.Options()),
    (toda.Method.from_splitting("mine", 2, [0, 1], [0.5, 0.5]).tangent(), BETA, toda.Options()),
    (toda.Method("sb3a").tangents(3), BETA, toda.Options(seed=4))]
WAYS = pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy, copy.copy])


def started(method, chain, options):
    stepper = toda.Stepper(kicked(chain), method, options)
    stepper.run(0.1, 21)
    return stepper


def go_on(runner):
    runner.run(0.1, 20)
    return runner


@WAYS
@pytest.mark.parametrize("run", RUNS)
def test_a_stepper_goes_on_with_the_same_bits(duplicate, run):
    stepper = started(*run)
    twin, lattice = duplicate(stepper), duplicate(stepper.lattice)
    go_on(twin)
    assert_same_bits(lattice, stepper.lattice)
    assert np.array_equal(lattice.q, stepper.lattice.q) and twin.lattice.time > lattice.time
    go_on(stepper)
    assert_same_bits(twin.lattice, stepper.lattice)
    assert np.array_equal(twin.lattice.q, stepper.lattice.q)
    assert np.array_equal(twin.values, stepper.values) and twin.options == stepper.options


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_what_was_connected_stays_connected(duplicate):
    lattice = kicked(toda.Chain("toda", "fixed", 9))
    warm, cold = toda.Stepper(lattice, "baoab", BATHS), toda.Stepper(lattice, "ab4")
    mean = cold.average(mean_square)
    originals = [go_on(warm), go_on(cold), lattice, mean]
    twins = duplicate(originals)
    assert twins[0].lattice is twins[1].lattice is twins[2] is not lattice
    for first, second, _, _ in (originals, twins):
        go_on(second)
        go_on(first)
    assert_same_bits(twins[2], lattice)
    assert twins[3].result().mean == mean.result().mean


@WAYS
def test_an_ensemble_keeps_its_members_and_failures(duplicate):
    lattices = [kicked(momentum=momentum) for momentum in (1, 1e3, 2)]
    ensemble = toda.Ensemble(lattices, "baoab", dataclasses.replace(BATHS, threads=2))
    ensemble.average("temperature")
    twin = duplicate(go_on(ensemble))
    assert str(twin.failures[1]) == str(ensemble.failures[1]) and len(twin.failures) == 1
    go_on(twin)
    for one, other in zip(twin.lattices, go_on(ensemble).lattices):
        assert_same_bits(one, other)
    assert np.array_equal(*(each.measurements[0].result().mean for each in (twin, ensemble)))


class Labelled(toda.Lattice):
    def __init__(self, label):
        super().__init__(BETA)
        self.label = label


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_subclasses_and_attributes_are_kept(duplicate):
    ensemble = toda.Ensemble([Labelled("a")], "sv2symp")
    ensemble.label, ensemble.steppers[0].label = "c", "b"
    twin = duplicate(ensemble)
    assert isinstance(twin.lattices[0], Labelled)
    assert [twin.lattices[0].label, twin.steppers[0].label, twin.label] == ["a", "b", "c"]


@pytest.mark.parametrize("method, dt", [("sb3a", 0.1), ("dopri87", 0)])
def test_an_observer_may_pickle_its_stepper(method, dt):
    stepper, kept = toda.Stepper(kicked(), method), []
    stepper.advance(5, dt, interval=1.05, observe=lambda _: kept.append(pickled(stepper)))
    assert 0 < kept[2].lattice.time < 5
    kept[2].advance(5, dt)
    assert_same_bits(kept[2].lattice, stepper.lattice)


def test_a_copy_keeps_the_start_of_its_tangent_vector():
    stepper = toda.Stepper(kicked(), toda.Method("sb3a").tangent())
    stepper.set_tangent(dp=np.arange(9))
    twin = go_on(stepper).copy()
    twin.lattice.add_kick(1, 1)
    assert np.allclose(twin.tangent()[1], np.arange(9) / np.linalg.norm(np.arange(9)))


def test_a_callback_must_pickle_but_always_copies():
    lattice = kicked(toda.Chain(toda.Potential(lambda r: r**2 / 2, lambda r: r), "fixed", 9))
    assert copy.deepcopy(toda.Stepper(lattice, "sv2symp")).lattice.energy() == 0.5
    with pytest.raises((pickle.PicklingError, AttributeError), match="lambda"):
        pickle.dumps(lattice)


@WAYS
def test_references_and_results(duplicate):
    data, sites = toda.Lattice.named("double"), range(-3, 3)
    scattering, extended = toda.Scattering(data), toda.Extended(data)
    reference = toda.Reference(kicked(), 2)
    extended.advance(1)
    data.clear()
    solution = scattering.solve(1, sites)
    assert np.array_equal(duplicate(scattering).solve(1, sites), duplicate(solution))
    twin = duplicate(extended)
    for each in (twin, extended):
        each.advance(2)
    assert np.array_equal(twin.get(), extended.get())
    score = reference.run("rk4qp", 0.1)
    assert duplicate(reference).run("rk4qp", 0.1).cells == duplicate(score).cells
    assert duplicate(scattering.bound_states) == scattering.bound_states
    modes = toda.Modes(kicked())
    assert np.array_equal(duplicate(modes).energies(kicked()), modes.energies(kicked()))
    table = toda.Statistics()
    table.add([1, 2])
    other = duplicate(table)
    other.add([3, 6])
    assert duplicate(other.result()).mean.tolist() == [[2, 4]] and table.result().members == [1]
    assert np.array_equal(toda.Lattice(duplicate(EVERYTHING)).chain.beta, EVERYTHING.beta)


@needs_mpfr
def test_a_ring_pickles():
    ring = toda.Ring(kicked(toda.Chain("toda", "periodic", 4)))
    assert np.array_equal(pickled(ring).solve(7), ring.solve(7))


def threaded_work(ensemble):
    solution = toda.Scattering(toda.Lattice.named("double"), threads=2).solve(5, range(-8, 8))
    return go_on(ensemble), solution


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_other_processes_after_threads_have_run(start):
    ensemble = toda.Ensemble([kicked() for _ in range(40)], "rk4qp", toda.Options(threads=2))
    threaded_work(ensemble)
    steppers, context = [started(*run) for run in RUNS], multiprocessing.get_context(start)
    with context.Pool(1) as pool:
        returned, solution = pool.apply_async(threaded_work, [ensemble]).get(120)
    with ProcessPoolExecutor(1, context) as executor:
        twins = list(executor.map(go_on, steppers, timeout=120))
    assert np.array_equal(threaded_work(ensemble)[1], solution)
    assert_same_bits(returned.lattices[-1], ensemble.lattices[-1])
    for twin, stepper in zip(twins, steppers, strict=True):
        assert_same_bits(twin.lattice, go_on(stepper).lattice)


WORKERS = """
import os, sys, threading, toda
if sys.argv[1] == "pinned":
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
def note(state):
    seen.add(threading.get_ident())
    threading.Event().wait(0.002)
    return 1
for threads in (2, toda.ALL_THREADS):
    seen, lattices = set(), [toda.Lattice.named("NoS") for _ in range(8)]
    toda.Ensemble(lattices, "taylor", toda.Options(threads=threads)).advance(5, event=note)
    print(len(seen))
"""


@pytest.mark.parametrize("how, variable, expected", [("pinned", "", 1), ("", "1", 1), ("", "2", 2)])
def test_all_threads_follows_the_affinity_and_the_environment(how, variable, expected):
    environment = {key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"}
    if variable:
        environment["OMP_NUM_THREADS"] = variable
    output = subprocess.check_output([sys.executable, "-c", WORKERS, how], env=environment)
    with_two, with_all = map(int, output.split())
    assert (with_two, with_all) == (2, expected)
