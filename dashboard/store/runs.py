"""Runs on disk. A run is a list of requests, its tasks, on one graph.

The run's folder is all that the page and the workers share, so its state is whatever the files say:
a worker takes a task by creating its claim, keeps touching it, and ends by writing its outcome.
A claim that falls silent can be taken over. Its worker may only have paused, so the first outcome counts.
"""

import contextlib
import hashlib
import json
import os
import secrets
import time
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

from dashboard.engine import InputError, Result
from dashboard.store.files import (
    DISK_FULL,
    DataDirectory,
    InUse,
    NotFound,
    age,
    create_once,
    is_id,
    patiently,
    read_record,
    remove_file,
)
from dashboard.store.members import SharedMembers, unpacked
from dashboard.store.run_records import Outcome, Plan

CRASHED = "The search crashed, or its worker stopped answering, before it finished. Run it again."
SILENCE_MEANS_CRASH = 6.0
_RETRIES = 2
# Browsers slow a hidden tab's timers to one a minute.
SILENCE_MEANS_CLOSED = 90.0
_TIME_TO_RELOAD = 5.0
_PASSING_SECONDS = 24 * 3600
_PASSED_KEPT = 10  # callbacks may still be reading a run that a page has just left
LONGEST_NAME = 80
_NO_RUN = "That run is not on this server. It or its graph may have been deleted."

TaskState = Literal["waiting", "running", "done", "skipped"]
_ACTIVE = {"waiting", "running"}


@dataclass(frozen=True)
class Label:
    name: str = ""
    is_kept: bool = False  # so that no delete takes it


class Run:
    def __init__(self, data: DataDirectory, folder: Path) -> None:
        self.id = folder.name
        self._data, self._folder = data, folder
        record = read_record(folder / "run.json")
        self.created: float = record.pop("created")
        self.plan = Plan(**record)
        self.is_batch = self.plan.kind != "search"  # it goes on with no page open
        self._watch = data.root / ("queue" if self.is_batch else "watches") / self.id
        self._passing = data.root / "passing" / self.id

    def states(self) -> list[TaskState]:
        present = set(os.listdir(self._folder))  # noqa: PTH208 (a path for each is slow)

        def state(task: int) -> TaskState:
            if f"{task}.json" in present or f"{task}.full" in present:
                return "done"
            if f"{task}.claim" in present:
                return "running" if not self._is_silent(task) else "waiting" if self._is_wanted else "done"
            return "skipped" if "stop" in present else "waiting"

        return [state(task) for task in range(len(self.plan.tasks))]

    @property
    def is_active(self) -> bool:
        return not _ACTIVE.isdisjoint(self.states())

    @property
    def is_under_way(self) -> bool:
        """An active run that nobody awaits any more is not."""
        return self._watch.exists() and self.is_watched and self.is_active

    @property
    def label(self) -> Label:
        try:
            return Label(**read_record(self._folder / "label.json"))
        except FileNotFoundError:
            return Label()

    def relabel(self, label: Label) -> None:
        if len(label.name) > LONGEST_NAME:
            raise InputError(f"A run's name can have at most {LONGEST_NAME} characters.")
        self._data.write_record(self._folder / "label.json", asdict(label))

    def outcomes(self) -> list[Outcome | None]:
        return [self.outcome(task) for task in range(len(self.plan.tasks))]

    def outcome(self, task: int) -> Outcome | None:
        # Looked at first, as the outcome may be landing right now.
        has_crashed = self._is_silent(task) and not self._is_wanted
        with contextlib.suppress(FileNotFoundError):
            return Outcome(**read_record(self._file(task, "json")))
        if self._file(task, "full").exists():
            return Outcome("error", DISK_FULL)
        return Outcome("error", CRASHED) if has_crashed else None

    def result(self, task: int) -> Result:
        try:
            return unpacked(read_record(self._file(task, "result.json")), self._folder)
        except FileNotFoundError:
            raise NotFound("There is no such result.") from None

    def trace(self, task: int) -> list[list[Any]]:
        """The bounds over time so far, also while the task runs."""
        if outcome := self.outcome(task):
            return outcome.trace
        try:
            lines = patiently(self._file(task, "claim").read_bytes).split(b"\n")
        except FileNotFoundError:
            return []
        return [json.loads(line) for line in lines[:-1]]

    def claim(self, task: int) -> bool:
        """True for the one worker that gets the task. One that keeps killing its workers ends as crashed."""
        if create_once(self._file(task, "claim")):
            if not self.has_ended(task):
                return True
        elif self._is_silent(task) and not self.has_ended(task):
            retries = (self._file(task, f"retry{number}") for number in range(1, _RETRIES + 1))
            if not (retry := next((each for each in retries if not each.exists()), None)):
                self.finish(task, Outcome("error", CRASHED))
            elif create_once(retry):
                self._file(task, "claim").write_bytes(b"")
                return True
        return False

    def forfeit(self, task: int) -> None:
        """Says that the task's worker has died, so nobody need wait for its silence."""
        _set_age(self._file(task, "claim"), 2 * SILENCE_MEANS_CRASH)

    def release(self, task: int) -> None:
        """Gives the task back, as if it had never been claimed."""
        remove_file(self._file(task, "claim"))

    def has_ended(self, task: int) -> bool:
        return self._file(task, "json").exists() or self._file(task, "full").exists()

    def report(self, task: int, new_points: list[tuple[Any, ...]]) -> None:
        """Shows that the task's worker is alive, and adds to its trace."""
        os.utime(self._file(task, "claim"))
        if new_points:
            with self._file(task, "claim").open("a") as claim:
                claim.writelines(json.dumps(point) + "\n" for point in new_points)

    def save_draft(self, task: int, result: Result) -> None:
        """The best answer so far. It also outlives a crash."""
        if not self.has_ended(task):
            with contextlib.suppress(OSError):
                self._data.write_record(self._file(task, "result.json"), result.to_dict())

    def result_version(self, task: int) -> str | None:
        """Changes with each draft and with the final result; None while there is neither."""
        try:
            status = self._file(task, "result.json").stat()
        except FileNotFoundError:
            return None
        return f"{status.st_mtime_ns}-{status.st_size}"

    def finish(self, task: int, outcome: Outcome, result: Result | None = None) -> None:
        if self.has_ended(task):
            return
        if result:
            record = SharedMembers(self._data).packed(result, self._folder)
            self._data.write_record(self._file(task, "result.json"), record)
        self._data.write_record(self._file(task, "json"), asdict(outcome))

    def finish_without_space(self, task: int) -> None:
        # A rename is the one thing that a full disk still allows.
        patiently(lambda: self._file(task, "claim").replace(self._file(task, "full")))

    def stop(self) -> None:
        (self._folder / "stop").touch()

    @property
    def is_stopped(self) -> bool:
        return (self._folder / "stop").exists() or not self._folder.exists()

    def cut_short(self) -> list[int]:
        """The tasks that Stop, a crash or a full disk kept from their end."""

        def is_cut_short(task: int, state: TaskState) -> bool:
            outcome = self.outcome(task) if state == "done" else None
            if outcome is None:
                return state == "skipped"
            return outcome.interrupted_by == "stop" or outcome.message in (CRASHED, DISK_FULL)

        return [task for task, state in enumerate(self.states()) if is_cut_short(task, state)]

    def resume(self) -> None:
        """Queues those tasks again. An answer that one had reached stays until it has a new one."""
        for task in self.cut_short():
            for path in list(self._folder.glob(f"{task}.*")):
                if path != self._file(task, "result.json"):
                    remove_file(path)
        remove_file(self._folder / "stop")
        self.watch()

    def watch(self) -> None:
        """Says that this run is awaited: a batch until it ends, a search for as long as a page says so."""
        if not (self.is_batch and self._watch.exists()):
            self._watch.touch()

    def note_turn(self) -> None:
        """Sends a batch to the back of the line."""
        _set_age(self._watch, 0)

    def leave(self) -> None:
        """Says that the page which started it has closed. A reload, or another page, renews the watch."""
        if not self.is_batch:
            _set_age(self._watch, SILENCE_MEANS_CLOSED - _TIME_TO_RELOAD)
        _set_age(self._passing, _PASSING_SECONDS)

    @property
    def is_passing(self) -> bool:
        """A passing run is not listed, and is deleted soon after its page has left it."""
        return self._passing.exists()

    def linger(self) -> None:
        """Says that a page shows this passing run."""
        _set_age(self._passing, 0)

    def keep(self) -> None:
        remove_file(self._passing)

    def unwatch(self) -> None:
        remove_file(self._watch)

    @property
    def is_watched(self) -> bool:
        return self.is_batch or age(self._watch) < SILENCE_MEANS_CLOSED

    @property
    def _is_wanted(self) -> bool:
        return self.is_watched and not self.is_stopped

    def _is_silent(self, task: int) -> bool:
        return SILENCE_MEANS_CRASH < age(self._file(task, "claim")) < float("inf")

    def _file(self, task: int, ending: str) -> Path:
        return self._folder / f"{int(task)}.{ending}"


def _set_age(path: Path, seconds: float) -> None:
    with contextlib.suppress(FileNotFoundError):
        os.utime(path, (time.time() - seconds,) * 2)


def _new_id() -> str:
    return f"{time.time_ns() // 1_000_000:012x}{secrets.token_hex(6)}"


class RunStore:
    def __init__(self, data: DataDirectory) -> None:
        self._data = data
        self.folder = data.folder("runs")
        self._watches = data.folder("watches")
        self._queue = data.folder("queue")
        self._passing = data.folder("passing")
        self.members = SharedMembers(data)

    def create(self, plan: Plan, once: bool = False) -> Run:
        """Ids sort by age. With `once`, an equal plan is the same run, and older than any other."""
        digest = hashlib.sha256(repr(plan).encode()).hexdigest()
        return self._create(plan, "0" * 12 + digest[:12] if once else _new_id())

    def create_passing(self, plan: Plan, run_id: str | None = None) -> Run:
        """Also clears away the passing runs that have been left. One of those is made again by its id."""
        if not is_id(run_id := run_id or _new_id()):
            raise NotFound(_NO_RUN)
        ages = sorted((age(mark), mark.name) for mark in self._passing.iterdir())
        for old in [name for seconds, name in ages if seconds >= _PASSING_SECONDS][_PASSED_KEPT:]:
            self._delete(old)
        (self._passing / run_id).touch()
        return self._create(plan, run_id)

    def _create(self, plan: Plan, run_id: str) -> Run:
        if not (self.folder / run_id).is_dir():
            with self._data.new_folder(self.folder / run_id) as draft:
                self._data.write_record(draft / "run.json", {**asdict(plan), "created": time.time()})
        return self.open(run_id)

    def open(self, run_id: str) -> Run:
        if not is_id(run_id) or not (self.folder / run_id).is_dir():
            raise NotFound(_NO_RUN)
        return Run(self._data, self.folder / run_id)

    def ids(self) -> list[str]:
        """Newest first."""
        return sorted(os.listdir(self.folder), reverse=True)  # noqa: PTH208

    def passing_ids(self) -> set[str]:
        return {mark.name for mark in self._passing.iterdir()}

    def queued(self) -> list[str]:
        """The single searches that somebody awaits and no worker has, oldest first."""
        waiting = []
        for run in self._readable(self._watches):
            states = run.states()
            if not run.is_watched or _ACTIVE.isdisjoint(states):
                run.unwatch()
            elif "running" not in states:
                waiting.append(run.id)
        return waiting[::-1]

    def batches(self) -> list[Run]:
        """The unfinished comparisons and sweeps, the one that has waited longest for a turn first."""
        unfinished = []
        for run in self._readable(self._queue):
            if not run.is_active:
                run.unwatch()
            if run.is_active:  # also if it was resumed this very moment
                unfinished.append(run)
                run.watch()
        return sorted(unfinished, key=lambda run: -age(self._queue / run.id))

    @property
    def has_batches(self) -> bool:
        return any(self._queue.iterdir())

    def is_queue_longer_than(self, most: int) -> bool:
        batches = len(list(self._queue.iterdir()))
        # Counting marks is quick, and seldom leaves a doubt.
        return batches + len(list(self._watches.iterdir())) > most and batches + len(self.queued()) > most

    def delete(self, run: Run) -> None:
        self._delete(run.id)

    def delete_unless_needed(self, ids: Iterable[str]) -> set[str]:
        """Returns those that it spared: kept, under way, or held open on Windows."""
        spared = set()
        for run_id in ids:
            try:
                run = self.open(run_id)
                if run.label.is_kept or run.is_under_way:
                    spared.add(run_id)
                else:
                    self._delete(run_id)
            except InUse:
                spared.add(run_id)
            except (NotFound, FileNotFoundError):  # someone else was quicker
                continue
        self.members.release()
        return spared

    def _delete(self, run_id: str) -> None:
        with self.members.releasing(self.folder / run_id):
            self._data.remove_folder(self.folder / run_id)
        for marks in (self._watches, self._queue, self._passing):
            remove_file(marks / run_id)

    def _readable(self, folder: Path) -> Iterator[Run]:
        for name in sorted((entry.name for entry in folder.iterdir()), reverse=True):
            try:
                run = self.open(name)
            except (InputError, OSError, ValueError):  # opening that run says why
                continue
            yield run
