"""A program written against the Python package of release 1.0. Its output is in python.json."""
import numpy as np
import toda


def show(name, *values):
    print(name, *(repr(float(x)) for value in values for x in np.ravel(value)))


lattice = toda.Lattice.named("double")
stepper = toda.Stepper(lattice, "rk4")
stepper.advance(2, dt=0.01)
stepper.step(0.01)
stepper.run(0.01, 5)
stepper.crop(range(-30, 30))
show("ab", *lattice.get("ab", range(-2, 2)), lattice.time, lattice.steps)
show("sums", lattice.energy(), lattice.momentum(), lattice.integrals(4), lattice.lax_spectrum())
show("solitons", *toda.exact_solitons([(0.5, 1)], 2.0, range(3)))

chain = toda.Chain("beta", "fixed", 6, beta=1)
lattice = toda.Lattice(chain)
lattice.add_mode(1, amplitude=2)
lattice.add_mode_packet(range(2, 4), 0.1, 3)
lattice.add_wave_packet(3, 1.5, 1, 0.1)
lattice.add_kick(2, 0.3)
modes = toda.Modes(lattice)
stepper = toda.Stepper(lattice, "sb3a")
stepper.advance(2, 0.1, interval=1, observe=lambda state: show(
    "entropy", state.time, toda.spectral_entropy(modes.energies(state))))
show("modes", modes.frequencies, toda.participation_number(modes.energies(lattice, 3)))
show("views", lattice.q, lattice.p, lattice.r, lattice.a, lattice.b)
show("profiles", lattice.site_energies(), lattice.heat_currents(), *lattice.potential([0.1], 1))
q, p = np.zeros(6), np.zeros(6)
for _ in range(3):
    p[0] += 0.1
    stepper.run_arrays(q, p, dt=0.1, count=5)
show("arrays", q, p)

members = [toda.Lattice(chain) for _ in range(5)]
options = toda.Options(baths=[toda.Bath(site=1, temperature=0.5, friction=1)], seed=1, threads=2)
ensemble = toda.Ensemble(members, "baoab", options)
ensemble.advance(1, 0.05)
ensemble.run(0.05, 3)
show("ensemble", [member.energy() for member in members], len(ensemble.failures), len(ensemble))

lattice.set_thermal(1.0, seed=2)
lattice.set_clock(0)
stepper = toda.Stepper(lattice, toda.Method("sb3a").tangent())
stepper.advance(1, 0.05)
resumed = toda.Checkpoint.from_bytes(stepper.to_bytes(b"note")).stepper()
resumed.advance(2, 0.05)
show("tangent", resumed.lyapunov(), *resumed.tangent())
stored = toda.Checkpoint("single.ckpt")
print(stored.method_name)
show("stored", stored.lattice().q)
lattice = toda.Lattice()
lattice.load_csv("state.csv")
show("file", *lattice.get("deviation", range(-1, 2)))

data = toda.Lattice.named("quad")
scattering = toda.Scattering(data)
show("spectrum", [(s.eigenvalue, s.kappa, s.log_norming) for s in scattering.bound_states],
     abs(scattering.reflection(1j)), abs(scattering.transmission(1j)), scattering.speed)
x, y, estimate = scattering.solve(20, range(-2, 1))
show("ist", x, y, *scattering.solve_points([5, 6], [0, 1])[:2])
extended = toda.Extended(data)
extended.advance(3)
show("extended", *extended.get(sites=range(2))[:2], extended.time)


@toda.integrator(order=2, variables="ab")
def heun(frame, dt):
    dx1, dy1 = frame.rhs()
    dx2, dy2 = frame.rhs(frame.x + dt * dx1, frame.y + dt * dy1)
    frame.x += dt / 2 * (dx1 + dx2)
    frame.y += dt / 2 * (dy1 + dy2)


print(f"{toda.Reference(data, time=10).run(heun, dt=0.05)['dispersive', 'a']:.4e}")
print(f"{toda.benchmark('NoS', 'midpoint', 100, 0.05)['dispersive', 'b']:.4e}")
ruth = toda.Method.from_splitting("ruth", 3, drift=[7/24, 3/4, -1/24], kick=[2/3, -2/3, 1])
print(ruth.name, ruth.order, ruth.symplectic, ruth.adaptive, toda.check(ruth).failures)
euler = toda.Method.from_tableau("euler", 1, [[0]], [1])
cosh = toda.Potential(energy=lambda r: np.cosh(r) - 1, slope=np.sinh, curvature=np.cosh)
ring = toda.Lattice(toda.Chain(cosh, "periodic", 4))
ring.set("qp", [0, 0.1, 0, -0.2], [0.3, 0, 0, 0])
toda.Stepper(ring, euler).run(0.01, 10)
show("callback", ring.q, ring.energy())
print([method.name for method in toda.methods()[:7]], toda.data_names()[:5])
try:
    toda.Stepper(ring, "absent")
except toda.UnknownNameError as error:
    print(isinstance(error, ValueError))
