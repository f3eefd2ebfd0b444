"""Keeps other work out of the way of searches. A priority, once lowered, cannot be raised again."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from multiprocessing.process import BaseProcess

# Niceness. At SPARE, work that fills both cores no longer shows in the time of a quick search.
SOON_NEEDED, BACKGROUND, SPARE = 3, 5, 10

_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def put_in_background(process: BaseProcess) -> None:
    """Call it straight after the start, so that the process's imports give way too."""
    assert process.pid is not None
    if sys.platform == "win32":
        handle = ctypes.c_void_p(process.sentinel)
        ctypes.windll.kernel32.SetPriorityClass(handle, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with contextlib.suppress(OSError):  # it has ended already
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + BACKGROUND)


def giving_way(niceness: int, work: Callable[[], None]) -> None:
    """For this work alone. Only Linux gives each thread a priority of its own."""
    lower = partial(os.nice, niceness) if sys.platform == "linux" else None
    with ThreadPoolExecutor(1, initializer=lower) as thread:
        thread.submit(work).result()
