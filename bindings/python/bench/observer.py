"""Times an observer that reads q and p of a short chain, beside numpy.sum on both."""
import time
from collections.abc import Callable

import numpy as np

import toda

SAMPLES, ROUNDS = 2000, 30

lattice = toda.Lattice(toda.Chain("beta", "fixed", 32, beta=1))
lattice.add_mode(1, 1)
stepper = toda.Stepper(lattice, "sv2symp")
q, p = lattice.get("qp")


def sums() -> None:
    for _ in range(SAMPLES):
        np.sum(q)
        np.sum(p)


jobs: dict[str, Callable[[], object]] = {
    "numpy.sum on both": sums,
    "state.q, state.p": lambda: stepper.run(0.1, SAMPLES, observe=lambda state: (state.q, state.p)),
    'state.get("qp")': lambda: stepper.run(0.1, SAMPLES, observe=lambda state: state.get("qp"))}
best = dict.fromkeys(jobs, np.inf)
for _ in range(ROUNDS):
    for name, job in jobs.items():
        start = time.thread_time()
        job()
        best[name] = min(best[name], (time.thread_time() - start) / SAMPLES)

print("NumPy", np.__version__)
for name, seconds in best.items():
    print(f"{name:18} {seconds * 1e6:5.1f} us {seconds / best['numpy.sum on both']:5.1f}")
