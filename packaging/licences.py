"""Gives an unpacked wheel the licence of each library that auditwheel has copied into it.

    licences.py CONDA-ENVIRONMENT WHEEL-FOLDER
"""
import json
import re
import shutil
import sys
from pathlib import Path

NOTICE = """The folder toda.libs holds these libraries, as conda-forge built them except for their
names. They are linked dynamically, so each may be replaced by your own build. A package's folder
here has its licence, and the recipe that says where its source is and how it was built.

"""


def gnu_licence(name: str) -> Path:
    """Debian's copy of a text that conda-forge's packages leave out."""
    path = Path("/usr/share/common-licenses", name)
    if not path.is_file():
        sys.exit(f"the wheel must pass on {path}, which is missing")
    return path


def main(environment: Path, wheel: Path) -> None:
    packages = [json.loads(path.read_text()) for path in environment.glob("conda-meta/*.json")]
    folder = next(wheel.glob("*.dist-info")) / "licenses" / "libraries"
    notice = NOTICE
    for library in sorted(wheel.glob("toda.libs/*")):
        name = re.sub(r"(-[0-9a-f]{8})+(?=\.)", "", library.name)  # auditwheel adds a hash
        (package,) = (each for each in packages if f"lib/{name}" in each["files"])
        info, place = Path(package["extracted_package_dir"], "info"), folder / package["name"]
        texts = [*info.glob("licenses/**/*"),
                 *(environment / file for file in package["files"] if "share/licenses/" in file)]
        if not texts:
            sys.exit(f"the package {package['name']} has no licence to pass on")
        if "GPL-3" in package["license"]:  # the LGPL and GCC's exception only add to its text
            texts.append(gnu_licence("GPL-3"))
        terms = package["license"]
        if name.startswith("libquadmath"):  # it differs from the rest of its package
            terms = "LGPL-2.1-or-later"
            texts.append(gnu_licence("LGPL-2.1"))
        shutil.copytree(info / "recipe", place / "recipe", dirs_exist_ok=True)
        for text in filter(Path.is_file, texts):
            shutil.copy(text, place)
        notice += f"{library.name}: {package['name']} {package['version']}, {terms}\n"
    (folder / "NOTICE").write_text(notice)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
