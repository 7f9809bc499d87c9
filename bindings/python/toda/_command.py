"""Finds and runs the `toda` command, which writes and draws the results of studies."""
from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from ._errors import FileError, TodaWarning, UnsupportedError
from ._native import bundled
from ._warnings import warn


def find_command() -> str:
    """The one that belongs to the library: in its build or its prefix, or else in the wheel."""
    library = os.environ.get("TODA_LIBRARY")
    beside = [Path(library).resolve().parent.parent / folder / "toda"
              for folder in ("tools", "bin")] if library else []
    for candidate in (*beside, bundled("toda-command"), "toda"):
        if found := candidate and shutil.which(candidate):
            return str(found)
    raise UnsupportedError("files and pictures are made by the toda command, which is not on the "
                           "PATH")


def run_command(arguments: list[str], given: bytes) -> None:
    done = subprocess.run([find_command(), *arguments], input=given, capture_output=True,
                          check=False)
    said = done.stderr.decode(errors="replace").strip().removeprefix("toda: ")
    if done.returncode:
        raise FileError(said or f"the toda command ended with the status {done.returncode}")
    if said:
        warn(said.removeprefix("warning: "), TodaWarning)
