"""meson-python, with two changes to its wheels.

It takes any compiled file for an extension of one Python, though ours are loaded by ctypes. And its
editable install rebuilds at each import, with tools that pip's isolated build has thrown away.
"""
from __future__ import annotations

import base64
import hashlib
import re
import zipfile
from pathlib import Path
from typing import Any

import mesonpy  # type: ignore[import]

EDITABLE_INIT = """# The compiled files are here, and the Python is in the checkout.
__path__.insert(0, {folder!a})
__file__ = __path__[0] + "/__init__.py"
with open(__file__, "rb") as _source:
    exec(compile(_source.read(), __file__, "exec"))
"""

build_sdist = mesonpy.build_sdist
get_requires_for_build_sdist = mesonpy.get_requires_for_build_sdist
get_requires_for_build_wheel = get_requires_for_build_editable = (
    mesonpy.get_requires_for_build_wheel)


def _record_line(name: str, data: bytes) -> bytes:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=")
    return b"%s,sha256=%s,%d\n" % (name.encode(), digest, len(data))


def _build(folder: str, settings: Any, is_editable: bool) -> str:
    made = Path(folder, mesonpy.build_wheel(folder, settings))
    name, version, _, _, platform = made.stem.split("-")
    info, retagged = f"{name}-{version}.dist-info", f"{name}-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(made) as wheel:
        entries = {entry.filename: entry for entry in wheel.infolist() if not entry.is_dir()}
        contents = {path: wheel.read(path) for path in entries if path != f"{info}/RECORD"}
    made.unlink()

    contents[f"{info}/WHEEL"] = re.sub(rb"Tag: \w+-\w+-", b"Tag: py3-none-",
                                       contents[f"{info}/WHEEL"])
    if is_editable:
        contents = {path: data for path, data in contents.items() if not path.endswith(".py")}
        source = str(Path("bindings/python/toda").resolve())
        contents["toda/__init__.py"] = EDITABLE_INIT.format(folder=source).encode()
    record = b"".join(_record_line(*item) for item in contents.items())
    contents[f"{info}/RECORD"] = record + f"{info}/RECORD,,\n".encode()
    with zipfile.ZipFile(Path(folder, retagged), "w") as wheel:
        for path, data in contents.items():
            wheel.writestr(entries[path], data)
    return retagged


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: str | None = None) -> str:
    return _build(wheel_directory, config_settings, is_editable=False)


def build_editable(wheel_directory: str, config_settings: Any = None,
                   metadata_directory: str | None = None) -> str:
    return _build(wheel_directory, config_settings, is_editable=True)
