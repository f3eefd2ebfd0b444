"""A short wait inside a request, for work that most often ends in milliseconds."""

import threading
import time
from collections.abc import Callable

_FIRST_GLANCE, _LONGEST_GLANCE = 0.002, 0.02  # seconds
_waiting = threading.Semaphore(8)  # each holds one of the server's threads


def wait_a_moment(has_ended: Callable[[], bool], seconds: float) -> None:
    """Returns at once if many are waiting already."""
    if _waiting.acquire(blocking=False):
        try:
            began = time.monotonic()
            while not has_ended() and (waited := time.monotonic() - began) < seconds:
                # The longer it takes, the busier the server, and the less a glance may cost.
                time.sleep(min(max(waited / 10, _FIRST_GLANCE), _LONGEST_GLANCE))
        finally:
            _waiting.release()
