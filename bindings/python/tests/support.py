import numpy as np
import pytest

import toda

BETA = toda.Chain("beta", "fixed", 9, beta=1)
QUARTIC = toda.Potential(lambda r: r**2 / 2 + r**4 / 4, lambda r: r + r**3, lambda r: 1 + 3 * r**2)


class Boom(Exception):
    pass


def boom(*_):
    raise Boom


def kicked(chain=BETA, momentum=1.0):
    lattice = toda.Lattice(chain)
    lattice.add_kick(3, momentum)
    return lattice


def verlet_step(frame, dt):
    (force,) = frame.history
    if frame.age == 0:
        force[:] = frame.force()
    frame.y += dt / 2 * force
    frame.drift(dt)
    force[:] = frame.force()
    frame.y += dt / 2 * force


def as_verlet(step):
    return toda.integrator(order=2, name="verlet", symplectic=True, reversible=True,
                           history_arrays=1)(step)


VERLET = as_verlet(verlet_step)


def assert_same_bits(one, other):
    assert (one.time, one.steps) == (other.time, other.steps)
    assert np.array_equal(one.r, other.r) and np.array_equal(one.p, other.p)


def assert_near(values, expected, tolerance):
    np.testing.assert_allclose(values, expected, rtol=0, atol=tolerance)


def _has_mpfr():
    try:
        return bool(toda.Ring(toda.Lattice(toda.Chain("toda", "periodic", 2))))
    except toda.UnsupportedError:
        return False


HAS_MPFR = _has_mpfr()
needs_mpfr = pytest.mark.skipif(not HAS_MPFR, reason="the library was built without MPFR")
