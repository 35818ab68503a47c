"""The command, which pip installs as `thiessen`."""

import os
import signal
import sys

from . import _native


def main() -> None:
    # Python's own handlers would not run before the job had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # pip's launcher on Windows drops its own extension.
    scripts = [path for path in (sys.argv[0] + ".exe", sys.argv[0]) if os.path.isfile(path) and path != __file__]
    sys.exit(_native.main(os.path.abspath(scripts[0]) if scripts else None, ["thiessen", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
