"""The `redline` command: the C++ program, with Dask behind `sweep --scheduler`."""

import os
import signal
import sys

from . import _core


def _spread(sender: _core.SweepSender, scheduler: str) -> None:
    try:
        from . import _cluster
    except ModuleNotFoundError as error:
        raise _core.InputError("--scheduler needs Dask: pip install 'redline-sced[dask]'") from error
    # A worker's broken socket must not end the program, and on Ctrl-C the workers are told to stop.
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with _cluster.connect(scheduler) as client:
            _cluster.spread(sender, client)
    except KeyboardInterrupt:
        print(
            "\nredline: interrupted; the same command goes on from the runs that were saved", file=sys.stderr
        )
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return _core.main([b"redline", *map(os.fsencode, sys.argv[1:])], _spread)


if __name__ == "__main__":
    sys.exit(main())
