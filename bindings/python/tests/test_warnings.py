import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import toda
from support import BETA, QUARTIC, Boom, boom, kicked
from toda import _abi, _native

pytestmark = pytest.mark.filterwarnings("error")


def doubt(state, kind="unstable", text="doubtful"):
    """Adds a warning as the library does."""
    address = _native.invoke("lattice_warnings", state._address)
    _native.invoke("warnings_add", address, _abi.toda_warning[kind], text)


def test_each_kind_has_a_class_of_its_own():
    lattice, classes = kicked(), set()
    for kind in _abi.toda_warning:
        doubt(lattice, kind, f"about {kind}")
        with pytest.warns(toda.TodaWarning, match=f"^about {kind}$") as caught:
            lattice.energy()
        (raised,) = caught
        assert getattr(toda, raised.category.__name__) is raised.category
        classes.add(raised.category)
    assert len(classes) == len(_abi.toda_warning)


@pytest.mark.parametrize("use", [
    lambda stepper: stepper.step(0.1),
    lambda stepper: stepper.run(0.1, 2),
    lambda stepper: stepper.run_arrays(np.zeros(9), np.ones(9), 0.1),
    lambda stepper: stepper.to_bytes(),
    lambda stepper: stepper.lattice.draw_thermal(1.0),
    lambda stepper: toda.Ensemble.from_steppers([stepper]).advance(1, 0.1)])
def test_a_call_raises_a_warning_once_and_in_its_caller_s_name(use):
    stepper = toda.Stepper(kicked(), "sb3a")
    doubt(stepper.lattice)
    with pytest.warns(toda.UnstableWarning, match="doubtful") as caught:
        use(stepper)
    assert [each.filename for each in caught] == [__file__]
    use(stepper)


def test_a_run_is_not_cut_short_by_its_warnings():
    def observe(state):
        doubt(lattice)
        state.energy(), lattice.energy()

    lattice = kicked()
    with pytest.raises(toda.UnstableWarning):
        toda.Stepper(lattice, "sb3a").run(0.1, 5, observe=observe)
    assert lattice.steps == 5


def test_a_failed_call_warns_and_keeps_its_own_exception():
    stepper = toda.Stepper(kicked(), "sb3a")
    doubt(stepper.lattice)
    with pytest.raises(Boom):
        stepper.run(0.1, 5, observe=boom)
    doubt(stepper.lattice)
    with pytest.warns(toda.UnstableWarning), pytest.raises(Boom):
        stepper.run(0.1, 5, observe=boom)


def test_one_member_speaks_for_those_with_the_same_kind():
    ensemble = toda.Ensemble([kicked() for _ in range(5)], "sb3a")
    for member, kind in [(1, "unstable"), (2, "unstable"), (4, "unstable"), (3, "energy")]:
        doubt(ensemble.lattices[member], kind, f"{kind} at {member}")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ensemble.run(0.1, 2)
        ensemble.run(0.1, 2)
    assert [(each.category, str(each.message)) for each in caught] == [
        (toda.UnstableWarning, "member 1 and 2 more: unstable at 1"),
        (toda.EnergyWarning, "member 3: energy at 3")]


@pytest.mark.parametrize("chain", [BETA, toda.Chain(QUARTIC, "fixed", 9)])
def test_an_observer_may_hand_its_state_to_other_threads(chain):
    def read(state):
        return state.time, state.energy(), list(state.q), list(state.copy().p)

    def observe(state):
        futures = [pool.submit(read, state) for _ in range(3)]
        assert [future.result(timeout=60) for future in futures] == [read(state)] * 3
        seen.append(state)

    seen = []
    with ThreadPoolExecutor(2) as pool:
        toda.Stepper(kicked(chain), "sb3a").advance(0.5, 0.1, interval=0.25, observe=observe)
        toda.Ensemble([kicked(chain), kicked(chain)], "sb3a").run(
            0.1, 1, observe=lambda states: [observe(state) for state in states])
        assert len(seen) == 3 + 4
        with pytest.raises(toda.ArgumentError, match="ended"):
            pool.submit(read, seen[0]).result()


MASKED = np.ma.array(np.ones(9), mask=np.arange(9) == 4)


@pytest.mark.parametrize("use", [
    lambda: kicked().set("qp", MASKED),
    lambda: kicked().set("qp", None, list(MASKED)),
    lambda: kicked().add_kick(1, MASKED[4]),
    lambda: kicked().load_csv(np.ma.array([MASKED, MASKED]), columns="q,p"),
    lambda: toda.Lattice(toda.Chain("harmonic", "fixed", 9, masses=MASKED)),
    lambda: toda.Lattice(toda.Chain("beta", "periodic", 9, beta=MASKED)),
    lambda: toda.Stepper(kicked(), "sb3a").run_arrays(MASKED.copy(), np.zeros(9), 0.1),
    lambda: toda.Statistics().add(MASKED),
    lambda: toda.Method.from_tableau("m", 2, a=[MASKED[4:5]], b=[1])])
def test_masked_entries_are_refused(use):
    with pytest.raises(toda.ArgumentError, match="masked"):
        use()


def test_an_array_with_nothing_masked_is_read():
    lattice = kicked()
    lattice.set("qp", np.ma.array(np.arange(9.0), mask=False))
    assert list(lattice.q) == list(range(9))
