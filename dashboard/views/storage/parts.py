"""Pieces that the list of runs and the table of space share."""

import json
from typing import Any

from dash import html


def action(label: str, about: str, name: str, target: dict[str, str], **props: Any) -> html.Button:
    """assets/storage.js puts its click in `storage-asked`. An id for each would slow the whole page."""
    props |= {"data-asks": json.dumps({"action": name, **target}), "aria-label": f"{label}: {about}"}
    # With no key, a redrawn list would turn the button under the pointer or the focus into another.
    key = json.dumps([name.removeprefix("un"), target])
    return html.Button(label, className="link", key=key, **props)


def size(count: float) -> str:
    for unit in ("kB", "MB", "GB", "TB"):  # noqa: B007
        if (count := count / 1000) < 999.5:
            break
    return f"{count:.1f} {unit}" if 0 < count < 9.95 else f"{count:,.0f} {unit}"
