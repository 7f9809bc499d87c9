"""The recurrence of Fermi, Pasta, Ulam and Tsingou: 97.8% at 157 periods."""
import math

import toda

lattice = toda.Lattice(toda.Chain("alpha", "fixed", 31, alpha=0.25))
lattice.add_mode(1, amplitude=1)
modes = toda.Modes(lattice)
period = 2 * math.pi / modes.frequencies[0]
start = modes.energies(lattice)[0]
shares: list[tuple[float, float]] = []


def record(state: toda.State) -> None:
    shares.append((modes.energies(state)[0] / start, state.time / period))


stepper = toda.Stepper(lattice, "sv2symp")
stepper.run(math.sqrt(1 / 8), 20_000)
stepper.run(math.sqrt(1 / 8), 15_000, observe=record, every=10)
share, periods = max(shares)
print(f"Mode 1 regains {share:.1%} of its energy at {periods:.0f} periods.")
