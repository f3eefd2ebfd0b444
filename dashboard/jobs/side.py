"""Side jobs: background callbacks for what a page shows beside an answer, such as its explanation.

They run at low priority on processes of their own, on either back end, so that no search waits for them.
Each callback that awaits a job holds a ticket, a file that its polls touch and that its reply is put beside.
So a job can see whether it is still wanted, and any process of the web server can answer a poll.
"""

import contextlib
import hashlib
import json
import os
import secrets
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from dash import no_update
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly

from dashboard.config import Config
from dashboard.jobs.lifecycle import shutting_down
from dashboard.jobs.manager import PlainManager
from dashboard.jobs.pool import Pool
from dashboard.store.files import NotFound, age, read_record, remove_file
from dashboard.store.runs import SILENCE_MEANS_CLOSED
from dashboard.store.workspace import Workspace

_SHORT_AT_ONCE, _LONG_AT_ONCE = 2, 1
_LOOK_SECONDS = 0.03
_LOST_SECONDS = 900

# Set in a side job's process only.
workspace: Workspace | None = None
_job: "_Job"


def is_unwanted() -> bool:
    """Whether every page has stopped waiting for this job. It may then return anything; that is dropped."""
    return _job.is_unwanted()


class SideJobs:
    def __init__(self, space: Workspace, explain: Callable[[Exception], str]) -> None:
        self.data, self.tickets = space.data, space.data.folder("tickets")
        self._explain = explain
        self._pool = Pool(space.config, _prepare, is_background=True)
        self._lanes = {False: ThreadPoolExecutor(_SHORT_AT_ONCE), True: ThreadPoolExecutor(_LONG_AT_ONCE)}
        self._underway: set[str] = set()
        self._lock = threading.Lock()

    def request(self, function: Callable[..., Any], arguments: Any, is_long: bool) -> str:
        """A new ticket. An identical job that is under way serves it too."""
        for path in self.tickets.iterdir():
            if age(path) > _LOST_SECONDS:
                remove_file(path)
        call = json.dumps([function.__module__, function.__qualname__, arguments], sort_keys=True)
        key = hashlib.sha256(call.encode()).hexdigest()[:32]
        ticket = f"{key}-{int(time.time())}-{secrets.token_hex(4)}"
        with self._lock:
            (self.tickets / f"{ticket}.wait").touch()
            if key not in self._underway:
                self._underway.add(key)
                self._lanes[is_long].submit(self._serve, _Job(self.tickets, key), function, arguments)
        return ticket

    def close(self) -> None:
        for lane in self._lanes.values():
            lane.shutdown(wait=False, cancel_futures=True)
        self._pool.close()

    def _serve(self, job: "_Job", function: Callable[..., Any], arguments: Any) -> None:
        reply = None
        while True:
            with self._lock:
                if reply or not job.waiting():
                    self._underway.remove(job.key)
                    return self._deliver(job, reply or {})
            try:  # a job that gave up starts again if it has been asked for since
                reply = self._pool.run(_perform, job, function, arguments)
            except Exception as error:
                reply = {"failure": self._explain(error)}

    def _deliver(self, job: "_Job", reply: dict[str, Any]) -> None:
        for ticket in job.waiting():
            with contextlib.suppress(OSError):
                self.data.write_record(ticket.with_suffix(".json"), reply)
            remove_file(ticket)


class SideManager(PlainManager):
    """Dash's view of the side jobs. `alert` shows the page a job's failure."""

    def __init__(self, jobs: SideJobs, is_long: bool, alert: Callable[[str], None]) -> None:
        self._jobs, self._is_long, self._alert = jobs, is_long, alert
        super().__init__()

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        return self._jobs.request(job_fn, args, self._is_long)

    def get_result(self, key: str, job: str | None) -> Any:
        with contextlib.suppress(FileNotFoundError):
            os.utime(self._file(job, "wait"))
        try:
            reply = read_record(self._file(job, "json"))
        except FileNotFoundError:
            return self.UNDEFINED
        self.terminate_job(job)
        if "failure" in reply:
            self._alert(reply["failure"])
            raise PreventUpdate
        return json.loads(reply["output"])

    def job_running(self, job: str) -> bool:
        is_lost = time.time() - int(job.split("-")[1]) > _LOST_SECONDS  # as in a restart of the server
        return not is_lost and (self._file(job, "wait").exists() or self._file(job, "json").exists())

    def terminate_job(self, job: str | None) -> None:
        """Dash calls this when the callback's inputs change before it has ended."""
        for ending in ("wait", "json"):
            remove_file(self._file(job, ending))

    def _file(self, ticket: str | None, ending: str) -> Path:
        return self._jobs.tickets / f"{ticket}.{ending}"


class _Job:
    def __init__(self, tickets: Path, key: str) -> None:
        self.key, self.has_given_up = key, False
        self._tickets, self._next_look = tickets, 0.0

    def waiting(self) -> list[Path]:
        return [path for path in self._tickets.glob(f"{self.key}-*.wait") if age(path) < SILENCE_MEANS_CLOSED]

    def is_unwanted(self) -> bool:
        if not self.has_given_up and time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _LOOK_SECONDS
            self.has_given_up = shutting_down.is_set() or not self.waiting()
        return self.has_given_up


def _prepare(config: Config) -> None:
    global workspace
    workspace = Workspace(config)


def _perform(job: _Job, function: Callable[..., Any], arguments: Any) -> dict[str, Any] | None:
    global _job
    _job = job
    try:
        output = function(**arguments) if isinstance(arguments, dict) else function(*arguments)
    except (PreventUpdate, NotFound):  # its run or graph was deleted, which the page says by itself
        output = no_update
    except Exception as error:
        # The executor holds its last error, whose frames would keep a deleted graph mapped.
        cause: BaseException | None = error
        while cause:
            traceback.clear_frames(cause.__traceback__)
            cause = cause.__context__
        if not job.has_given_up:
            raise
    return None if job.has_given_up else {"output": to_json_plotly(output)}
