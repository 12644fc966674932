"""The `tailcut` command, as pip installs it."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # Python's handler only sets a flag, which the native code would never look at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.main(os.path.abspath(sys.argv[0]), sys.argv[1:])
