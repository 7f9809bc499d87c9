"""Samples, events, and what is measured inside a run."""
import math

import numpy as np
import pytest
from support import Boom, assert_near, assert_same_bits, boom, kicked

import toda


def oscillator(momentum=1.0):
    """p = momentum cos(2 t)."""
    lattice = toda.Lattice(toda.Chain("harmonic", "fixed", 1, stiffness=2))
    lattice.add_kick(1, momentum)
    return lattice


def sample_times(method="taylor", dt=0, **watch):
    times = []
    toda.Stepper(oscillator(), method).advance(
        5, dt, observe=lambda state: times.append(state.time), **watch)
    return times


def test_log_spaced_and_listed_samples():
    assert_near(sample_times(interval=0.1, per_decade=2), [0, 0.1, 0.1**0.5, 1, 10**0.5, 5], 1e-15)
    assert sample_times(times=[0.5, 4], skip_start=True, skip_end=True) == [0.5, 4]
    assert sample_times(times=[]) == [0, 5]
    assert sample_times("sv2symp", 0.25, times=np.array([0.3])) == [0, 0.5, 5]


def test_events_sample_or_stop():
    def momentum(state):
        return state.p[0]

    ends = {"skip_start": True, "skip_end": True}
    assert_near(sample_times(event=momentum, **ends), np.pi / 4 * np.array([1, 3, 5]), 1e-12)
    assert_near(sample_times(event=toda.Event(momentum, "rising"), **ends), [0.75 * np.pi], 1e-12)
    stepper = toda.Stepper(oscillator(), "sb3a")
    assert not stepper.advance(5, 0.01, event=toda.Event(momentum, "falling", stop=True))
    assert stepper.lattice.time == pytest.approx(np.pi / 4, abs=1e-8)
    with pytest.raises(Boom):
        stepper.advance(5, 0.01, event=boom)


def test_an_ensemble_is_observed_and_stopped():
    ensemble = toda.Ensemble([oscillator(1), oscillator(2)], "taylor", toda.Options(threads=2))
    seen = []
    assert not ensemble.advance(9, interval=1, observe=lambda states: (
        seen.append([state.p[0] for state in states]) or len(seen) == 3))
    assert_near(seen, np.outer(np.cos([0, 2, 4]), [1, 2]), 1e-14)
    with pytest.raises(Boom):
        ensemble.advance(9, event=boom)
    assert not ensemble.failures
    ensemble.advance(9, event=toda.Event(lambda state: state.p[0] - 1.5, stop=True))
    assert ensemble.stopped == [1] and not ensemble.failures
    assert ensemble.lattices[0].time == 9 and ensemble.lattices[1].p[0] == pytest.approx(1.5)


def test_means_over_members():
    ensemble = toda.Ensemble([oscillator(size) for size in (1, 2, 6)], "taylor")
    means = ensemble.means(lambda state: state.p, 2, interval=1)
    assert means.times.tolist() == [0, 1, 2] and means.members.tolist() == [3, 3, 3]
    assert_near(means.mean[:, 0], 3 * np.cos([0, 2, 4]), 1e-13)
    assert_near(means.error[:, 0], math.sqrt(7 / 3) * abs(np.cos([0, 2, 4])), 1e-13)


def test_statistics_merge():
    rows, tables = np.random.default_rng(4).normal(size=(6, 3)), [toda.Statistics() for _ in "ab"]
    for index, row in enumerate(rows):
        tables[index % 2].add(row)
    tables[0].merge(tables[1])
    result = tables[0].result()
    assert_near([result.mean[0], result.error[0]],
                [rows.mean(0), rows.std(0, ddof=1) / math.sqrt(6)], 1e-15)


def test_time_averages():
    stepper = toda.Stepper(oscillator(2), "sb3a")
    temperature = stepper.average("temperature", start=math.pi)
    fourth = stepper.average(lambda state: state.p[0]**4, interval=math.pi / 10)
    both = stepper.average(lambda state: [1, state.q[0]**2], interval=math.pi / 10)
    stepper.run(math.pi / 100, 20000)
    assert temperature.result().index.tolist() == [1] and both.result().index.tolist() == [0, 1]
    assert_near([*temperature.result().mean, *fourth.result().mean, *both.result().mean],
                [2, 6, 1, 0.5], 0.01)
    assert [each.quantity for each in stepper.measurements] == ["temperature", "custom", "custom"]
    stepper.clear_measurements()
    stepper.average("energy")
    with pytest.raises(toda.ArgumentError, match="cleared"):
        temperature.result()


def test_the_flux_through_a_harmonic_chain():
    """Rieder, Lebowitz and Lieb's, for a friction of 2 and a difference of 3."""
    flux = 3 / 4 * (1 + 1 / 8 - math.sqrt(17) / 8)
    lattices = [toda.Lattice(toda.Chain("harmonic", "fixed", 8)) for _ in range(16)]
    ensemble = toda.Ensemble(lattices, "obabo", toda.Options(baths=[(1, 4, 2), (8, 1, 2)], seed=1))
    heat = ensemble.average("heat", start=100)
    currents = ensemble.average("currents", start=100, sites=range(3, 5), spread_only=True)
    ensemble.advance(2000, 0.05)
    for result, index, truth in [(heat.result(), [1, 8], [flux, -flux]),
                                 (currents.result(), [3, 4], flux)]:
        assert result.index.tolist() == index and result.error.max() < 0.02
        assert (abs(result.mean - truth) < 4 * result.error).all()


def test_correlations_of_a_harmonic_ring():
    lattices = [toda.Lattice(toda.Chain("harmonic", "periodic", 32)) for _ in range(256)]
    for index, lattice in enumerate(lattices):
        lattice.draw_thermal(2, toda.member_seed(1, index), pressure=0)
    ensemble = toda.Ensemble(lattices, "sb3a")
    correlation = ensemble.correlate("p", interval=1, lags=4, spread_only=True)
    ensemble.advance(3, 0.1)
    result, k = correlation.result(), 2 * np.pi * np.arange(32) / 32
    truth = 2 / 32 * np.cos(np.outer(result.times, 2 * np.sin(k / 2))) @ np.cos(
        np.outer(k, result.index))
    assert result.times.tolist() == [0, 1, 2, 3] and result.error.max() < 0.04
    assert (abs(result.mean - truth) < 4.5 * result.error).all()


def test_an_ensemble_resumes_from_a_checkpoint(tmp_path):
    def square(state):
        return state.p[0]**2

    ensemble = toda.Ensemble([kicked(momentum=size) for size in (1, 2, 1e3)], "sv2symp")
    ensemble.average(square, interval=1)
    ensemble.advance(3, 0.1)
    ensemble.save(tmp_path / "run", b"note")
    checkpoint = toda.Checkpoint(tmp_path / "run")
    whole = checkpoint.ensemble(measures=[square], threads=2)
    last = toda.Checkpoint.from_bytes(ensemble.to_bytes()).ensemble(
        range(1, 2), measures=[square]).steppers[0]
    assert (checkpoint.members, checkpoint.note, list(whole.failures)) == (3, b"note", [2])
    for runner in (ensemble, whole, last):
        runner.advance(6, 0.1)
    assert_same_bits(whole.lattices[0], ensemble.lattices[0])
    assert_same_bits(last.lattice, ensemble.lattices[1])
    assert whole.measurements[0].result().mean == ensemble.measurements[0].result().mean
    toda.Checkpoint.save_joined([whole.to_bytes(), ensemble.to_bytes()], tmp_path / "both")
    joined = toda.Checkpoint(tmp_path / "both").ensemble(measures=[square])
    assert len(joined) == 6 and list(joined.failures) == [2, 5]
    last.lattice.save(tmp_path / "lattice")
    assert_same_bits(toda.Checkpoint(tmp_path / "lattice").lattice(), last.lattice)
