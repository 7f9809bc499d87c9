"""NumPy's scalars serve wherever a number does, with the same result."""
import numpy as np
import pytest

import toda


def everything(whole, real):
    """Each real is exact in half precision, and each integer fits in 7 bits."""
    chain = toda.Chain("alpha", "fixed", whole(127), alpha=real(0.25), springs=np.ones(128),
                       drives=[(whole(1), real(0.125), real(1))], onsite_period=real(2))
    lattices = [toda.Lattice(chain) for _ in range(3)]
    lattice = lattices[0]
    lattice.add_mode(whole(1), real(0.5), real(0.25))
    lattice.add_mode_packet(range(whole(1), whole(3)), real(0.125), whole(9))
    lattice.add_kick(whole(127), real(0.5))
    lattice.add_gaussian(real(0.125), real(0), whole(3))
    lattice.set("qp", y=[1], first=whole(127))
    for member in lattices:
        member.set_clock(real(1), whole(127))
    options = toda.Options(baths=[(whole(2), real(0.5), real(1))], seed=whole(127),
                           threads=whole(2))
    ensemble = toda.Ensemble(lattices, "baoab", options)
    average = ensemble.average("p", start=real(1), interval=real(0.25))
    seen = []
    ensemble.run(real(0.125), whole(100), observe=seen.append, every=whole(50))
    ensemble.advance(real(15), real(0.125))
    stepper = ensemble.steppers[0]
    stepper.reseed(whole(4))
    stepper.step(real(0.125))
    stepper.advance(real(16), real(0.125), interval=real(0.5), observe=seen.append)
    q, p = lattice.get("qp")
    stepper.run_arrays(q, p, real(0.125), whole(127))
    method = toda.Method.from_splitting("mine", whole(2), [0, 1], [0.5, 0.5], corrector=real(0))
    vectors = toda.Stepper(toda.Lattice(toda.Chain("toda", "free", whole(127))),
                           method.tangents(whole(127))).tangent_vectors()
    solitons = toda.exact_solitons([(real(0.5), real(1))], real(2), range(3))
    solution = toda.Scattering(toda.Lattice.named("PureS"), threads=whole(1)).solve_points(
        real(1), whole(2))
    return np.concatenate([
        p, lattices[2].p, average.result().mean, [len(seen), toda.member_seed(whole(1), whole(2))],
        toda.Modes(lattice).energies(lattice, whole(127)), lattice.potential([1], whole(127))[0],
        vectors[0], *solitons, np.ravel(solution), [toda.sorted_norm(p, real(0.5))]])


def no_dimensions(value):
    return np.array(value)


@pytest.mark.filterwarnings("error", "ignore::toda.ErrorBarWarning")
@pytest.mark.parametrize("whole, real", [
    (np.int8, np.float16), (np.uint8, np.float32), (np.int64, np.float64),
    (np.uint64, np.longdouble), (no_dimensions, no_dimensions)])
def test_scalars_give_the_results_of_plain_numbers(whole, real):
    assert np.array_equal(everything(whole, real), everything(int, float))


def test_the_largest_seed_wraps_round():
    chain, baths = toda.Chain("beta", "fixed", 3), [(1, 1, 1)]
    ensemble = toda.Ensemble([toda.Lattice(chain), toda.Lattice(chain)], "baoab",
                             toda.Options(seed=np.uint64(2**64 - 1), baths=baths))
    assert [stepper.options.seed for stepper in ensemble.steppers] == [2**64 - 1, 0]
