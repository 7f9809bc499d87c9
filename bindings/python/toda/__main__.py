"""The `toda` script of a wheel, which is also `python -m toda`."""
import os
import signal
import sys

from ._native import bundled


def main() -> None:
    command = bundled("toda-command")
    if not command:
        sys.exit("toda: this copy of the package has no command; install it with pip")
    # Python ignores these, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(command, ["toda", *sys.argv[1:]])


if __name__ == "__main__":
    main()
