"""A program written against the Python package of release 1.1. Its output is in python.json."""
import copy
import io

import numpy as np
import toda


def show(name, *values):
    print(name, *(repr(float(x)) for value in values for x in np.ravel(value)))


driven = toda.Lattice(toda.Chain("beta", "fixed", 4, stiffness=[1, 2, 1, 3, 1], beta=1, onsite_k2=1,
                                 damping=0.01, drives=[toda.Drive(0, 0.1, 1.5)]))
toda.Stepper(driven, "sb3a").advance(2, 0.1)
show("driven", driven.q, driven.energy())
hook = toda.Hook(lambda t, q, p: -0.1 * q, energies=lambda t, q, p: 0.05 * q**2,
                 ignores_momenta=True)
hooked = toda.Lattice(toda.Chain("rotor", "periodic", 4, hook=hook))
hooked.add_kick(1, 0.5)
toda.Stepper(hooked, "gauss4").advance(2, 0.1)
show("hooked", hooked.q, hooked.energy())

chain = toda.Chain("beta", "fixed", 4, beta=1)
lattice = toda.Lattice(chain)
lattice.add_mode(1, energy=0.5)
stepper = toda.Stepper(lattice, "sb3a")
stepper.advance(3, 0.1, times=[1, 2], skip_start=True, observe=lambda s: show("listed", s.time))
stepper.advance(20, 0.1, event=toda.Event(lambda s: s.q[0], "rising"), skip_start=True,
                skip_end=True, observe=lambda s: show("event", s.time))

options = toda.Options(baths=[toda.Bath(1, 2, 1), toda.Bath(4, 1, 1)], seed=1)
stepper = toda.Stepper(toda.Lattice(chain), "obabo", options)
profile = stepper.average("temperature", start=1)
stepper.advance(3, 0.1)
show("average", profile.result().mean, stepper.heat(), copy.deepcopy(stepper).lattice.q)

members = [toda.Lattice(toda.Chain("toda", "periodic", 4)) for _ in range(8)]
for index, member in enumerate(members):
    member.draw_thermal(1.0, toda.member_seed(7, index), pressure=0.5)
ensemble = toda.Ensemble(members, "sb3a")
correlation = ensemble.correlate("p", interval=1, lags=2, spread_only=True)
kinetic = ensemble.means(lambda s: np.mean(s.p**2), time=2, dt=0.1, interval=1)
show("ensemble", correlation.result().mean, kinetic.times, kinetic.mean)

floquet = toda.Stepper(lattice.copy(), toda.Method("sb3a").tangents(free=True))
floquet.run(0.05, 20)
show("matrix", floquet.tangent_matrix()[0])
resumed = toda.Checkpoint("tangents.ckpt").stepper()
resumed.advance(3, 0.1)
show("spectrum", resumed.lyapunov_spectrum())

table = toda.Table(io.StringIO("n,x,v,mass\n1,0,1,1\n2,0.25,0,4\n"))
pair = toda.Lattice(table.chain(toda.Chain("hertz", "free", 2)))
table.apply(pair)
show("table", pair.q, pair.p)
wave = toda.Lattice(toda.Chain("toda", "periodic", 4))
wave.set_cnoidal(mode=1, modulus=0.9)
show("wave", wave.r, wave.actions())
