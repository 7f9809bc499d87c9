"""Tables from NumPy and for it."""
import io

import numpy as np
import pytest
from support import Boom, boom

import toda

pytestmark = pytest.mark.filterwarnings("error")

FREE = toda.Chain("beta", "free", 4)
N, (Q, P) = np.arange(1, 5), np.random.default_rng(1).normal(size=(2, 4))


@pytest.mark.parametrize("write, columns", [
    (lambda file: np.savetxt(file, np.c_[N, Q, P]), "n,q,p"),
    (lambda file: np.savetxt(file, np.c_[P, Q], header="v x", delimiter=","), None),
    (lambda file: np.save(file, np.c_[P, N, N, Q]), ["p", "_", "n", "q"]),
    (lambda file: np.save(file, np.array([Q, P], order="F", dtype=">f8")), "q,p"),
    (lambda file: np.save(file, np.rec.fromarrays([N.astype("u2"), Q, P], names="i,q,p")), None)])
def test_what_numpy_writes_is_read_exactly(tmp_path, write, columns):
    with open(tmp_path / "state", "wb") as file:
        write(file)
    for source in (tmp_path / "state", io.BytesIO((tmp_path / "state").read_bytes())):
        lattice = toda.Lattice(FREE)
        lattice.load_csv(source, columns=columns)
        assert np.array_equal(lattice.get("qp"), [Q, P])


def test_an_array_is_a_table():
    lattice = toda.Lattice(FREE)
    lattice.load_csv(np.c_[N, Q, P][::-1], columns="n,q,p")
    assert np.array_equal(lattice.get("qp"), [Q, P])


def test_coefficients_and_warnings():
    table = toda.Table(io.StringIO("n,x,v,mass,beta\n1,0,1,1,2\n2,1,1,4,\n"))
    assert (table.sites, table.view, table.numbered) == (range(1, 3), "qp", True)
    chain = toda.Chain("beta", "free", 2)
    with pytest.warns(toda.TableWarning, match="columns beta, mass are ignored") as caught:
        table.apply(toda.Lattice(chain))
    assert caught[0].filename == __file__
    lattice = toda.Lattice(table.chain(chain))
    table.apply(lattice)
    assert lattice.p.tolist() == [1, 4] and lattice.energy() == 0.5 + 2 + 0.5 + 0.5
    springs = toda.Table(io.StringIO("3\n4\n5\n"), columns="spring", coefficients=True)
    assert springs.view is None and springs.chain(FREE).springs.tolist() == [3, 4, 5]


def test_numbering_from_zero_and_refusals():
    text, lattice = "n,q,p\n0,0,0\n1,0,1\n", toda.Lattice(toda.Chain("beta", "fixed", 2))
    with pytest.warns(toda.TableWarning, match="from_zero"):
        lattice.load_csv(io.StringIO(text))
    lattice.load_csv(io.StringIO(text), from_zero=True)
    assert lattice.p.tolist() == [0, 1]
    with pytest.raises(toda.FormatError, match="found 'Nr,Weg,Impuls'.*columns"):
        lattice.load_csv(io.StringIO("Nr,Weg,Impuls\n1,2,3\n"))
    with pytest.raises(Boom):
        toda.Table(io.StringIO("q,p\n" + "0,0\n" * 300000), progress=boom)


def test_numpy_loads_what_is_written(tmp_path):
    path, rows = tmp_path / "out.npy", np.random.default_rng(2).normal(size=(9000, 4, 2))
    with toda.NpyWriter(path, (4, 2)) as writer:
        assert np.load(path).shape == (0, 4, 2)
        writer.write(rows[0])
        writer.write(rows[1:])
        partial = np.load(path)  # as a killed run would leave it
        assert 0 < len(partial) < writer.rows and np.array_equal(partial, rows[:len(partial)])
        with pytest.raises(toda.ArgumentError, match="shape"):
            writer.write(rows[0].T)
    assert np.array_equal(np.load(path), rows)
    with pytest.raises(toda.ArgumentError, match="closed"):
        writer.write(rows)
    with toda.NpyWriter(path, (4, 2), keep=2) as writer:
        writer.write(rows[7])
    assert np.array_equal(np.load(path), rows[[0, 1, 7]])
    with toda.NpyWriter(path, 4, names=["q", "p"]) as writer:
        writer.write(rows)
    assert np.array_equal(np.load(path)["p"], rows[..., 1])
