"""Claims, turns and ceilings, with no server."""

import dataclasses

import pytest

from dashboard.engine import InputError
from dashboard.jobs import admission, crew, plans, worker
from dashboard.store.run_records import Outcome, Plan
from dashboard.store.runs import CRASHED

REQUEST = {"model": "min-core", "query": ["1"], "k": 2}


def batch(workspace, count, **changes):
    graph = workspace.samples["karate"]
    fields = plans.checked(workspace, graph, REQUEST | changes).fields
    return admission.enqueue(workspace, Plan(graph, "sweep", fields, [fields] * count, "k"))


def test_a_silent_worker_is_relieved_and_the_first_outcome_counts(workspace):
    run = batch(workspace, 1)
    assert run.claim(0) and not run.claim(0)
    run.forfeit(0)
    assert (run.states(), run.outcome(0)) == (["waiting"], None)
    assert run.claim(0) and not run.claim(0)
    worker.perform(workspace, run, 0)
    run.finish(0, Outcome("error", "From the worker that had only paused."))
    assert run.outcome(0).status == "optimal" and not run.cut_short()


def test_a_task_that_keeps_killing_its_workers_ends_as_crashed(workspace):
    run, attempts = batch(workspace, 1), 0
    while run.claim(0):
        attempts += 1
        run.forfeit(0)
    assert (attempts, run.outcome(0).message, run.is_active) == (3, CRASHED, False)


def test_resuming_repeats_only_what_was_cut_short(workspace):
    run = batch(workspace, 5)
    for task, outcome in enumerate(
        [Outcome("feasible", "", interrupted_by=why) for why in ("time_limit", "stop")]
        + [Outcome("error", CRASHED)]
    ):
        run.claim(task)
        run.finish(task, outcome)
    run.claim(3)
    run.forfeit(3)
    run.stop()
    assert not run.is_active and not workspace.runs.batches()
    admission.resume(workspace, run)
    assert run.states() == ["done", *["waiting"] * 4]
    assert [each.id for each in workspace.runs.batches()] == [run.id]


def test_batches_take_turns_and_leave_a_place_free(workspace, monkeypatch):
    monkeypatch.setattr(crew.Pool, "spare", lambda *_: 2)
    monkeypatch.setattr(crew.Crew, "_supervise", lambda *_: None)
    workers = crew.Crew(dataclasses.replace(workspace.config, max_searches=4))
    first = batch(workspace, 9)
    assert [workers._start_batch_task() for _ in range(4)] == [True, True, True, False]
    second = batch(workspace, 9)
    assert workers._start_batch_task()
    assert [run.states().count("running") for run in (first, second)] == [3, 1]


def test_a_run_has_a_ceiling_on_its_total_time(workspace):
    with pytest.raises(InputError, match="could take 50 h.* allows 2 h.* at most 12 s") as refusal:
        batch(workspace, 600, time_limit=300)
    assert refusal.value.field == "time_limit" and not workspace.runs.ids()
    assert batch(workspace, 600, time_limit=12).is_active
