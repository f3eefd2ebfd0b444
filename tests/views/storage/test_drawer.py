import contextlib
from pathlib import Path

import psutil
import pytest

NAME = "<b>Ours</b> & 美羽"
FILES = {
    "shelved.csv": b"source,target\na,b\nb,c\nc,a\nc,d\nd,a\nd,e\n",
    "people.csv": b"id,team,age\na,x,1\nb,x,2\nc,y,3\nd,y,4\ne,y,5\n",
}


def holders(server, graph_id):
    """A deleted file is listed under its name in scratch/, so any deleted array counts."""
    found = []
    for process in server.family():
        with contextlib.suppress(OSError, psutil.Error):
            lines = Path(f"/proc/{process.pid}/maps").read_text().splitlines()
            found += [process] if any(graph_id in line or ".npy (deleted)" in line for line in lines) else []
    return found


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="Reads /proc")
def test_runs_are_named_kept_and_deleted_and_then_no_process_holds_their_graph(screen, server):
    page, rows = screen.page, screen.page.locator(".stored-run")
    screen.upload(FILES)
    screen.run()
    graph_id = page.locator("#whole-graph").get_attribute("href").partition("=")[2]

    screen.press("Earlier runs")
    page.fill("#run-words", "SHELVED")
    screen.expect("#run-totals").to_contain_text("Delete 2 runs")
    screen.expect(".stored-run").to_have_count(2)
    rows.last.get_by_role("button", name="Name:").click()
    page.fill("#run-name", NAME)
    page.press("#run-name", "Enter")
    screen.expect(".stored-run strong >> nth=1").to_have_text(NAME)
    screen.press("Delete graph…: shelved.csv and 1 more")
    screen.expect(".mantine-Notification-root").to_contain_text("has kept runs")

    screen.press("Delete runs…: shelved.csv and 1 more")
    screen.expect("#deleting-text").to_contain_text("1 kept run")
    screen.press("Delete")
    screen.expect(".stored-run strong").to_have_text([NAME])
    screen.until(lambda: page.url.endswith(f"?graph={graph_id}"))  # its run was on show
    screen.expect("#overview-summary").to_be_visible()
    screen.until(lambda: len(holders(server, graph_id)) >= 3)  # the server, a worker and a side job

    delete_graph = page.get_by_role("button", name="Delete graph…: shelved.csv").element_handle()
    screen.press(f"Keep: {NAME}")
    screen.expect(".stored-run [aria-pressed]").to_have_attribute("aria-pressed", "false")
    page.get_by_role("button", name="Delete runs…: shelved.csv").wait_for()
    assert delete_graph.evaluate("it => !it.isConnected || it.textContent === 'Delete graph…'")
    screen.press("Delete graph…: shelved.csv and 1 more")
    screen.press("Delete")
    screen.expect("#run-totals").to_have_text("No run matches.")
    assert not (server.data / "graphs" / graph_id / "arrays").exists()
    screen.until(lambda: not holders(server, graph_id))
