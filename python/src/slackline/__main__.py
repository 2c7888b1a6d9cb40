"""The `slackline` command, and `python -m slackline`."""

import os
import signal
import sys
from typing import NoReturn

from slackline._native import run


def main() -> NoReturn:
    # Python's handler would only take note of Ctrl-C, since no Python runs from here on.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    code = run(["slackline", *sys.argv[1:]])
    # All output has been flushed, and HiGHS may still be running on a thread.
    os._exit(code)


if __name__ == "__main__":
    main()
