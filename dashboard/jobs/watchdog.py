"""The thread that links a search to its run's folder. Kernels release the GIL, so it always gets a turn."""

import contextlib
import queue
import threading
from typing import Any

from dashboard.jobs.lifecycle import shutting_down
from dashboard.store.runs import Run

_TICK = 0.03


class Watchdog:
    def __init__(self, run: Run, task: int) -> None:
        self._run, self._task = run, task
        self._points: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        self._stop, self._done = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "Watchdog":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def on_bounds(self, *point: Any) -> None:
        self._points.put(point)

    def _watch(self) -> None:
        while not self._done.wait(_TICK):
            with contextlib.suppress(OSError):  # a full disk or a deleted run shows when the task ends
                self._run.report(self._task, [self._points.get() for _ in range(self._points.qsize())])
            is_overtaken = self._run.has_ended(self._task)  # by a worker that took over during a pause
            if is_overtaken or shutting_down.is_set() or is_unwanted(self._run):
                self._stop.set()


def is_unwanted(run: Run) -> bool:
    """Also stops a search that every page has left, so that it ends for good."""
    if not run.is_watched and run.is_active:
        with contextlib.suppress(OSError):
            run.stop()
    return run.is_stopped or not run.is_watched
