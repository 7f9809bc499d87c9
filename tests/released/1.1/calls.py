"""A program written against the Python package of release 1.1. Its output is in python.json."""
import copy
import io
import pickle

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


def kicked(chain):
    made = toda.Lattice(chain)
    made.add_kick(2, 0.6)
    return made


for name, parameters in {
        "toda": {"decay": [1, 0.5, 1, 2]}, "harmonic": {"stiffness": 2}, "alpha": {"alpha": 0.2},
        "beta": {"beta": [1, 2, 3, 4]}, "alpha-beta": {"alpha": 0.2, "beta": 1},
        "quartic": {"beta": 2}, "morse": {"decay": 0.5}, "lennard-jones": {"spacing": 3},
        "hertz": {"exponent": 3, "overlap": [2, 3, 2, 3]}, "rotor": {}}.items():
    state = kicked(toda.Chain(name, "fixed", 3, masses=[1, 2, 1], springs=[1, 1, 2, 1],
                              **parameters))
    toda.Stepper(state, "srkn6b", toda.Options(compensated=True, kernel="portable")).run(0.1, 10)
    show(state.chain.potential, state.q, state.energy(), *state.potential([0.1, -0.1], first=1))

by_bond = toda.Potential(lambda r, n: (1 + n) * r**2 / 2, lambda r, n: (1 + n) * r,
                         lambda r, n: 1 + n + 0 * r, by_bond=True)
drag = toda.Hook(lambda t, q, p: 0.1 * np.cos(t) - 0.2 * p)
for potential, extra in [("harmonic", None), (by_bond, None), ("harmonic", drag), (by_bond, hook)]:
    for method in ["sb3a", "rk4qp", "dopri87"]:
        state = kicked(toda.Chain(
            potential, "free", 3, onsite_k2=[1, 0, 2], onsite_k4=1, onsite_cosine=0.1,
            onsite_period=2, onsite_spacing=0.3, force=[0.1, 0, -0.2], damping=[0, 0.1, 0],
            tension=0.05, drives=[(2, 0.1, 1.5, 0.4)], hook=extra))
        toda.Stepper(state, method, toda.Options(fixed_step=method == "dopri87")).advance(1, 0.1)
        state = toda.Checkpoint.from_bytes(state.to_bytes()).lattice(
            potential=None if potential == "harmonic" else potential, hook=extra)
        show(method, state.q, state.site_energies(), [] if extra else state.heat_currents())
terms = state.chain
show("chain", terms.onsite_k2, terms.onsite_k4, terms.force, terms.tension, terms.drives)

for draw in [{}, {"pressure": 0.3}, {"sampler": "metropolis"}]:
    state = toda.Lattice(toda.Chain("alpha-beta", "periodic", 4, alpha=0.5, beta=1))
    state.draw_thermal(0.5, seed=3, **draw)
    state.add_gaussian(0.01, 0.02, seed=4)
    show("draw", state.r, state.p, state.integrals(3), state.actions(2), state.lax_spectrum())

stepper = toda.Stepper(kicked(chain), "taylor")
stepper.advance(2, interval=0.2, per_decade=2, observe=lambda s: show("decades", s.time, s.q[0]))
print(stepper.advance(9, event=toda.Event(lambda s: s.p[1], "rising", stop=True)))
show("stopped", stepper.lattice.time)
stepper = toda.Stepper(kicked(chain), "sb3a")
print(stepper.run(0.1, 9, every=2, observe=lambda s: s.steps == 4), stepper.lattice.steps)
q, p = np.zeros(4), np.ones(4)
stepper.run_arrays(q, p, 0.1, 4, every=2, observe=lambda s: show("arrays", s.q))

for method in ["obabo", "baoab", "andersen", "nose-hoover"]:
    stepper = toda.Stepper(kicked(chain), method, toda.Options(
        baths=[(1, 2, 1), (4, 0.5, 2)], generator="philox", exchange_rate=0.5, seed=2))
    kept = [stepper.average("heat"), stepper.average("currents", sites=range(1, 3)),
            stepper.average(lambda s: s.q[:2]**2, interval=0.2)]
    stepper.advance(1, 0.05)
    show(method, stepper.heat(), stepper.exchanged(), *(each.result().mean for each in kept))
    print([each.quantity for each in stepper.measurements], *kept[1].result().index)
    stepper.clear_measurements()
    stepper.reseed(5)
    stepper = pickle.loads(pickle.dumps(stepper))
    stepper.run(0.05, 10)
    show("reseeded", stepper.lattice.p)

ensemble = toda.Ensemble([each.copy() for each in members * 3], "baoab", toda.Options(
    baths=[(1, 1, 1)], seed=toda.member_seed(3), threads=toda.ALL_THREADS))
ensemble.average("temperature", spread_only=True)
ensemble.correlate("r", "p", interval=0.5, lags=2, spread_only=True)
ensemble.advance(3, 0.1, times=[2.5], observe=lambda all_: show("member", all_[5].time, all_[5].p))
ensemble.save("members.saved", b"note")
saved = toda.Checkpoint("members.saved")
print(saved.members, saved.note, saved.method_name)
table = toda.Statistics()
parts = [saved.ensemble(part) for part in (range(10), range(10, 24))]
for part in parts:
    part.advance(4, 0.1)
    table.merge(part.measurements[0].statistics())
means = pickle.loads(pickle.dumps(table)).result()
show("merged", means.index, means.mean, means.error, means.members)
toda.Checkpoint.save_joined([part.to_bytes() for part in parts], "joined.saved")
means = toda.Checkpoint("joined.saved").ensemble().copy().measurements[1].result()
show("joined", means.times, means.index, means.mean, means.error)
table = toda.Statistics()
for value in range(20):
    table.add([value, value**2])
show("added", table.result().mean, table.result().error)
ensemble = toda.Ensemble.from_steppers([toda.Stepper(each.copy(), "sb3a") for each in members[:3]])
ensemble.advance(4, 0.1, event=toda.Event(lambda s: s.p[0], stop=True))
show("until", ensemble.stopped, [each.time for each in ensemble.lattices], len(ensemble.failures))

stepper = toda.Stepper(kicked(chain), toda.Method("sv2symp").tangents(2))
stepper.set_tangent_vectors(np.eye(8)[:2])
stepper.run(0.1, 10)
show("vectors", stepper.tangent_vectors(), stepper.lyapunov_spectrum())
for name in "terms wall tension hertz processed baths nose-hoover andersen average-alone".split():
    stepper = toda.Checkpoint(f"{name}.ckpt").stepper()
    stepper.run(0.05, 10)
    show(name, stepper.lattice.q, *(each.result().mean for each in stepper.measurements))
show("members", [each.p[0] for each in toda.Checkpoint("members.ckpt").ensemble().lattices])

with toda.NpyWriter("rows.saved", shape=2, names="q,p") as file:
    file.write([[1, 2], [3, 4]])
    print(file.rows)
show("npy", np.load("rows.saved")["p"])
state = toda.Lattice(toda.Chain("beta", "fixed", 6, beta=1))
state.load_csv("bare.txt", columns="n,_,q,p", from_zero=True)
state.save_csv("state.saved", "strain")
state.load_csv("state.saved")
show("text", state.q, state.p)
state.load_csv(np.array([state.p, state.q]).T, columns=["q", "p"])
table = toda.Table("every.csv", coefficients=True)
print(table.sites, table.numbered, table.view)
show("array", state.q, table.chain(toda.Chain("beta", "periodic", 5)).damping)

reference = toda.Extended(kicked(toda.Chain("beta", "fixed", 3, beta=1, onsite_k2=1, damping=0.1)))
reference.advance(2)
show("extended", *reference.get("qp")[:2])
show("ist", *toda.Scattering(toda.Lattice.named("double")).solve(5, range(2), "qp")[:2])
for reference in toda.Reference.at_times("NoS", [5, 10], regions="whole"):
    print(reference.solver, f"{reference.run('sv2symp', 0.1)['whole', 'a']:.4e}")


@toda.integrator(order=2, parameter_count=1, needs_q=True, history_values=1)
def weighted(frame, dt):
    frame.values[0] += frame.displacements()[1] + frame.jacobian(frame.y)[1]
    frame.y += frame.parameters[0] * dt * frame.force()
    frame.drift(dt)
    frame.y += (1 - frame.parameters[0]) * dt * frame.force()


stepper = toda.Stepper(kicked(chain), weighted, toda.Options(parameters=[0.5]))
stepper.run(0.1, 5)
show("own", stepper.lattice.q, stepper.values, stepper.options.parameters)
