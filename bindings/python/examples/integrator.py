"""A stepper in Python, checked and then scored beside rk4."""
import toda


@toda.integrator(order=2, symplectic=True, reversible=True)
def leapfrog(frame: toda.Frame, dt: float) -> None:
    frame.drift(dt / 2)
    frame.kick(dt)
    frame.drift(dt / 2)


print(toda.check(leapfrog))
reference = toda.Reference("double", time=100)
for method in (leapfrog, toda.Method("rk4")):
    score = reference.run(method, dt=0.01)
    print(f"{method.name:8}  soliton {score['soliton', 'a']:.2e}  "
          f"dispersive {score['dispersive', 'a']:.2e}")
