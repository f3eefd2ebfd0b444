"""Tells the page what its address shows now, and has the run's background callback started.

assets/follow.js asks `/api/view`, a plain route because a callback costs the browser many times more, and
fills these stores when they change:

- `view`, at once: the address, the panel, and what has finished. The panel on show alone gets it as
  `PANEL-view`, and its live bounds as `PANEL-live`. What its painters make comes in the same reply.
- `opened`, the graph, run and task: once the picture is drawn. On a new graph at once, with `opened-graph`.
- `settled`, a moment later: the trigger of tables, charts and all else that must not hold up the picture.
"""

import contextlib
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html
from flask import Blueprint, Response, request
from plotly.io.json import to_json_plotly

from dashboard import bundled, phrases
from dashboard.engine import InputError
from dashboard.engine.models import MODELS
from dashboard.jobs import crew
from dashboard.store.files import NotFound
from dashboard.store.runs import Run, TaskState
from dashboard.store.workspace import title_of
from dashboard.studies import STUDIES
from dashboard.views.common import starting, widgets
from dashboard.views.common.address import Address
from dashboard.views.common.patience import wait_a_moment
from dashboard.views.common.wiring import callback, in_browser
from dashboard.web.routes import refuse
from dashboard.web.services import backend, warmup, workspace

View = dict[str, Any]
Props = dict[str, dict[str, Any]]  # by component id
_Painter = Callable[[View], Props]

routes = Blueprint("view", __name__)
routes.register_error_handler(Exception, refuse)

_RELAUNCH_SECONDS = 4
_PATIENCE_SECONDS = 0.25
_PANELS = {"search": "answer", "compare": "compare", "sweep": "sweep"}
_KIND_NAMES = {"search": "search", "compare": "comparison", "sweep": "sweep"}
_STORES = ("opened", "opened-graph", "view", "launch", "job", "settled")
_painters: list[tuple[str, bool, _Painter]] = []


def painter(panel: str, is_live: bool = False) -> Callable[[_Painter], _Painter]:
    """Declares what a panel shows of each new view, without the round trip of a callback.

    A live painter also runs when only the bounds have moved.
    """

    def declare(paint: _Painter) -> _Painter:
        _painters.append((panel, is_live, paint))
        return paint

    return declare


def layout() -> list[Any]:
    return [
        dcc.Location(id="url", refresh=False),
        *(dcc.Store(id=name) for name in (*_STORES, "overview-view")),
        *(dcc.Store(id=f"{panel}-{news}") for panel in _PANELS.values() for news in ("view", "live")),
        html.Div(
            [
                html.Div(id="heading"),
                html.Div(
                    [
                        html.Span(id="activity-text", role="status"),
                        dmc.Progress(id="activity-bar", value=0, animated=True, **{"aria-label": "Progress"}),
                    ],
                    id="activity-box",
                    hidden=True,
                ),
                html.Div(
                    [html.Span(id="resume-text"), widgets.small_button("Resume", "resume")],
                    id="resume-box",
                    hidden=True,
                ),
            ],
            className="masthead",
        ),
    ]


# The page learns of the end from the run's folder, so Dash need not ask often.
callback(Output("job", "data"), Input("launch", "data"), background=True, interval=1000)(crew.start_run)
in_browser("follow.address", Input("url", "search"), prevent_initial_call=False)
in_browser("follow.launched", Input("launch", "data"))


@callback(Input("stop", "n_clicks"), State("view", "data"))
def stop(_clicks: int, view: View) -> None:
    starting.stop(view)


@callback(Input("resume", "n_clicks"), State("view", "data"))
def resume(_clicks: int, view: View) -> None:
    starting.resume(view)


@routes.post("/api/view")
def poll() -> Response:
    """Takes the address's `search`, the page's last `launch` and `opened`, and whether it `is_patient`.

    `is_own` says that this tab started the run in `opened`. Only then does moving on affect that run:
    it is stopped if the page `is_launching` another.
    """
    asked = request.get_json()
    address, before = Address.parse(asked.get("search")), asked.get("opened") or {}
    launch = asked.get("launch") or {}
    if asked.get("is_own") and before.get("run") not in (None, address.run):
        _part_from(before, is_replaced=bool(asked.get("is_launching")))
    try:
        news = _look(address, launch, bool(asked.get("is_patient")))
        news["props"] = _paint(news, asked.get("painted") or {})
    except InputError as error:
        graph_id = before.get("graph") if address.graph is None else None
        opened = {"graph": graph_id or starting.opening_run().plan.graph, "run": None, "task": None}
        news = {"opened": opened, "view": {**opened, "panel": "message", "message": str(error)}}
    return Response(to_json_plotly(news), mimetype="application/json")


def _part_from(opened: starting.Opened, is_replaced: bool) -> None:
    if is_replaced:  # so that the new run need not queue behind the old
        starting.stop(opened)
    with contextlib.suppress(NotFound):
        workspace().runs.open(opened["run"]).leave()


def _paint(news: dict[str, Any], painted: dict[str, Any]) -> Props:
    """Only what has changed: `painted` holds the `view` and `live` that the page has."""
    is_new_view, is_new_live = (news.get(name) != painted.get(name) for name in ("view", "live"))
    props: Props = {}
    for panel, is_live, paint in _painters:
        if panel == news["view"]["panel"] and (is_new_view or (is_live and is_new_live)):
            props |= paint(news["view"])
    return props


def _look(address: Address, launch: dict[str, Any], is_patient: bool) -> dict[str, Any]:
    if address.graph and not address.run:
        workspace().graphs.open(address.graph)
        opened: dict[str, Any] = {"graph": address.graph, "run": None, "task": None}
        entry = workspace().graphs.entry(address.graph)
        sample = bundled.samples().get(entry.sample or "")
        heading = [html.H1(title_of(entry)), html.P(sample.about if sample else None)]
        view = {**asdict(address), **opened, "panel": "overview"}
        return {"opened": opened, "view": view, "heading": heading}
    run = starting.run_at(address)
    if is_patient and launch.get("run") == run.id:
        # Drawing an empty panel first would only delay a quick search.
        wait_a_moment(lambda: not run.is_active, _PATIENCE_SECONDS)
    states = run.states()
    task = 0 if run.plan.kind == "search" else address.task
    if task is not None and task >= len(states):
        raise NotFound("This run has no such answer.")
    watched = range(len(states)) if task is None else [task]
    opened = {"graph": run.plan.graph, "run": run.id, "task": task}
    compiling = {i: _compiling(run, i) for i, state in enumerate(states) if state == "running"}
    return {
        "opened": opened,
        "view": {
            **asdict(address),
            **opened,
            "panel": _PANELS[run.plan.kind] if task is None else "answer",
            "draft": run.result_version(task) if task is not None and states[task] == "running" else None,
            "ended": [states[i] in ("done", "skipped") for i in watched],
            "is_compiling": task is not None and bool(compiling.get(task)),
        },
        "live": [run.id, *([i, len(run.trace(i))] for i in watched if states[i] == "running")],
        "heading": _heading(run, task),
        **_activity(run, states, launch, max(compiling.values(), default=0)),
    }


def _compiling(run: Run, task: int) -> int:
    """How many kernels a running task still waits for."""
    missing = warmup().missing_for(run.plan.tasks[task])
    return missing if missing and not run.trace(task) else 0


def _activity(run: Run, states: list[TaskState], launch: dict[str, Any], compiling: int) -> dict[str, Any]:
    if "running" not in states and "waiting" not in states:
        left = len(run.cut_short()) if run.is_batch else 0
        return (
            {"unfinished": f"{left} of {phrases.count(len(states), 'search')} not finished"} if left else {}
        )
    run.watch()
    done = states.count("done")
    so_far = f"{done} of {phrases.count(len(states), 'search')} done"
    changes: dict[str, Any] = {}
    trouble = None
    if compiling:
        text = f"Compiling this search, once only: {phrases.count(compiling, 'part')} to go"
    elif "running" in states:
        text = "Searching" if len(states) == 1 else so_far
        text = "Stopping" if run.is_stopped else text
    elif trouble := backend().trouble():
        text = trouble
    elif run.is_batch:
        text = so_far if done else "Waiting for a free worker"
    else:
        is_new = launch.get("run") != run.id
        # A job can be lost with its worker, with Redis, or in a restart; starting it again is harmless.
        if is_new or time.time() - launch["at"] > _RELAUNCH_SECONDS:
            changes["launch"] = {"run": run.id, "at": time.time()}
        text = "Starting" if is_new else _place_in_queue(run)
    share = 100 * done / len(states) if len(states) > 1 else 100
    return {"activity": {"run": run.id, "text": text, "share": share, "trouble": bool(trouble)}, **changes}


def _place_in_queue(run: Run) -> str:
    queued = workspace().runs.queued()
    ahead = queued.index(run.id) if run.id in queued else 0
    return f"Waiting for a free worker: number {ahead + 1} in the queue"


def _heading(run: Run, task: int | None) -> list[Any]:
    plan, fields = run.plan, run.plan.request_of(task)
    model = MODELS[fields["model"]]
    if task is None:
        method = _KIND_NAMES[plan.kind]
    else:
        method = next(
            f"{each.title} ({each.name})" for each in model.algorithms if each.name == fields["algorithm"]
        )
    if task is not None and plan.kind != "search":
        back = dcc.Link(f"← Back to the {_KIND_NAMES[plan.kind]}", href=Address(run.id).link)
        return [html.H1(model.title), html.P([back, f" · {method} · {phrases.settings(fields)}"])]
    if study := STUDIES.get(plan.study or ""):
        return [html.H1(run.label.name or study.title), html.P(study.story, id="story")]
    title, *about = filter(None, [run.label.name, plan.title, method, phrases.settings(plan.common_fields)])
    return [html.H1(title), html.P(" · ".join(about))]
