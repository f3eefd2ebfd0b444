"""Warm worker processes that end with their owner. They start by spawn on every system."""

import contextlib
import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.config import Config
from dashboard.jobs import lifecycle, priority

_log = logging.getLogger(__name__)
_BEAT_SECONDS = 0.5


@dataclass(frozen=True)
class _Process:
    executor: ProcessPoolExecutor  # one each, because a crash breaks an executor for every job in it
    pid: Future[int]


class Pool:
    """As many processes as there have been callers at once. Each new one first calls `prepare(config)`."""

    def __init__(
        self, config: Config, prepare: Callable[[Config], None], is_background: bool = False
    ) -> None:
        self._context = multiprocessing.get_context("spawn")
        lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._arguments = (pickle.dumps(partial(prepare, config)), lifeline, is_background)
        self._idle: list[_Process] = []
        self._count = self._starting = self._callers = 0
        self._changed = threading.Condition()

    @property
    def is_closed(self) -> bool:
        return self._held_end.closed

    def spare(self, promised: int) -> int:
        """The warm processes that are left once this many callers each have one."""
        with self._changed:
            return self._count - self._starting - promised

    def wait_for_one(self) -> None:
        """Until a process is warm, or has failed to start."""
        with self._changed:
            self._changed.wait_for(lambda: self._count > self._starting or self.is_closed)

    def grow_to(self, count: int) -> None:
        with self._changed:
            while self._count < count and not self.is_closed:
                self._add_process()

    def replace_the_dead(self) -> None:
        """Or a process that died while idle would be missed only once a search needed it."""
        with self._changed:
            alive = {child.pid for child in multiprocessing.active_children()}
            started = [each for each in self._idle if not each.pid.exception()]
            for process in [each for each in started if each.pid.result() not in alive]:
                self._idle.remove(process)
                self._replace(process)

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Tries once more if the process dies."""
        with contextlib.suppress(BrokenProcessPool):
            return self.attempt(function, *arguments)
        return self.attempt(function, *arguments)

    def attempt(
        self, function: Callable[..., Any], *arguments: Any, goes_on: Callable[[], bool] = lambda: True
    ) -> Any:
        """Raises BrokenProcessPool if the process dies. It is killed once `goes_on` says no."""
        with self._changed:
            self._callers += 1
            self.grow_to(self._callers)
        try:
            process, job = self._submit(function, arguments, goes_on)
            while not wait([job], _BEAT_SECONDS).done:
                if not goes_on():
                    with contextlib.suppress(OSError):
                        os.kill(process.pid.result(), getattr(signal, "SIGKILL", signal.SIGTERM))
            if isinstance(job.exception(), BrokenProcessPool):
                self._replace(process)
            else:
                self._rest(process)
            return job.result()
        finally:
            with self._changed:
                self._callers -= 1

    def close(self) -> None:
        with self._changed:
            self._held_end.close()
            idle, self._idle = self._idle, []
            self._changed.notify_all()
        for process in idle:
            process.executor.shutdown()

    def _submit(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], goes_on: Callable[[], bool]
    ) -> tuple[_Process, Future[Any]]:
        """To the first process that is ready, so that no job waits for a new one while a warm one is idle."""
        while not self.is_closed:
            with self._changed:
                self._changed.wait_for(lambda: self._idle or self.is_closed, _BEAT_SECONDS)
                process = self._idle.pop() if self._idle else None  # the last used has its graph in memory
            if process is None:
                goes_on()
                continue
            try:
                return process, process.executor.submit(function, *arguments)
            except BrokenProcessPool:  # it died while idle
                self._replace(process)
                if process.pid.exception():  # or cannot start at all, which must not be tried for ever
                    raise
        raise BrokenProcessPool("The workers are shutting down.")

    def _add_process(self) -> None:
        has_warm_one = self._count > self._starting
        niceness = priority.SPARE if has_warm_one else priority.SOON_NEEDED
        executor = ProcessPoolExecutor(1, self._context, lifecycle.begin, (*self._arguments, niceness))
        process = _Process(executor, executor.submit(os.getpid))
        self._count += 1
        self._starting += 1
        process.pid.add_done_callback(lambda _: self._welcome(process))

    def _welcome(self, process: _Process) -> None:
        with self._changed:
            self._starting -= 1
            self._rest(process)

    def _rest(self, process: _Process) -> None:
        with self._changed:
            self._idle.append(process)
            self._changed.notify_all()

    def _replace(self, process: _Process) -> None:
        process.executor.shutdown(wait=False)
        with self._changed:
            self._count -= 1
            if not self.is_closed:
                _log.error("A worker process died; starting another.")
                self._add_process()
