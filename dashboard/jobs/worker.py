"""What a worker process does, be it the server's own or Celery's."""

import gc
import logging
from functools import partial

from dashboard import warmup
from dashboard.config import Config
from dashboard.engine import InputError, Result, runner
from dashboard.engine.request import parse
from dashboard.jobs import priority
from dashboard.jobs.lifecycle import shutting_down
from dashboard.jobs.watchdog import Watchdog
from dashboard.store.files import NotFound, is_disk_full
from dashboard.store.run_records import Outcome
from dashboard.store.runs import Run
from dashboard.store.workspace import Workspace

_log = logging.getLogger(__name__)
_workspace: Workspace


def attach(config: Config) -> None:
    """Makes this process a worker."""
    global _workspace
    _workspace = Workspace(config)
    warmup.load_compiled()
    gc.freeze()  # or each full collection would walk the libraries, and hold up a search


def perform_task(run_id: str, task: int) -> None:
    try:
        run = _workspace.runs.open(run_id)
        if run.plan.kind == "sweep":
            priority.giving_way(priority.SPARE, partial(perform, _workspace, run, task))
        else:
            perform(_workspace, run, task)
    except (NotFound, FileNotFoundError):
        _log.info("A run was deleted before it finished.")


def perform(workspace: Workspace, run: Run, task: int) -> None:
    """Runs a claimed task and records how it ended, whatever happens."""
    with Watchdog(run, task) as watchdog:
        outcome, result = _attempt(workspace, run, task, watchdog)
        if run.is_batch and outcome.interrupted_by == "stop" and shutting_down.is_set():
            run.release(task)  # to be done in full by the next worker
            return
        try:
            run.finish(task, outcome, result)
        except OSError as error:
            if not is_disk_full(error):
                raise
            run.finish_without_space(task)
    _log.info("Run %s task %d: %s in %.3f s", run.id, task, outcome.status, outcome.seconds or 0)
    if result and not outcome.is_cached:  # last, so that nobody waits for the cache
        workspace.results.put(run.plan.graph, result)


def _attempt(workspace: Workspace, run: Run, task: int, watchdog: Watchdog) -> tuple[Outcome, Result | None]:
    graph_id, fields = run.plan.graph, run.plan.tasks[task]
    try:
        if cached := workspace.results.get(graph_id, fields):
            return Outcome.of(cached, is_cached=True), cached
        request = parse(workspace.graphs.open(graph_id, fields.get("layers")), fields)
        result = runner.run(request, watchdog.should_stop, watchdog.on_bounds, partial(run.save_draft, task))
        return Outcome.of(result, is_cached=False), result
    except InputError as error:
        return Outcome("error", str(error)), None
    except MemoryError:
        return Outcome("error", "The search ran out of memory."), None
    except Exception:
        _log.exception("Run %s task %d failed", run.id, task)
        return Outcome(
            "error", "The search failed with an internal error. The server's log has the details."
        ), None
