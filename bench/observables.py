#!/usr/bin/env python3
"""Prints what observables and initial data cost.

Usage: observables.py PROGRAM, where PROGRAM is observables.c, compiled.
"""
import importlib
import subprocess
import sys
import time
import timeit

import numpy as np

fft = importlib.import_module("scipy.fft")
TRANSFORMS = {"fixed": lambda x: fft.dst(x, 1), "periodic": fft.rfft, "free": fft.dct}


def ours(job: str, potential: str, ends: str, count: int) -> float:
    return float(subprocess.check_output([sys.argv[1], job, potential, ends, str(count)]))


def scipy_time(ends: str, count: int) -> float:
    """The nanoseconds that SciPy takes to transform q and p: in two calls or one, if quicker."""
    both = np.random.default_rng(1).normal(size=(2, count))
    q, p = both
    transform, number = TRANSFORMS[ends], 1 + 50000 // count
    return min(min(timeit.repeat(job, timer=time.thread_time, number=number, repeat=5))
               for job in (lambda: (transform(q), transform(p)), lambda: transform(both))
               ) / number * 1e9


def main() -> None:
    print("| N | " + " | ".join(TRANSFORMS) + " |\n|---|---|---|---|")
    for count in 32, 255, 1009, 1024, 4095, 4096, 10000, 65536:
        ratios = (ours("spectral", "beta", ends, count) / scipy_time(ends, count)
                  for ends in TRANSFORMS)
        print(f"| {count:,} | " + " | ".join(f"{ratio:.2f}" for ratio in ratios) + " |")
    print("\n| Chain | N | Energy | Currents | Four integrals |\n|---|---|---|---|---|")
    for potential in "toda", "beta", "alpha":
        for count in 32, 1024:
            step = ours("verlet", potential, "periodic", count)
            costs = (ours(job, potential, "periodic", count) / step
                     for job in ("energy", "currents", "integrals"))
            print(f"| {potential} | {count:,} | " + " | ".join(f"{c:.1f}" for c in costs) + " |")
    print("\n| Chain | N | Metropolis, ns a site | Direct | Ratio |\n|---|---|---|---|---|")
    for potential in "toda", "beta", "alpha":
        for count in 31, 256, 4096:
            old, new = (ours(job, potential, "fixed", count) / count
                        for job in ("thermal", "direct"))
            print(f"| {potential} | {count:,} | {old:,.0f} | {new:.0f} | {old / new:.1f} |")


if __name__ == "__main__":
    main()
