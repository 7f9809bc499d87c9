"""Tries an installed package, and beside SciPy too if that is there. install.sh runs it."""
import importlib.util
import os
import subprocess
import sys
from importlib import metadata, resources

import toda

assert (resources.files("toda") / "py.typed").is_file()
assert (resources.files("toda") / "include" / "toda" / "toda.h").is_file()
assert toda._native._LIBRARY._name == str(resources.files("toda") / "libtoda.so.1")
is_editable = "editable" in (metadata.distribution("toda").read_text("direct_url.json") or "")
assert toda._native.__file__.startswith(sys.prefix) != is_editable
assert "Tag: py3-none-" in metadata.distribution("toda").read_text("WHEEL")
assert 0 < toda.benchmark("double", "rk4", 100, 0.01)["soliton", "a"] < 1e-7

# Each of these brings a LAPACK of its own, and must go on using that one.
SOLVERS = {
    "toda": """import toda
chain = toda.Chain("harmonic", "fixed", 200, masses=[1 + n % 3 for n in range(200)])
found.append(toda.Modes(toda.Lattice(chain)).frequencies**2)
""", "numpy": """import numpy as np
scale = (1 + np.arange(200) % 3)**-0.5
found.append(np.linalg.eigvalsh(np.diag(2 * scale**2) - np.diag(scale[1:] * scale[:-1], -1)))
""", "scipy": """import scipy.linalg, numpy as np
scale = (1 + np.arange(200) % 3)**-0.5
found.append(scipy.linalg.eigh_tridiagonal(2 * scale**2, -scale[1:] * scale[:-1])[0])
"""}
names = [name for name in SOLVERS if importlib.util.find_spec(name)]
for order in (names, names[::-1]):
    subprocess.run([sys.executable, "-c", "found = []\n" + "".join(map(SOLVERS.get, order * 2))
                    + "assert all(abs(each - found[0]).max() < 1e-13 for each in found)"],
                   check=True)
print("Tried beside", *names[1:])

if os.environ.get("TODA_SELF_CONTAINED"):
    exec("found = []\n" + SOLVERS["toda"])
    wave = toda.Lattice(toda.Chain("toda", "periodic", 8))
    wave.set_cnoidal(1, 0.9)
    solved = toda.Ring(wave).solve(100, view="strain")
    wave.set_cnoidal(1, 0.9, time=100)
    assert abs(solved.x - wave.r).max() < 1e-12
    with open("/proc/self/maps") as maps:
        for line in maps:
            if any(name in line for name in ("blas", "lapack", "mpfr", "gmp", "fortran")):
                assert sys.prefix in line, line
