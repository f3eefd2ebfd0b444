"""A low-priority process that does one import at a time. Unlike a search, it is ended by killing it."""

import contextlib
import multiprocessing
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dashboard import bundled, logs, warmup
from dashboard.config import Config
from dashboard.engine import formats
from dashboard.engine.formats.sources import archives
from dashboard.jobs import priority
from dashboard.jobs.imports_tasks import TASKS
from dashboard.store.imports import Import, ImportQueue
from dashboard.store.workspace import Workspace

Explain = Callable[[BaseException], tuple[str, int]]

KILLED = (
    "The process that was reading it was ended, most likely because the graph does not fit into the "
    "machine's memory."
)


class ImportProcess:
    def __init__(self, config: Config, explain: Explain) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.share = context.RawValue("d")
        arguments = (config, explain, far_end, self.share)
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        self._process.start()
        priority.put_in_background(self._process)
        far_end.close()

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    def begin(self, job: Import) -> None:
        self.share.value = 0
        with contextlib.suppress(OSError):  # `outcome` tells of its death
            self._pipe.send(job.id)

    def outcome(self) -> dict[str, Any] | None:
        """None while it works."""
        with contextlib.suppress(EOFError, OSError):
            if self._pipe.poll():
                return self._pipe.recv()
        return None if self.is_alive else {"failure": KILLED}

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _serve(config: Config, explain: Explain, pipe: Any, share: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    with contextlib.suppress(OSError):  # when memory runs out, Linux is to end this process first
        Path("/proc/self/oom_score_adj").write_text("1000")
    threading.Thread(target=warmup.end_with_parent, daemon=True).start()
    logs.configure()
    space = Workspace(config)
    queue = ImportQueue(space.data)
    if not pipe.poll():  # a rehearsal loads the kernels and libraries, which would delay the first import
        formats.load(bundled.SAMPLE_GRAPHS / bundled.samples()["karate"].edges)
    with contextlib.suppress(EOFError, OSError):
        while import_id := pipe.recv():
            try:
                outcome = {"value": _perform(space, queue.open(import_id), share)}
            except Exception as error:
                outcome = {"failure": explain(error)[0]}
            pipe.send(outcome)


def _perform(space: Workspace, job: Import, share: Any) -> Any:
    job.scratch.mkdir(exist_ok=True)
    space.data.scratch = job.scratch  # so that what a kill leaves half written is found at once
    paths = [job.file] if job.file.exists() else space.graphs.paths(job.order.graph)
    total = max(1, sum(path.stat().st_size for path in paths))
    furthest: dict[tuple[Path, str], int] = {}

    def note(member: archives.Member, packed: int) -> None:
        key = (member.path, member.name)
        if (gain := packed - furthest.get(key, 0)) > 0:
            furthest[key] = packed
            share.value = min(1, share.value + gain / total)

    archives.on_read.set(note)
    return TASKS[job.order.task](space, job)
