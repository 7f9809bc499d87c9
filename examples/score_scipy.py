"""Steps the Toda lattice with SciPy's DOP853, and prints the final state for `toda score`.

    python3 score_scipy.py 50 1e-8 | toda score --data dirac --time 50 --state -

The arguments are the time and the tolerance. It uses nothing of libtoda.
"""
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp  # type: ignore


def rates(t: float, state: NDArray[np.float64]) -> NDArray[np.float64]:
    """Flaschka's equations, on a ring that is too long for any wave to go round."""
    a, b = state.reshape(2, -1)
    return np.concatenate([a * (np.roll(b, -1) - b), 2 * (a**2 - np.roll(a, 1)**2)])


time, tolerance = float(sys.argv[1]), float(sys.argv[2])
reach = int(4 * time) + 100  # The soliton of `dirac` has a speed of 1.9.
n = np.arange(-reach, reach + 1)
start = np.concatenate([np.full(n.size, 0.5), np.where(n == 0, 4.0, 0.0)])
run = solve_ivp(rates, (0, time), start, "DOP853", [time], rtol=tolerance, atol=tolerance)
print(f"# {run.nfev} forces\nn,a,b")
np.savetxt(sys.stdout, np.column_stack([n, *run.y.reshape(2, -1)]), "%d,%.17g,%.17g")
