"""A program written against the Python package of release 1.2. Its output is in python.json."""
import pickle

import numpy as np
import toda


def show(name, *values):
    print(name, *(repr(float(x)) for value in values for x in np.ravel(value)))


chain = toda.Chain("k*r^2/2 + r^6/6", "periodic", 6, onsite="1 - cos(q)", coupling={2: "0.15*r^2"},
                   let={"k": [1, 2, 1, 3, 1, 2]})
lattice = toda.Lattice(chain)
lattice.add_kick(2, 0.6)
toda.Stepper(lattice, "sb3a").advance(2, 0.1)
show("formulas", lattice.q, lattice.forces(), pickle.loads(pickle.dumps(lattice)).energy())

driven = toda.Lattice(toda.Chain("beta", "fixed", 4, beta=1, force="0.1*sin(t)", friction="0.1*v"))
toda.Stepper(driven, "gauss4").advance(2, 0.1)
show("driven", driven.q)

beta = dict(potential="beta", beta=1, ends="fixed", method="sb3a", dt=0.1, time=2)
result = toda.solve(**beta, particles=4, data={"q": np.zeros(4), "p": np.arange(4) / 4},
                    observe=["energy", "modes:2"], every=1)
show("study", result["t"], result["energy"], result["modes"], result.index("modes"))
result = toda.solve(**beta, data="mode", scan={"particles": [4, 6]}, observe="energy", every=2)
show("scan", result["particles"], result["energy"])
result = toda.solve(**beta, particles=4, data="mode", let={"top": lambda state: state.q.max()},
                    observe="top", every=1)
show("function", result["top"])
show("resumed", toda.solve(resume="formulas.ckpt", time=4)["q"])

wave = toda.Wave.solitary(toda.Chain("beta", "periodic", 40, beta=1), 1.5, at=20)
show("solitary", wave.at(1)[0].r[18:23])
guess = toda.Lattice(toda.Chain("harmonic", "fixed", 7, stiffness=0.1, onsite_k2=1, onsite_k4=1))
guess.set("qp", np.eye(7)[3], np.zeros(7))
show("orbit", toda.Wave.orbit(guess, 1.5).start().q)
