"""Chains that are written as formulas, and compiled callbacks."""
import ctypes
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import toda


def shaken(chain):
    lattice = toda.Lattice(chain)
    sites = np.arange(chain.particles)
    lattice.set("qp", 0.3 * np.sin(sites**2), 0.3 * np.cos(sites**3), first=1)
    return lattice


def test_every_term_has_the_force_that_numpy_gives():
    k = np.linspace(1, 2, 6)
    lattice = shaken(toda.Chain(
        "k*r^2/2 + r^6/6", "periodic", 6, onsite="1 - cos(q)", coupling={2: "c*r^2"},
        force="0.1*cos(t) - 0.01*p^3", friction="0.1*v", drive=["3:2 + t"],
        let={"k": k, "c": 0.15}))
    q, p = lattice.q, lattice.p
    r, v = np.roll(q, -1) - q, np.roll(p, -1) - p
    tension = k * r + r**5 + 0.1 * v
    expected = (tension - np.roll(tension, 1) - np.sin(q) + 0.1 - 0.01 * p**3
                + 0.3 * (np.roll(q, 2) - 2 * q + np.roll(q, -2)) + 2 * (np.arange(1, 7) == 3))
    for copy in lattice, shaken(lattice.chain), pickle.loads(pickle.dumps(lattice)):
        np.testing.assert_allclose(copy.forces(), expected, atol=1e-14)


def test_a_mistake_shows_its_place_and_a_misspelt_name_the_choices():
    with pytest.raises(toda.UnknownNameError, match=r"'r\^2 \+ >>>x'"):
        toda.Lattice(toda.Chain("r^2 + x"))
    with pytest.raises(toda.UnknownNameError, match="lennard-jones"):
        toda.Lattice(toda.Chain("lenard-jones"))


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_compiled_callbacks_never_enter_the_interpreter(tmp_path):
    (tmp_path / "own.c").write_text("""
        int bonds(long first, unsigned long n, const double *r, double *v, double *s, double *c,
                  double *k) {
            for (unsigned long i = 0; i < n; i++) {
                if (v) v[i] = *k * r[i] * r[i] * r[i] * r[i] / 4;
                if (s) s[i] = *k * r[i] * r[i] * r[i];
                if (c) c[i] = 3 * *k * r[i] * r[i];
            }
            return 0;
        }
        int pin(double t, unsigned long n, const double *q, const double *p, double *f, double *e,
                void *unused) {
            for (unsigned long i = 0; i < n; i++) f[i] = -q[i];
            return 0;
        }""")
    subprocess.run(["cc", "-shared", "-fPIC", "own.c", "-o", "own.so"], cwd=tmp_path, check=True)
    own, k = ctypes.CDLL(str(tmp_path / "own.so")), ctypes.c_double(2)
    compiled = shaken(toda.Chain(toda.Compiled(own.bonds, ctypes.addressof(k)), "fixed", 9,
                                 hook=toda.Compiled(own.pin, ignores_momenta=True)))
    written = shaken(toda.Chain("r^4/2", "fixed", 9, onsite="q^2/2"))
    stepper, calls = toda.Stepper(compiled, "sv2symp"), []
    sys.setprofile(lambda *_: calls.append(None))
    try:
        stepper.run(0.0001, 20000)
    finally:
        sys.setprofile(None)
    toda.Stepper(written, "sv2symp").run(0.0001, 20000)
    assert len(calls) < 20000
    np.testing.assert_allclose(compiled.q, written.q, atol=1e-11)
    np.testing.assert_array_equal(compiled.copy().forces(), compiled.forces())
