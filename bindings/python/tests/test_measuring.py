"""Quantities by name, spectra and amplitudes."""
import pickle

import numpy as np
import pytest

import toda


def wave():
    """A wave of amplitude 1 that runs to the right on a ring, with k = pi / 3 and omega = 1."""
    lattice = toda.Lattice(toda.Chain(potential="harmonic", ends="periodic", particles=12))
    phases = np.pi / 3 * np.arange(1, 13)
    lattice.set("qp", np.cos(phases), np.sin(phases))
    return toda.Stepper(lattice, "sb3a")


def test_a_wave_is_one_line_of_the_spectrum():
    stepper = wave()
    stepper.power_spectrum("p", interval=np.pi / 4, segment=32)
    stepper.advance(100, np.pi / 64)
    with pytest.warns(toda.ErrorBarWarning, match="integrable"):
        spectrum = pickle.loads(pickle.dumps(stepper)).measurements[0].result()
    row, column = np.unravel_index(spectrum.mean.argmax(), spectrum.mean.shape)
    assert spectrum.frequencies[row] == pytest.approx(1) and spectrum.index[column] == 2
    assert spectrum.mean.sum() == pytest.approx(0.5)


def test_amplitudes_turn():
    stepper = wave()
    stepper.advance(2, 0.01)
    amplitudes = toda.Modes(stepper.lattice).amplitudes(stepper.lattice, 3)
    assert amplitudes == pytest.approx([0, np.sqrt(6) * np.exp(-2j), 0], abs=1e-8)


@pytest.mark.filterwarnings("ignore::toda.ErrorBarWarning")
def test_a_formula_is_averaged_and_amplitudes_are_correlated():
    stepper = wave()
    kinetic = stepper.average("kinetic", let="kinetic = sum(p^2) / 2")
    turning = stepper.correlate("amplitudes-im:2", "amplitudes-re", interval=np.pi / 2, lags=2)
    stepper.advance(4 * np.pi, np.pi / 64)
    assert kinetic.quantity == "kinetic" and kinetic.result().mean == pytest.approx([3])
    assert turning.result().mean[1] == pytest.approx([0, -3], abs=1e-6)


@pytest.mark.filterwarnings("ignore::toda.ErrorBarWarning")
def test_a_potential_needs_no_curvature_to_be_averaged():
    spring = toda.Potential(lambda r: r**2 / 2, lambda r: r)
    lattice = toda.Lattice(toda.Chain(potential=spring, ends="fixed", particles=1))
    lattice.set("qp", [0], [1])
    stepper = toda.Stepper(lattice, "sb3a")
    temperature = stepper.average("temperature")
    stepper.run(np.pi / np.sqrt(2) / 20, 200)
    assert temperature.result().mean == pytest.approx([0.5])


def test_two_vectors_of_one_particle_keep_their_area():
    lattice = toda.Lattice(toda.Chain(potential="harmonic", ends="fixed", particles=1))
    stepper = toda.Stepper(lattice, toda.Method("sb3a").tangents(2, aligning=True))
    start = stepper.tangent_vectors()
    stepper.advance(1, 0.01)
    cos, sin = np.cos(np.sqrt(2)), np.sin(np.sqrt(2))
    moved = start @ np.array([[cos, -np.sqrt(2) * sin], [sin / np.sqrt(2), cos]])
    assert stepper.log_gali() == pytest.approx([0, -np.log(np.linalg.norm(moved, axis=1)).sum()])
