import numpy as np
import pytest
import toda


def oscillator(k4=1.0):
    return toda.Chain("harmonic", ends="free", particles=1, onsite_k2=1, onsite_k4=k4)


def quartic_orbit():
    guess = toda.Lattice(oscillator())
    guess.set("qp", [0.5], [0])
    try:
        return toda.Wave.orbit(guess, 1.3177760649655266)  # pi sqrt(2) / (2 K(1/4))
    except toda.UnsupportedError as error:
        assert "LAPACK" in str(error)
        pytest.skip("built without LAPACK")


def test_a_solitary_wave_is_todas_soliton():
    wave = toda.Wave.solitary(toda.Chain(), np.sinh(1), at=2)
    state, estimate = wave.at(7)
    x = np.array(state.sites) - 2 - 7 * np.sinh(1)
    assert abs(state.r + np.log1p((np.sinh(1) / np.cosh(x)) ** 2)).max() < estimate < 1e-12
    lattice = toda.Lattice()
    lattice.set_solitary(np.sinh(1), 2)
    assert np.array_equal(lattice.r, wave.start().r)
    assert toda.Reference(wave, 5, regions="whole").solver == "wave"


def test_an_orbit_and_its_branch():
    orbit = quartic_orbit()
    assert orbit.amplitude == pytest.approx(1, abs=1e-14)
    assert list(orbit.multipliers()) == [1, 1]
    branch = list(orbit.follow(4, start=1, family=lambda k4: (oscillator(k4), orbit.frequency)))
    assert branch[-1].parameter == 4
    for each in branch:
        assert each.amplitude == pytest.approx(each.parameter ** -0.5, abs=1e-13)
    assert list(orbit.follow(2))[-1].frequency == 2
    with pytest.raises(ZeroDivisionError):
        list(orbit.follow(4, start=1, family=lambda k4: 1 / 0))
