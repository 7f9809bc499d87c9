"""`python -m toda` is the `toda` command."""
import os
import signal
import sys
from pathlib import Path


def main() -> None:
    command = Path(__file__).with_name("toda-command")
    if not command.exists():
        sys.exit("toda: this copy of the package has no command; install it with pip")
    # Python ignores these, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(command, ["toda", *sys.argv[1:]])


if __name__ == "__main__":
    main()
