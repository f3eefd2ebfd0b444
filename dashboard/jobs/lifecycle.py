"""The start and end of a pool's process. Imports little, so that the libraries load at a low priority."""

import contextlib
import os
import pickle
import signal
import threading
import time
from typing import Any

from dashboard import logs
from dashboard.jobs import priority

_TIME_TO_HAND_IN = 0.7

# Set when this process is about to end, so that searches hand in what they have.
shutting_down = threading.Event()


def begin(pickled_preparation: bytes, lifeline: Any, is_background: bool, loading_niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle
    if is_background and hasattr(os, "nice"):
        os.nice(priority.BACKGROUND)
    threading.Thread(target=_end_with_server, args=(lifeline,), daemon=True).start()
    logs.configure()
    priority.giving_way(loading_niceness, lambda: pickle.loads(pickled_preparation)())


def _end_with_server(lifeline: Any) -> None:
    """The server closes its end of the pipe, or dies."""
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv()
    shutting_down.set()
    time.sleep(_TIME_TO_HAND_IN)
    os._exit(0)
