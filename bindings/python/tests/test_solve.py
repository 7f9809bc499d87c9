"""toda.solve, against the command and against the rest of the package."""
import base64
import csv
import inspect
import io
import os
import pickle
import shlex
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import toda
from support import BETA, QUARTIC, VERLET, Boom, as_verlet, assert_near, boom, kicked, verlet_step
from toda import _meter
from toda._command import find_command, run_command

CHAIN = dict(potential="beta", beta=1, ends="fixed", particles=9)
RUN = dict(CHAIN, data="mode", method="sb3a", dt=0.1, time=5)
HOT = dict(RUN, data="thermal", temperature=0.5, members=5, seed=2**63 + 1)
CHAIN_FLAGS = "--potential beta --beta 1 --ends fixed --particles 9 "
RUN_FLAGS = CHAIN_FLAGS + "--data mode --method sb3a --dt 0.1 --time 5 "
HOT_FLAGS = (RUN_FLAGS.replace("mode", "thermal") +
             "--temperature 0.5 --members 5 --seed 9223372036854775809 ")
needs_gnuplot = pytest.mark.skipif(not shutil.which("gnuplot"), reason="there is no gnuplot")
pytestmark = pytest.mark.filterwarnings("ignore::toda.ErrorBarWarning", "ignore:member i has")


def command(flags):
    return subprocess.run([find_command(), "solve", *shlex.split(flags)], check=True, text=True,
                          capture_output=True).stdout


def assert_is_table(result, text):
    names, *rows = csv.reader(io.StringIO(text))
    assert list(result) == names and rows
    for name, cells in zip(names, zip(*rows)):
        is_words = result[name].dtype.kind == "U"
        np.testing.assert_array_equal(result[name], cells if is_words else list(map(float, cells)))


def assert_same(one, other):
    assert list(one) == list(other)
    for name in one:
        np.testing.assert_array_equal(one[name], other[name])


CASES = [
    (dict(data="double", method="rk4", dt=0.05, time=3, sites=range(-5, 6)),
     "--data double --method rk4 --dt 0.05 --time 3 --sites=-5:5"),
    (dict(data="solitons", solitons=[toda.Soliton(0.5, 2), (-0.25, -3)], method="extended", time=1,
          sites=(-2, 2), estimate=True, tol=None),
     "--data solitons --solitons 0.5:2,-0.25:-3 --method extended --time 1 --sites=-2:2 "
     "--estimate"),
    (dict(RUN, observe=["energy", "modes:3"], times=np.array([1, 2.5]), masses=[1, 1 / 3],
          compensated=False, drive=(0, 0.1, 1.5)),
     RUN_FLAGS + "--observe energy,modes:3 --times 1,2.5 --masses 1,0.3333333333333333 "
     "--drive 0:0.1:1.5"),
    (dict(HOT, observe="energy", every=np.float32(1), mean=np.True_),
     HOT_FLAGS + "--observe energy --every 1 --mean"),
    (dict(HOT, method="obabo", baths=[toda.Bath(1, 2, 1), ("N", 1, 1)], average="temperature",
          from_=1),
     HOT_FLAGS.replace("sb3a", "obabo") + "--baths 1:2:1,N:1:1 --average temperature --from 1"),
    (dict(RUN, scan={"amplitude": [0.5, 1], "mode": range(1, 3)}, until={"q_5": 0}),
     RUN_FLAGS + "--scan amplitude=0.5,1 --scan mode=1,2 --until q_5=0"),
    (dict(RUN, let={"w": 2, "m": "sum(w*n*e)"}, observe="m", every=1),
     RUN_FLAGS + "--let w=2 --let m=sum(w*n*e) --observe m --every 1"),
    (dict(RUN, potential="r^2/2 + r^6/6", beta=None, coupling={2: "r^2/8"}, onsite="1 - cos(q)",
          drive={0: "sin(t)/4", 3: (0.1, 2)}, data={"q": "sin(n)/4", "p": 0.1}),
     "--potential r^2/2+r^6/6 --ends fixed --particles 9 --method sb3a --dt 0.1 --time 5 "
     "--coupling 2:r^2/8 --onsite 1-cos(q) --drive 0:sin(t)/4 --drive 3:0.1:2 "
     "--data q=sin(n)/4;p=0.1"),
    (dict(HOT, ends="periodic", power_spectrum="p", every=0.5, time=40),
     HOT_FLAGS.replace("fixed", "periodic").replace("time 5", "time 40") +
     "--power-spectrum p --every 0.5")]


@pytest.mark.parametrize("keywords, flags", CASES)
def test_it_gives_the_commands_numbers_and_says_how(keywords, flags):
    result, text = toda.solve(**keywords), command(flags)
    assert_is_table(result, text)
    assert command(result.command.removeprefix("toda solve")) == text
    assert result.record["version"] == toda.__version__
    copy = pickle.loads(pickle.dumps(result))
    assert_same(copy, result)
    assert copy.record == result.record and repr(copy) == repr(result)


@pytest.mark.parametrize("keywords, flags", CASES)
def test_files_are_the_commands(keywords, flags, tmp_path):
    for suffix in ("csv", "npy"):
        toda.solve(**keywords, output=tmp_path / f"ours.{suffix}")
        command(f"{flags} --output {tmp_path}/theirs.{suffix}")
        assert ((tmp_path / f"ours.{suffix}").read_bytes() ==
                (tmp_path / f"theirs.{suffix}").read_bytes())


@needs_gnuplot
@pytest.mark.parametrize("keywords, flags", CASES[2:6])
def test_pictures_are_the_commands(keywords, flags, tmp_path):
    def drawn(name):
        text = (tmp_path / name).read_text()
        return [line for line in text.splitlines() if "<path" in line or "<text" in line]

    toda.solve(**keywords, plot=tmp_path / "ours.svg", log="y")
    command(f"{flags} --plot {tmp_path}/theirs.svg --log y")
    assert drawn("ours.svg") == drawn("theirs.svg") != []


@needs_gnuplot
def test_a_notebook_gets_a_picture_or_else_the_table():
    shown = toda.solve(kicked(), method=VERLET, dt=0.1, time=1)._repr_mimebundle_()
    assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
    assert "<img" in shown["text/html"]
    matrix = toda.solve(**RUN, tangent_matrix=True)
    assert matrix._repr_png_() is None and "<th>q_1</th>" in matrix._repr_html_()


def test_the_command_refuses_a_table_that_is_cut_short(tmp_path):
    result = toda.solve(**RUN)
    whole = b"".join(str(field).encode() + b"\0" for field in result._description()) + bytes(24)
    for size in (0, 5, len(whole) // 2, len(whole) - 1):
        with pytest.raises(toda.FileError, match="ends"):
            run_command(["render", f"--output={tmp_path}/table.csv"], whole[:size])
    assert not os.listdir(tmp_path)


def test_a_quantity_comes_as_one_array():
    series = toda.solve(**HOT, observe="energy,modes:3", every=1, mean=True)
    assert series["modes"].shape == (6, 3) and list(series.index("modes")) == [1, 2, 3]
    assert np.array_equal(series["modes"][:, 1], series["mode_2"])
    assert np.array_equal(series["modes_error"][:, 2], series["mode_3_error"])
    means = toda.solve(**HOT, average="energy,temperature")
    assert list(means.index("temperature")) == list(range(1, 10))
    assert np.array_equal(means["temperature"], means["mean"][1:])
    assert np.array_equal(means["temperature_error"], means["error"][1:])
    with pytest.raises(KeyError, match="among t, energy, modes"):
        series["entropy"]


def test_a_table_may_have_a_column_of_labels():
    run = dict(potential="harmonic", ends="fixed", particles=2, method="sb3a", dt=0.1, time=0)
    table = dict(q=[1, 2], p=[0, 0], label=["left", "right"])
    assert list(toda.solve(**run, data=table, view="qp")["q"]) == [1, 2]
    with pytest.raises(toda.FormatError):
        toda.solve(**run, data=dict(q=["left", "right"], p=[0, 0]))


def test_arrays_and_lattices_are_data():
    q, p = np.random.default_rng(1).normal(0, 0.3, (2, 9))
    masses = np.linspace(1, 2, 9)
    lattice = toda.Lattice(toda.Chain("beta", "fixed", 9, beta=1, masses=masses))
    lattice.set("qp", q, p)
    steps = dict(method="sb3a", dt=0.1, time=2, view="qp")
    results = [toda.solve(lattice, **steps), toda.solve(data=lattice, **steps),
               toda.solve(lattice.chain, data=[q, p], columns=["q", "p"], **steps),
               toda.solve(**CHAIN, masses=masses, data=np.c_[q, p], columns="q,p", **steps),
               toda.solve(**CHAIN, coefficients={"mass": masses}, data={"q": q, "p": p}, **steps)]
    assert lattice.time == 0
    toda.Stepper(lattice, "sb3a").advance(2, 0.1)
    for result in results:
        assert result.time == 2 and result["n"].dtype == np.int64
        assert np.array_equal(result["q"], lattice.q) and np.array_equal(result["p"], lattice.p)
    back = toda.solve(lattice.chain, data=results[0], **dict(steps, time=-2))
    assert_near(back["q"], q, 1e-13)


def test_methods_potentials_and_quantities_in_python():
    def kinetic(state):
        return state.p**2 / 2

    shared = dict(data="kick", spread=(0.1, 0.1), members=20, dt=0.1, time=1, every=0.5)
    ours = toda.solve(toda.Chain(QUARTIC, "fixed", 9), method=VERLET, threads="all", **shared,
                      let={"total": lambda state: sum(kinetic(state))}, observe=[kinetic, "total"])
    split = toda.Method.from_splitting("split", 2, drift=[0, 1], kick=[0.5, 0.5])
    theirs = toda.solve(BETA, method=split, let={"k": "p^2/2"}, observe="k", **shared)
    assert ours["kinetic"].shape == (60, 9)
    assert_near(ours["kinetic"], theirs["k"], 1e-14)
    assert_near(ours["total"], theirs["k"].sum(axis=1), 1e-14)


@pytest.mark.parametrize("keywords", [RUN, HOT, dict(RUN, scan="amplitude=1,2")])
def test_an_exception_in_a_function_comes_out_and_spares_the_checkpoint(keywords, tmp_path):
    def late(state):
        return boom() if state.time > 2 else state.p[0]

    mended = {"late": lambda state: state.p[0]}
    with pytest.raises(Boom):
        toda.solve(**keywords, observe=late, every=1, checkpoint=tmp_path / "saved")
    assert_same(toda.solve(resume=tmp_path / "saved", let=mended),
                toda.solve(**keywords, let=mended, observe="late", every=1))


@pytest.mark.parametrize("keywords, kind, words", [
    (dict(partcles=3), TypeError, "did you mean 'particles'"),
    (dict(dt=None), toda.OptionError, "--dt"),
    (dict(temperature=1), ValueError, "no effect"),
    (dict(dt=1j), TypeError, "dt takes numbers"),
    (dict(dt=True), TypeError, "dt takes numbers"),
    (dict(dt=np.nan), toda.OptionError, "finite"),
    (dict(compensated="no"), TypeError, "True or False"),
    (dict(masses=[]), toda.OptionError, "needs a value"),
    (dict(masses=np.ma.array([1, 2], mask=[0, 1])), toda.ArgumentError, "masked"),
    (dict(sites=range(1, 9, 2)), toda.ArgumentError, "step of 1"),
    (dict(data=np.zeros((2, 9))), toda.ArgumentError, "name the columns"),
    (dict(data={"q": np.zeros(9), "p": np.zeros(8)}), toda.ArgumentError, "'p'"),
    (dict(potential=QUARTIC), TypeError, "Chain"),
    (dict(observe=lambda state: 0), toda.ArgumentError, "name of its own"),
    (dict(plugin="absent.so"), toda.FileError, "plugin"),
    (dict(output="absent/table.csv", time=1e12), toda.FileError, "cannot be written"),
    (dict(output="same", checkpoint="same"), toda.ArgumentError, "overwrite"),
    (dict(let={"k": [1, 2]}), toda.ArgumentError, "coefficients"),
    (dict(plot="picture.jpg", time=1e12), toda.ArgumentError, "pdf")])
def test_refusals(keywords, kind, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(kind, match=words):
        toda.solve(**dict(RUN, **keywords))
    assert not os.listdir()


def test_warnings_and_the_rows_before_a_failure():
    with pytest.warns(toda.UnstableWarning) as heard:
        toda.solve(**dict(RUN, potential="harmonic", beta=None, method="sv2symp", dt=1.25))
    assert heard[0].filename == __file__
    with pytest.warns(toda.TodaWarning), pytest.raises(toda.BlowupError) as caught:
        toda.solve(**dict(RUN, amplitude=50, dt=1, time=100), observe="energy", every=1)
    assert caught.value.result["t"][0] == 0


@pytest.mark.parametrize("keywords", [RUN, HOT])
def test_ctrl_c_inside_a_method_saves_and_the_run_resumes(keywords, tmp_path):
    steps_left = 20

    @as_verlet
    def interrupted(frame, dt):
        nonlocal steps_left
        steps_left -= 1
        if not steps_left:
            signal.raise_signal(signal.SIGINT)
        verlet_step(frame, dt)

    whole = dict(keywords, method=interrupted, observe="energy", every=1)
    with pytest.raises(KeyboardInterrupt):
        toda.solve(**whole, checkpoint=tmp_path / "saved")
    assert_same(toda.solve(resume=tmp_path / "saved", method=interrupted), toda.solve(**whole))


def test_ctrl_c_stops_a_long_run():
    with pytest.raises(KeyboardInterrupt):
        toda.solve(**dict(HOT, time=1e12), progress=lambda _: signal.raise_signal(signal.SIGINT))


def test_progress_is_shown_only_to_someone(monkeypatch, capsys):
    heard = []
    toda.solve(**RUN, progress=heard.append)
    assert heard == sorted(heard) and heard[-1] == 1
    monkeypatch.setattr(_meter, "_SECONDS_BEFORE_SHOWING", 0)
    toda.solve(**RUN)
    assert capsys.readouterr() == ("", "")
    notebook = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(sys, "stdout", notebook)
    meter = _meter.Meter(_meter.watched_stream())
    meter.show("solving", 0.25)
    meter.erase()
    assert notebook.getvalue().startswith("\rsolving: 25.0%, 0:0")
    assert notebook.getvalue().endswith(" \r")


def test_every_flag_is_a_keyword_with_help():
    flags = {line.split()[0] for line in command("--help").splitlines() if line.startswith("  --")}
    keywords = set(inspect.signature(toda.solve).parameters) - {"start", "progress"}
    assert {"--" + name.rstrip("_").replace("_", "-") for name in keywords} == flags - {"--help"}
    assert all(f"  {name} " in toda.solve.__doc__ for name in keywords)
