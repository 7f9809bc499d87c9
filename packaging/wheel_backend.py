"""meson-python, with a tag on the wheel that every Python accepts.

It takes any compiled file in a package for an extension of one Python. Ours are loaded by ctypes.
"""
from __future__ import annotations

import base64
import hashlib
import re
import zipfile
from pathlib import Path
from typing import Any

import mesonpy  # type: ignore[import]


def __getattr__(hook: str) -> Any:
    return getattr(mesonpy, hook)


def _record_line(name: str, data: bytes) -> bytes:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=")
    return b"%s,sha256=%s,%d" % (name.encode(), digest, len(data))


def build_wheel(folder: str, *arguments: Any, **keywords: Any) -> str:
    made = Path(folder, mesonpy.build_wheel(folder, *arguments, **keywords))
    name, version, _, _, platform = made.stem.split("-")
    info, retagged = f"{name}-{version}.dist-info", f"{name}-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(made) as wheel:
        entries = wheel.infolist()
        contents = {entry.filename: wheel.read(entry) for entry in entries}
    before = contents[f"{info}/WHEEL"]
    contents[f"{info}/WHEEL"] = after = re.sub(rb"Tag: \w+-\w+-", b"Tag: py3-none-", before)
    contents[f"{info}/RECORD"] = contents[f"{info}/RECORD"].replace(
        _record_line(f"{info}/WHEEL", before), _record_line(f"{info}/WHEEL", after))
    made.unlink()
    with zipfile.ZipFile(Path(folder, retagged), "w") as wheel:
        for entry in entries:
            wheel.writestr(entry, contents[entry.filename])
    return retagged
