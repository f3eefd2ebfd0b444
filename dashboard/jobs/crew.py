"""One machine's workers: which task each gets, and what happens when one dies.

A single search comes from the page's background callback and starts at once. The tasks of comparisons and
sweeps come from the data directory, one at a time and only when a place is free, so they need no page.
"""

import contextlib
import logging
import threading
import time
from concurrent.futures.process import BrokenProcessPool

from dashboard.config import Config
from dashboard.jobs import watchdog, worker
from dashboard.jobs.pool import Pool
from dashboard.store.files import DataDirectory, NotFound
from dashboard.store.run_records import Outcome
from dashboard.store.runs import Run, RunStore

_log = logging.getLogger(__name__)
_LOOK_SECONDS = 0.25
_OVERRUN_SECONDS = 60.0
OVERRAN = "The search overran its time limit and was ended."

# The crew of this process. A background callback must be a plain function, so it cannot be given one.
_on_duty: "Crew"


def start_run(launch: dict[str, str]) -> str:
    """The background callback. Calling it twice is harmless: each task is claimed once."""
    _on_duty.take(launch["run"])
    return launch["run"]


class Crew:
    def __init__(self, config: Config) -> None:
        self._runs, self._places = RunStore(DataDirectory(config.data_dir)), config.max_searches
        self._pool = Pool(config, worker.attach)
        self._held: set[tuple[str, int]] = set()  # runs and their tasks
        self._lock = threading.Lock()
        self._news = threading.Event()
        self._dispatcher: threading.Thread | None = None

    def start(self) -> None:
        global _on_duty
        with self._lock:
            if self._dispatcher is None:
                _on_duty = self
                self._pool.grow_to(self._places)
                self._dispatcher = threading.Thread(target=self._dispatch, name="batches", daemon=True)
                self._dispatcher.start()

    def wait_until_warm(self) -> None:
        self._pool.wait_for_one()

    def close(self) -> None:
        self._pool.close()

    def take(self, run_id: str) -> None:
        with contextlib.suppress(NotFound, FileNotFoundError):  # deleted meanwhile
            run = self._runs.open(run_id)
            if run.is_batch:
                self._news.set()
                return
            while not watchdog.is_unwanted(run) and self._claim(run, 0):
                self._supervise(run, 0)
            if not run.is_active:
                run.unwatch()

    def _dispatch(self) -> None:
        while not self._pool.is_closed:
            self._news.clear()
            try:
                self._pool.replace_the_dead()
                while len(self._held) < self._places and self._start_batch_task():
                    pass
            except OSError as error:  # such as a run that has just been deleted, or no memory for a process
                _log.warning("Queued runs are held up: %s", error)
            self._news.wait(_LOOK_SECONDS)

    def _start_batch_task(self) -> bool:
        """Batches take turns, and none gets every place. The last warm process is left for a search."""
        for run in self._runs.batches():
            with self._lock:
                if sum(held == run.id for held, _ in self._held) >= max(1, self._places - 1):
                    continue
            waiting = [task for task, state in enumerate(run.states()) if state == "waiting"]
            if waiting and self._pool.spare(len(self._held)) < 2:
                self._pool.grow_to(len(self._held) + 2)
                return False
            for task in waiting:
                if self._claim(run, task):
                    run.note_turn()
                    threading.Thread(target=self._supervise, args=(run, task), daemon=True).start()
                    return True
        return False

    def _claim(self, run: Run, task: int) -> bool:
        with self._lock:
            # After a pause or a sleep, a task of our own looks abandoned.
            if self._pool.is_closed or (run.id, task) in self._held or not run.claim(task):
                return False
            self._held.add((run.id, task))
            return True

    def _supervise(self, run: Run, task: int) -> None:
        """Vouches for the task as long as its process lives, so a busy or paused one does not seem dead."""
        allowance, last_beat = run.plan.tasks[task]["time_limit"] + _OVERRUN_SECONDS, time.monotonic()

        def goes_on() -> bool:
            nonlocal allowance, last_beat
            now = time.monotonic()
            allowance, last_beat = allowance - min(now - last_beat, 1), now  # a longer gap was a pause
            with contextlib.suppress(OSError):
                run.report(task, [])
            return allowance > 0

        try:
            self._pool.attempt(worker.perform_task, run.id, task, goes_on=goes_on)
        except Exception as error:
            if not isinstance(error, BrokenProcessPool):
                _log.exception("Run %s task %d could not be recorded", run.id, task)
            with contextlib.suppress(OSError):
                if allowance > 0:
                    run.forfeit(task)
                else:
                    _log.error("Run %s ignored its time limit, so its worker was ended.", run.id)
                    run.finish(task, Outcome("error", OVERRAN))
        finally:
            with self._lock:
                self._held.remove((run.id, task))
            if run.is_batch or self._runs.has_batches:
                self._news.set()
