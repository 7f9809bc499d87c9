"""Times `taylor` against heyoka on Fermi, Pasta, Ulam and Tsingou's alpha chain of 31 particles.

    TODA_LIBRARY=build/lib/libtoda.so PYTHONPATH=bindings/python python bench/taylor.py

heyoka.py comes from conda-forge; without it only `taylor` is timed. Both run at machine precision
on one thread. heyoka's compilation is not counted, and it runs unrolled with fast_math and its own
recommended batch, which beat its compact mode and a batch twice as large.
"""
import importlib
import importlib.util
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy
import toda

PARTICLES, ALPHA, MEMBERS, END, ROUNDS = 31, 0.25, 8, 2000.0, 25

# Prepares a run outside the clock, and returns a call that makes it and gives member 0's momenta.
Runner = Callable[[], Callable[[], Any]]


def start(member: int) -> toda.Lattice:
    lattice = toda.Lattice(toda.Chain("alpha", "fixed", PARTICLES, alpha=ALPHA))
    lattice.add_mode(1, amplitude=1 + member / 100)
    return lattice


def prepare_toda(members: int) -> Callable[[], Any]:
    lattices = [start(member) for member in range(members)]
    driver: toda.Ensemble | toda.Stepper
    driver = (toda.Ensemble(lattices, "taylor") if members > 1
              else toda.Stepper(lattices[0], "taylor"))

    def run() -> Any:
        driver.advance(END)
        return lattices[0].p
    return run


def equations(heyoka: Any) -> list[Any]:
    """In strains and momenta, which is quicker for heyoka than displacements."""
    r = heyoka.make_vars(*(f"r{n}" for n in range(PARTICLES + 1)))
    p = [0.0, *heyoka.make_vars(*(f"p{n}" for n in range(PARTICLES))), 0.0]
    slopes = [strain + ALPHA * strain**2 for strain in r]
    return ([(r[n], p[n + 1] - p[n]) for n in range(PARTICLES + 1)]
            + [(p[n + 1], slopes[n + 1] - slopes[n]) for n in range(PARTICLES)])


def heyoka_runner(heyoka: Any, members: int) -> Runner:
    batch = min(members, heyoka.recommended_simd_size())
    states = numpy.array([numpy.r_[lattice.r, lattice.p]
                          for lattice in map(start, range(members))]).T
    make = heyoka.taylor_adaptive_batch if batch > 1 else heyoka.taylor_adaptive
    parts = [states[:, i:i + batch] if batch > 1 else states[:, i]
             for i in range(0, members, batch)]
    solver = make(equations(heyoka), parts[0].copy(), fast_math=True)

    def run() -> Any:
        for part in reversed(parts):
            solver.state[:] = part
            if batch > 1:
                solver.set_time(0.0)
            else:
                solver.time = 0.0
            solver.propagate_until(END)
        return solver.state.reshape(-1, batch)[PARTICLES + 1:, 0]
    return lambda: run


def best_times(runners: dict[str, Runner]) -> dict[str, float]:
    """Alternates the runners, and checks that they agree."""
    best = dict.fromkeys(runners, numpy.inf)
    for _ in range(ROUNDS):
        answers = []
        for name, prepare in runners.items():
            run = prepare()
            began = time.thread_time()
            answers.append(run())
            best[name] = min(best[name], time.thread_time() - began)
        if numpy.ptp(answers, axis=0).max() > 1e-11:
            raise SystemExit("the solutions disagree")
    return best


def main() -> None:
    heyoka = importlib.import_module("heyoka") if importlib.util.find_spec("heyoka") else None
    print("| Members | `taylor`, ms | heyoka, ms | Its time over ours |")
    print("|---|---|---|---|")
    for members in (1, MEMBERS):
        runners: dict[str, Runner] = {"taylor": partial(prepare_toda, members)}
        if heyoka:
            runners["heyoka"] = heyoka_runner(heyoka, members)
        times = best_times(runners)
        ours, theirs = times["taylor"], times.get("heyoka")
        peer = f"{1e3 * theirs:.3g} | {theirs / ours:.2f}" if theirs else "not installed |"
        print(f"| {members} | {1e3 * ours:.3g} | {peer} |", flush=True)


if __name__ == "__main__":
    main()
