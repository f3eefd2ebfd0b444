"""Following imports from the page. assets/imports.js shows their progress, and says when they have ended."""

from typing import Any

from dash import Input, dcc, html, set_props
from flask import Blueprint

from dashboard.store.imports import Import
from dashboard.views.common.patience import wait_a_moment
from dashboard.views.common.wiring import in_browser
from dashboard.web.routes import refuse
from dashboard.web.services import importer

routes = Blueprint("imports", __name__)
routes.register_error_handler(Exception, refuse)

# Each place on the page has a box for progress, and stores for the import that started and ended last.
_PLACES = ("graph", "choices", "preview", "groups")


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=f"{place}-import-{news}") for place in _PLACES for news in ("started", "ended")]


def box(place: str) -> html.Div:
    return html.Div(id=f"{place}-imports", className="imports")


def ended(place: str) -> Input:
    return Input(f"{place}-import-ended", "data")


def follow(job: Import, place: str) -> None:
    set_props(f"{place}-import-started", {"data": {"id": job.id, "place": place, "title": job.order.title}})


for _place in _PLACES:
    in_browser("imports.started", Input(f"{_place}-import-started", "data"))


def ends_soon(job: Import, seconds: float) -> bool:
    """Most imports take milliseconds, and showing their progress would only delay them."""
    if job.order.lane != "large":
        wait_a_moment(lambda: job.has_ended, seconds)
    return job.has_ended


@routes.get("/api/imports/<import_id>")
def poll(import_id: str) -> dict[str, Any]:
    job = importer().queue.open(import_id)
    if ends_soon(job, 0.1):
        return {"has_ended": True, "has_failed": "failure" in job.outcome}
    return {"has_ended": False, "share": job.share}


@routes.post("/api/imports/<import_id>/cancel")
def cancel(import_id: str) -> dict[str, Any]:
    importer().queue.open(import_id).cancel()
    return {}
